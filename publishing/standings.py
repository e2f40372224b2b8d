"""The papers' conclusions, as the front page, the findings page and the README give them."""

import re
from collections.abc import Callable
from html import escape

from delaypop.display.markup import pipe_table, with_subscripts
from delaypop.ledger.render import conclusion_table
from delaypop.papers import PAPERS, conclusions
from publishing import ROOT

README = ROOT / "README.md"
_IN_README = re.compile(r"(?<=<!-- conclusions -->\n).*(?=\n<!-- end -->)", re.DOTALL)


def in_brief() -> str:
    """A short list for each paper, in which a standing links to the claim that decides it."""
    parts = []
    for paper, title in PAPERS.items():
        items = "".join(
            f'<dt><a class="{each.standing.replace(" ", "-")}" '
            f'href="findings.html#{each.stated_by[0]}">{each.standing}</a></dt>'
            f"<dd>{escape(each.statement)}</dd>"
            for each in conclusions(paper)
        )
        heading = f'<p><a href="../notebooks/{paper}.html"><b>{escape(title)}</b></a></p>'
        parts.append(f"<div>{heading}<dl>{items}</dl></div>")
    return f'<div class="standings">{"".join(parts)}</div>'


def in_full() -> str:
    return _by_paper(lambda paper, title: f"### {title}\n\n{conclusion_table(conclusions(paper))}")


def readme() -> str:
    """The README, with its conclusions as the ledger has them."""

    def table(paper: str, title: str) -> str:
        rows = [[with_subscripts(each.statement), each.standing] for each in conclusions(paper)]
        return pipe_table([title, "standing"], rows)

    return _IN_README.sub(lambda _: _by_paper(table), README.read_text(encoding="utf-8"))


def _by_paper(part: Callable[[str, str], str]) -> str:
    return "\n\n".join(part(paper, title) for paper, title in PAPERS.items())
