"""The findings page, the verdict counts and the downloads, all from the ledger."""

from functools import cache
from html import escape
from pathlib import Path

from delaypop.display.markup import as_html, pipe_table, with_subscripts
from delaypop.ledger import Claim, Entry
from delaypop.ledger.claims import paragraphs
from delaypop.ledger.printed import VERDICTS
from delaypop.ledger.render import as_csv, as_json, counts, grounds, verdict_label
from delaypop.papers import PAPERS, audit, conclusions, ledger_of
from delaypop.papers.dbtppg import appendix

PAGE = "book/findings"
# Each kind of entry, in the order of the table.
ORDER = ["conclusion", "number", "notation", "approximate", "untestable", "reproduced"]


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
    header = ["paper", *VERDICTS, "definitions"]
    return pipe_table(header, rows, [False] + [True] * (len(header) - 1))


def listing() -> str:
    """The filters, then a row for every claim, with what changes a conclusion first."""
    ordered = sorted(entries().values(), key=lambda e: ORDER.index(e.impact or e.verdict))
    return (
        '<form class="filters" role="search" hidden>'
        '<label>Search <input type="search" name="text"></label>'
        + _select("paper", "Paper", PAPERS)
        + _select("verdict", "Verdict", {verdict: verdict for verdict in VERDICTS})
        + '<output aria-live="polite"></output></form>\n<table class="ledger"><thead><tr>'
        "<th>verdict</th><th>id</th><th>the claim, in our words</th></tr></thead><tbody>\n"
        + "\n".join(map(_row, ordered))
        + "\n</tbody></table>"
    )


def write_downloads(site: Path) -> None:
    table = appendix.comparison()[["printed", "computed"]].to_csv(lineterminator="\n")
    (site / "appendix-a-corrected.csv").write_text(table, encoding="utf-8")
    (site / "ledger.csv").write_text(as_csv(audit()), encoding="utf-8-sig")  # for Excel
    (site / "ledger.json").write_text(as_json(audit()), encoding="utf-8")


def _select(name: str, label: str, choices: dict[str, str]) -> str:
    options = "".join(
        f'<option value="{value}">{escape(text)}</option>'
        for value, text in {"": "all", **choices}.items()
    )
    return f'<label>{label} <select name="{name}">{options}</select></label>'


def _row(entry: Entry) -> str:
    parts = [
        f'<tr class="claim {entry.verdict}" id="{entry.id}" data-paper="{entry.paper}" '
        f'data-verdict="{entry.verdict}"><td>{verdict_label(entry)}</td>'
        f'<td><a href="#{entry.id}">{entry.id}</a></td>'
        f"<td><details><summary>{as_html(entry.claim)}</summary>",
        grounds(claims()[entry.id]),
    ]
    if route := claims()[entry.id].second_route:
        parts.append(f"*Second route:* {with_subscripts(' '.join(paragraphs(route)))}")
    if entry.conclusion:
        bears_on = {each.name: each for each in conclusions(entry.paper)}[entry.conclusion]
        parts.append(f"*Bears on the conclusion:* {with_subscripts(bears_on.statement)}")
    parts.append(
        f'<p class="claim-links"><a href="../notebooks/{entry.paper}.html#{entry.id}">Evidence</a>'
        f' · <a href="../code/{entry.paper}.html#{entry.id}">Code</a></p></details></td></tr>'
    )
    return "\n\n".join(parts)
