"""The findings page, the verdict counts and the downloads, all from the ledger."""

from collections import Counter
from functools import cache
from html import escape
from pathlib import Path

from delaypop.display.markup import pipe_table, with_subscripts
from delaypop.ledger import Claim, Entry
from delaypop.ledger.claims import paragraphs
from delaypop.ledger.printed import VERDICTS
from delaypop.ledger.render import as_csv, as_json, card
from delaypop.papers import PAPERS, audit, ledger_of

PAGE = "book/findings"
SECTIONS = {
    ("discrepant", "conclusion"): "Discrepancies that change a conclusion",
    ("discrepant", "number"): "Discrepancies that change a number",
    ("discrepant", "notation"): "Slips of notation or wording",
    ("approximate", None): "Approximately reproduced",
    ("reproduced", None): "Reproduced",
    ("untestable", None): "Untestable",
}


@cache
def claims() -> dict[str, Claim]:
    return {claim.id: claim for paper in PAPERS for claim in ledger_of(paper)}


@cache
def entries() -> dict[str, Entry]:
    return {name: claim.entry(math_markup=True) for name, claim in claims().items()}


def verdict_counts() -> str:
    rows = []
    for paper, title in PAPERS.items():
        own = [entry for entry in entries().values() if entry.paper == paper]
        counts = Counter(entry.verdict for entry in own)
        cells = {verdict: str(counts[verdict]) for verdict in VERDICTS}
        cells["discrepant"] += f" ({sum(entry.impact == 'conclusion' for entry in own)})"
        rows.append([f"[{title}](../notebooks/{paper}.ipynb)", *cells.values()])
    return pipe_table(["paper", *VERDICTS], rows, [False] + [True] * len(VERDICTS))


def listing() -> str:
    """The filters, then every claim, with what changes a conclusion first."""
    parts = [
        '<form class="filters" hidden>'
        + _select("paper", "Paper", PAPERS)
        + _select("verdict", "Verdict", {verdict: verdict for verdict in VERDICTS})
        + '<output aria-live="polite"></output></form>'
    ]
    for kind, heading in SECTIONS.items():
        if members := [e for e in entries().values() if (e.verdict, e.impact) == kind]:
            parts += [f"## {heading}", *map(_item, members)]
    return "\n\n".join(parts)


def write_downloads(site: Path) -> None:
    (site / "ledger.csv").write_text(as_csv(audit()), encoding="utf-8-sig")  # for Excel
    (site / "ledger.json").write_text(as_json(audit()), encoding="utf-8")


def _select(name: str, label: str, choices: dict[str, str]) -> str:
    options = "".join(
        f'<option value="{value}">{escape(text)}</option>'
        for value, text in {"": "all", **choices}.items()
    )
    return f'<label>{label} <select name="{name}">{options}</select></label>'


def _item(entry: Entry) -> str:
    parts = [
        f'<div class="claim {entry.verdict}" id="{entry.id}" '
        f'data-paper="{entry.paper}" data-verdict="{entry.verdict}">',
        card(claims()[entry.id]),
    ]
    if route := claims()[entry.id].second_route:
        parts.append(f"*Second route:* {with_subscripts(' '.join(paragraphs(route)))}")
    parts.append(
        f'<p class="claim-links"><a href="../notebooks/{entry.paper}.html#{entry.id}">Evidence</a>'
        f' · <a href="../code/{entry.paper}.html#{entry.id}">Code</a></p></div>'
    )
    return "\n\n".join(parts)
