"""Tables whose times run along the header: a row a series, or a row a year."""

import re
from dataclasses import replace
from itertools import pairwise

from delaypop.tables._grid import SPACE, Grid, is_progression, is_value
from delaypop.tables._groups import Where, account_for, select
from delaypop.tables._numbers import Cell, is_figure, is_missing
from delaypop.tables._source import Row, note
from delaypop.tables._table import COUNT, TIME, Table, at, down
from delaypop.tables._times import full_years, is_date, part_of_year

# As R and the World Bank write a year, perhaps with a mark; or a winter such as 1990/91.
_YEAR = re.compile(r"[XY]?((?:1[5-9]|2[01])\d\d)(?:/\d\d| ?[*†]| ?[(\[].*[)\]])?")
_FEWEST = 4

Labels = dict[int, str]  # the time at the head of each column that has one


def laid_across(grid: Grid, where: Where | None) -> tuple[list[Cell], list[Cell], str] | None:
    """The times, the values and their place in words, if the table is laid out in this way."""
    if not (found := _header(grid.rows)):
        return None
    header, labels = found
    below = [row for row in grid.rows if row.number > header.number and row.cells != header.cells]
    if 0 in labels and any(len(row.cells) > len(header.cells) for row in below):  # as R prints
        header = header._replace(cells=["", *header.cells])
        labels = {i + 1: label for i, label in labels.items()}
    rows = [row for row in below if any(is_figure(at(row, i)) for i in labels)]
    if not rows:
        raise ValueError("the table has times but no values")
    if not where and (remarks := [row for row in below if row.number > rows[-1].number]):
        note(f"the rows from {remarks[0].number} on hold no values, and were left out")
    if grid.delimiter == SPACE:
        rows = _aligned(rows, len(header.cells))
    others = [i for i in range(len(header.cells)) if i not in labels]
    numeric = [i for i in others if all(is_figure(x) or is_missing(x) for x in down(rows, i))]
    table, used, chosen = select(Table(header.cells, rows, numeric), where)
    calendar = _rest_of_the_date(table, labels, others)
    _account_for_columns(table, labels, [i for i in numeric if i not in (calendar, *used)])
    table, stamps = _stamps(table, labels, calendar)
    firsts = [stamp[0] for stamp in stamps]
    account_for(table, [*labels, *used, *([] if calendar is None else [calendar])], firsts)
    if len(set(firsts)) < len(firsts):
        raise ValueError("the table holds several series, and no column tells them apart: keep one")
    times, values = [], []
    for row, stamp in zip(table.rows, stamps, strict=True):
        for i, text in zip(labels, stamp, strict=True):
            times.append(Cell(text, header.number if calendar is None else row.number, i + 1))
            values.append(Cell(at(row, i), row.number, i + 1))
    first, last = (table.describe([end(labels)]) for end in (min, max))
    return times, values, f"the columns {first} to {last}{chosen}"


def _header(rows: list[Row]) -> tuple[Row, Labels] | None:
    """The first long row of times, unless a row of values comes before it."""
    long = [row for row in rows[:50] if sum(map(bool, row.cells)) > _FEWEST or len(rows) == 2]
    for number, row in enumerate(long[:3]):
        if labels := _labels(row.cells, alone=len(long) == number + 2):
            return row, labels
        if any(map(is_value, row.cells[1:])) or any(TIME.search(x.casefold()) for x in row.cells):
            break
    return None


