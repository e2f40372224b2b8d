"""Tables whose times run along the header: a row a series, or a row a year."""

import re
from itertools import pairwise

from delaypop.tables._grid import Grid, is_progression, is_value
from delaypop.tables._groups import Where, account_for, select
from delaypop.tables._numbers import Cell, is_figure, is_missing
from delaypop.tables._source import Row, note
from delaypop.tables._table import Table, at
from delaypop.tables._times import is_date, is_part_of_year

_YEAR = re.compile(r"[XY]?((?:1[5-9]|2[01])\d\d)(?: \[YR\d{4}\])?")  # as R and the World Bank write
_FEWEST = 4


def laid_across(grid: Grid, where: Where | None) -> tuple[list[Cell], list[Cell], str] | None:
    """The times, the values and their place in words, if the table is laid out in this way."""
    if not (found := _header(grid.rows)):
        return None
    header, labels = found
    below = [row for row in grid.rows if row.number > header.number and row.cells != header.cells]
    rows = [row for row in below if any(is_figure(at(row, i)) for i in labels)]
    if not below and all(map(_YEAR.fullmatch, labels.values())):
        raise ValueError("the table has times but no values")
    if not rows:
        return None
    if remarks := [row for row in below if row.number > rows[-1].number]:
        note(f"the rows from {remarks[0].number} on hold no values, and were left out")
    others = [i for i in range(len(header.cells)) if i not in labels]
    numeric = [i for i in others if all(is_value(at(row, i) or "0") for row in rows)]
    table, used, chosen = select(Table(header.cells, rows, numeric), where)
    calendar = _rest_of_the_date(table, labels, [i for i in others if i not in used])
    if calendar is not None:
        table = _without_summary(table, calendar)
    keys = ["" if calendar is None else at(row, calendar) for row in table.rows]
    account_for(table, [*labels, *used, *([] if calendar is None else [calendar])], keys)
    if len(set(keys)) < len(keys):
        raise ValueError(
            f"rows {table.rows[0].number} and {table.rows[1].number} are two series, and no "
            "column tells them apart: keep one"
        )
    times, values = [], []
    for row, key in zip(table.rows, keys, strict=True):
        for i, label in labels.items():
            text = "-".join(
                sorted(filter(None, [key, label]), key=lambda x: not _YEAR.fullmatch(x))
            )
            times.append(Cell(text, row.number if key else header.number, i + 1))
            values.append(Cell(at(row, i), row.number, i + 1))
    first, *_, last = labels
    return (
        times,
        values,
        f"the columns {table.describe([first])} to {table.describe([last])}{chosen}",
    )


def _header(rows: list[Row]) -> tuple[Row, dict[int, str]] | None:
    """The first long row, if it holds times, and the time in each of those columns."""
    long = [row for row in rows[:50] if sum(map(bool, row.cells)) > _FEWEST or len(rows) == 2]
    if not long:
        return None
    header, cells = long[0], list(enumerate(long[0].cells))
    years = {i: match[1] for i, text in cells if (match := _YEAR.fullmatch(text))}
    parts = {i: text for i, text in cells if is_part_of_year(text)}
    dates = {i: text for i, text in cells if is_date(text)}
    values = {i: text for i, text in cells if is_value(text)}
    steady = len(values) > _FEWEST and is_progression(list(values.values()))
    months = list(values.values()) == [str(month) for month in range(1, 13)]
    if len(years) >= max(_FEWEST, len(values)) and _in_order(list(years.values())):
        return header, years
    for labels in (parts, dates):
        if len(labels) >= _FEWEST:
            return header, labels
    if steady and (len(long) == 2 or (months and header.cells[0].casefold() == "year")):
        return header, values
    return None


def _in_order(years: list[str]) -> bool:
    return len({a < b for a, b in pairwise(years)}) == 1 and is_progression(years)


def _rest_of_the_date(table: Table, labels: dict[int, str], among: list[int]) -> int | None:
    """The column of years beside a header of months, or of months beside a header of years."""
    by_year = all(map(_YEAR.fullmatch, labels.values()))
    if not by_year and not all(is_part_of_year(x) or len(x) < 3 for x in labels.values()):
        return None
    fits = is_part_of_year if by_year else _YEAR.fullmatch
    mostly = (i for i in among if 2 * sum(map(bool, map(fits, table.texts(i)))) > len(table.rows))
    return next(mostly, None)


def _without_summary(table: Table, calendar: int) -> Table:
    rows = list(table.rows)
    while not (_YEAR.fullmatch(key := at(rows[-1], calendar)) or is_part_of_year(key)):
        if key[:1].isdigit() or is_missing(key):
            break
        note(f"row {rows.pop().number} ({key}) is not part of the series, and was left out")
    return Table(table.names, rows, table.numeric)
