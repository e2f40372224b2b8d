"""The findings page, the verdict counts and the downloads, all from the ledger."""

from functools import cache
from html import escape
from pathlib import Path

from delaypop.display.markup import pipe_table, with_subscripts
from delaypop.ledger import Claim, Entry
from delaypop.ledger.claims import paragraphs
from delaypop.ledger.printed import VERDICTS
from delaypop.ledger.render import as_csv, as_json, card, counts
from delaypop.papers import PAPERS, audit, conclusions, ledger_of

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
        own = audit(paper)
        counted = counts(own)
        cells = [*(counted[verdict] for verdict in VERDICTS), len(own) - counted.total()]
        rows.append([title, *map(str, cells)])
    header = ["paper", *VERDICTS, "definitions (not counted)"]
    return pipe_table(header, rows, [False] + [True] * (len(header) - 1))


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
    if entry.conclusion:
        bears_on = {each.name: each for each in conclusions(entry.paper)}[entry.conclusion]
        parts.append(f"*Bears on the conclusion:* {with_subscripts(bears_on.statement)}")
    if route := claims()[entry.id].second_route:
        parts.append(f"*Second route:* {with_subscripts(' '.join(paragraphs(route)))}")
    parts.append(
        f'<p class="claim-links"><a href="../notebooks/{entry.paper}.html#{entry.id}">Evidence</a>'
        f' · <a href="../code/{entry.paper}.html#{entry.id}">Code</a></p></div>'
    )
    return "\n\n".join(parts)