def _labels(cells: list[str], alone: bool) -> Labels:
    years = {i: match[1] for i, text in enumerate(cells) if (match := _YEAR.fullmatch(text))}
    parts = {i: part for i, text in enumerate(cells) if (part := part_of_year(text))}
    dates = {i: text for i, text in enumerate(cells) if is_date(text)}
    values = {i: text for i, text in enumerate(cells) if is_value(text)}
    numbers, ordered = list(values.values()), list(years.values())
    in_order = len({a < b for a, b in pairwise(ordered)}) == 1 and len(set(ordered)) == len(ordered)
    if len(years) >= max(_FEWEST, len(values)) and in_order:
        return years if len(years) < len(cells) or alone or is_progression(ordered) else {}
    if len(parts) >= _FEWEST and not any(COUNT.fullmatch(text.casefold()) for text in cells):
        return parts
    if cells[0].casefold() == "year" and [x.lstrip("0") for x in numbers] == [
        *map(str, range(1, 13))
    ]:
        return values if alone else {i: f"{int(text):02}" for i, text in values.items()}
    if len(dates) >= _FEWEST:
        return dates
    return values if alone and len(values) > _FEWEST and is_progression(numbers) else {}


def _aligned(rows: list[Row], width: int) -> list[Row]:
    """Spaces do not show which cells are empty. R leaves out a series' first and last months."""
    first, *rest = rows
    for row in rest[:-1]:
        if len(row.cells) < width:
            raise ValueError(f"row {row.number} lacks some cells: write NA in them")
    if rest and (lacking := width - len(first.cells)) > 0:
        note(f"row {first.number} is short, and its values were taken for the last of that row")
        first = first._replace(cells=[first.cells[0], *[""] * lacking, *first.cells[1:]])
    return [first, *rest]


def _account_for_columns(table: Table, labels: Labels, unused: list[int]) -> None:
    """Numbers among or after the times are a time that was not understood, or a summary."""
    left = [i for i in unused if i > min(labels) and table.texts(i)]
    if among := [i for i in left if i < max(labels)]:
        raise ValueError(
            f"{table.describe(among)} among the times of the header cannot be read as one "
            "(month names must be English): rename or remove such columns"
        )
    if left:
        note(f"the numbers in {table.describe(left)} are not part of the series, and were left out")


def _year(text: str) -> str | None:
    match = _YEAR.fullmatch(text) or re.fullmatch(r"(\d\d)", text)
    return match[1] if match else None


def _rest_of_the_date(table: Table, labels: Labels, among: list[int]) -> int | None:
    """The column of years beside a header of months, or of months beside a header of years."""
    label = labels[min(labels)]
    if not (_YEAR.fullmatch(label) or re.fullmatch(r"0\d|1[0-2]|Q\d", label)):
        return None
    fits = part_of_year if _YEAR.fullmatch(label) else _year
    among = sorted(among, key=lambda i: not table.named(TIME, [i]))
    return next(
        (i for i in among if 2 * len([*filter(fits, table.texts(i))]) > len(table.rows)), None
    )


def _stamps(table: Table, labels: Labels, calendar: int | None) -> tuple[Table, list[list[str]]]:
    """The rows of the series, and the time of each of their cells."""
    heads = list(labels.values())
    if calendar is None:
        return table, [heads] * len(table.rows)
    by_year, rows = bool(_YEAR.fullmatch(heads[0])), list(table.rows)
    read = part_of_year if by_year else _year
    while not read(at(rows[-1], calendar)):
        note(f"row {rows.pop().number} is not part of the series, and was left out")
    keys = [read(text) or "" for text in down(rows, calendar)]
    if "" in keys:
        raise ValueError(f"{table.column(calendar)[keys.index('')]} is not a time like the others")
    years, parts = (heads, keys) if by_year else (keys, heads)
    full = full_years(int(year) % 100 for year in years)
    starts = [int(year) if len(year) > 2 else full[int(year)] for year in years]
    # A year may run from July to June.
    later = sum(a > b for a, b in pairwise(parts)) == 1 and parts[-1] < parts[0]
    if later:
        note("the months run across New Year, and those after it were put in the following year")
    stamps = [[f"{y + (later and part < parts[0])}-{part}" for part in parts] for y in starts]
    if by_year:
        stamps = [list(row) for row in zip(*stamps, strict=True)]
    return replace(table, rows=rows), stamps
