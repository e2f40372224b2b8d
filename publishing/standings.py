"""The papers' conclusions, as the front page, the findings page and the README give them."""

import re
from html import escape

from delaypop.display.markup import pipe_table, with_subscripts
from delaypop.ledger import Conclusion
from delaypop.ledger.printed import REPRODUCED
from delaypop.ledger.render import standing_text
from delaypop.papers import PAPERS, conclusions
from publishing import ROOT
from publishing.findings import entries

README = ROOT / "README.md"
_IN_README = re.compile(r"(?<=<!-- conclusions -->\n).*(?=\n<!-- end -->)", re.DOTALL)


def listing() -> str:
    """A short list for each paper, in which a standing links to the claim that decides it."""
    parts = []
    for paper, title in PAPERS.items():
        items = "".join(
            f'<dt><a class="{each.standing.replace(" ", "-")}" '
            f'href="findings.html#{_deciding(each)}">{each.standing}</a></dt>'
            f"<dd>{escape(each.statement)} <i>{escape(each.reason)}</i></dd>"
            for each in conclusions(paper)
        )
        heading = f'<p><a href="../notebooks/{paper}.html"><b>{escape(title)}</b></a></p>'
        parts.append(f"<div>{heading}<dl>{items}</dl></div>")
    return f'<div class="standings">{"".join(parts)}</div>'


def readme() -> str:
    """The README, with its conclusions as the ledger has them."""

    def table(paper: str) -> str:
        rows = [
            [with_subscripts(each.statement), standing_text(each)] for each in conclusions(paper)
        ]
        return pipe_table([PAPERS[paper], "standing"], rows)

    tables = "\n\n".join(map(table, PAPERS))
    return _IN_README.sub(lambda _: tables, README.read_text(encoding="utf-8"))


def _deciding(conclusion: Conclusion) -> str:
    """The first of its claims that falls short, if any does."""
    return min(conclusion.stated_by, key=lambda name: entries()[name].verdict == REPRODUCED)
