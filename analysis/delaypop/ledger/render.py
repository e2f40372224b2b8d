"""The ledger as a terminal table, JSON, CSV or Markdown."""

import csv
import io
import json
import shutil
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, astuple, fields

from tabulate import tabulate

from delaypop.display.markup import escape, pipe_table, with_subscripts
from delaypop.ledger.claims import Claim, Entry
from delaypop.ledger.printed import VERDICTS, Bound, Identity, Word

COLUMNS = [column.name for column in fields(Entry)]


def verdict_label(entry: Entry) -> str:
    """The verdict, with what it changes if it is a discrepancy."""
    return f"{entry.verdict} ({entry.impact})" if entry.impact else entry.verdict


def tally(entries: Sequence[Entry]) -> str:
    """How many claims have each verdict."""
    counts = Counter(entry.verdict for entry in entries)
    return f"{len(entries)} claims: " + ", ".join(f"{counts[v]} {v}" for v in VERDICTS)


def card(claim: Claim) -> str:
    """One claim in full, as Markdown paragraphs."""
    entry = claim.entry(math_markup=True)
    values = f"*{_source_label(claim)}:* {with_subscripts(entry.printed)}"
    if entry.computed is not None:
        values += f"\\\n*Computed:* {with_subscripts(entry.computed)}"
    parts = [
        f"**{verdict_label(entry)}** · `{entry.id}` · {escape(entry.location)}",
        f"*The claim:* {with_subscripts(entry.claim)}\\\n{values}",
        with_subscripts(entry.explanation),
    ]
    return "\n\n".join(part for part in parts if part)


def as_table(entries: Sequence[Entry]) -> str:
    share = (max(shutil.get_terminal_size((120, 24)).columns, 80) - 20) // 4
    rows = [
        [verdict_label(e), f"{e.id}\n{e.location}: {e.claim}", e.printed, e.computed or "-"]
        for e in entries
    ]
    table = tabulate(
        rows,
        headers=["verdict", "claim", "printed", "computed"],
        tablefmt="grid",
        maxcolwidths=[12, max(2 * share, 48), share - 3, share - 3],
        disable_numparse=True,
        break_on_hyphens=False,
    )
    return f"{table}\n{tally(entries)}\n"


def as_json(entries: Sequence[Entry]) -> str:
    return json.dumps([asdict(entry) for entry in entries], indent=2, ensure_ascii=False) + "\n"


def as_csv(entries: Sequence[Entry]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    writer.writerows([_inert(cell or "") for cell in astuple(entry)] for entry in entries)
    return text.getvalue()


def as_markdown(entries: Sequence[Entry]) -> str:
    rows = [[escape(cell or "") for cell in astuple(entry)] for entry in entries]
    return f"{pipe_table(COLUMNS, rows)}\n"


FORMATS: dict[str, Callable[[Sequence[Entry]], str]] = {
    "table": as_table,
    "json": as_json,
    "csv": as_csv,
    "markdown": as_markdown,
}


def _source_label(claim: Claim) -> str:
    """A bound or a trend is our reading of the paper's words, and must not pass for a quotation."""
    if isinstance(claim.printed, str):
        return "In our copy"
    return "Read as" if isinstance(claim.printed, Bound | Identity | Word) else "Printed"


def _inert(cell: str) -> str:
    """A spreadsheet would run a cell such as -d_j as a formula; a leading space keeps it text."""
    is_number = cell[1:].replace(".", "", 1).isdigit()
    return f" {cell}" if cell.startswith(("=", "+", "-", "@")) and not is_number else cell
