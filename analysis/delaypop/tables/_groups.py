"""Several series in one table: choose one, and account for the columns that are left out."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from delaypop.tables._source import note
from delaypop.tables._table import Table, at, down

Where = Mapping[str | int, Any]

_SERIES = re.compile(
    r"id|(?:(?:\w+ )?site|species|taxon|country|region|state|location|locality|place|plot|station"
    r"|colony|island|lake|river|treatment|replicate|series|sex|unit|indicator|variable)"
    r"(?:[ ._]?(?:id|code|name|no|number))?",
    re.IGNORECASE,
)
_REMARK = re.compile(r"\b(?:note|comment|remark|observer|source|method|quality|flag|status)s?\b")
_LISTED = 20


def select(table: Table, where: Where | None) -> tuple[Table, list[int], str]:
    """The rows that `where` chooses, the columns that chose them, and the choice in words."""
    if where is not None and not isinstance(where, Mapping):
        raise ValueError("where must map columns to values, as in {'site': 'North'}")
    used, words = [], []
    for column, choice in (where or {}).items():
        index = table.find(column, "--where")
        wanted = list(choice) if isinstance(choice, list | tuple | set) else [choice]
        present = set(down(table.rows, index))
        kept = set()
        for value in (" ".join(str(each).split()) for each in wanted):
            alike = {text for text in present if text.casefold() == value.casefold()}
            if not alike:
                raise ValueError(
                    f"--where: no row of values has {value!r} in {table.describe([index])}; "
                    f"choose from {_values(table, index)}"
                )
            kept |= alike & {value} or alike
        rows = [row for row in table.rows if at(row, index) in kept]
        table = replace(table, rows=rows)
        used.append(index)
        words.append(f"{table.describe([index])} is {' or '.join(map(repr, sorted(kept)))}")
    return table, used, f", where {' and '.join(words)}" if words else ""


def is_code(table: Table, index: int) -> bool:
    """Whether a column names series, as one of sites does, be it in words or in numbers."""
    texts = table.texts(index)
    return bool(_SERIES.fullmatch(table.names[index])) and len(set(texts)) <= max(len(texts) / 2, 1)


def account_for(table: Table, used: list[int], times: list[str]) -> None:
    """Refuse a table that holds several series, and report any other text that is left out.

    `times` has the time of each row. A column that never changes is harmless.
    """
    cells = {i: down(table.rows, i) for i in range(len(table.names)) if i not in used}
    varying = [i for i, texts in cells.items() if len(set(texts)) > 1]
    labels = [i for i in varying if i not in table.numeric or is_code(table, i)]
    labels = [i for i in labels if not table.named(_REMARK, [i])]
    if (distinct := len(set(times))) < len(times):
        # Not a column that merely numbers the rows, unless there is only one time.
        parting = [i for i in varying if distinct == 1 or len(set(cells[i])) <= len(times) / 2]
        parting = [i for i in parting if len(set(zip(cells[i], times, strict=True))) > distinct]
        many = distinct == 1 or distinct < 0.8 * len(times)
        groups = [i for i in parting if i in labels] or [i for i in parting if many]
    else:
        groups = [i for i in labels if is_code(table, i) and len(set(table.texts(i))) > 1]
    if groups:
        index = min(groups, key=lambda i: not _SERIES.fullmatch(table.names[i]))
        name, first = table.names[index] or index + 1, next(filter(None, cells[index]))
        raise ValueError(
            f"the column {table.describe([index])} divides the table into series "
            f'({_values(table, index)}): choose one, as in --where "{name}={first}"'
            + (", or give --where for each to join them" if distinct == len(times) else "")
        )
    if left := [i for i in varying if i not in table.numeric and table.names[i]]:
        note(f"the text in {table.describe(left)} varies from row to row, and was left out")


def _values(table: Table, index: int) -> str:
    values = list(dict.fromkeys(down(table.rows, index)))
    more = f" and {len(values) - _LISTED:,} more" if len(values) > _LISTED else ""
    return ", ".join(map(repr, values[:_LISTED])) + more
