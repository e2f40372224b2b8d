"""Years, indices and dates, as whole numbers of steps."""

import calendar
import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from delaypop.tables._numbers import Cell, is_number, read_numbers
from delaypop.tables._source import note

DATE_ORDERS = ("dmy", "mdy")
_MONTHS = [
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
]
_MONTH_OF = {name[:size]: i for i, name in enumerate(_MONTHS, 1) for size in (3, 4, 9)}
_CLOCK = r"(?:[T ](\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)?(?: ?(?:Z|UTC|[-+]\d\d:?\d\d))?)?"
_FIELD = rf"(\d{{1,4}}|{'|'.join(_MONTH_OF)})(?:st|nd|rd|th)?"
_DATE = re.compile(rf"{_FIELD}([-/., ]+){_FIELD}(?:[-/., ]+(\d{{1,4}}))?{_CLOCK}", re.IGNORECASE)
_QUARTER = re.compile(r"(\d{4})[- ]?Q([1-4])", re.IGNORECASE)
_SEASON = re.compile(r"(\d{4})[-/–](\d\d|\d{4})")
_COMPACT = re.compile(r"((?:18|19|20)\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])?")
_SHORT = re.compile(r"\d\d?")
_SERIAL = re.compile(r"[1-5]\d{4}")  # a spreadsheet's date, once its format is lost
_SPREADSHEET_EPOCH = dt.datetime(1899, 12, 30)
SECONDS = {"week": 604_800, "day": 86_400, "hour": 3_600, "minute": 60, "second": 1}


@dataclass(frozen=True)
class Clock:
    """Each row's time in whole `unit`s, and the name of any such time."""

    ticks: list[int]
    unit: str  # empty if the table's times are bare numbers
    label: Callable[[int], Any]
    tick: Fraction = Fraction(1)  # in the table's own numbers


def is_date(text: str) -> bool:
    if match := _DATE.fullmatch(text):
        first, separator, second, third = match.groups()[:4]
        named = first.isalpha() or second.isalpha()
        if third:
            # Three digits in the middle are thousands, as in 1.000,5.
            return named or (len(second) < 3 and " " not in separator and "," not in separator)
        dashed = separator in "-/" and 4 in (len(first), len(second))
        return dashed or (named and "," not in separator)
    return bool(_QUARTER.fullmatch(text) or _SEASON.fullmatch(text))


def part_of_year(text: str) -> str | None:
    """A month's name as "01" to "12", or a quarter as "Q1" to "Q4"."""
    if month := _MONTH_OF.get(text.casefold().removesuffix(".")):
        return f"{month:02}"
    return text.upper() if re.fullmatch("[Qq][1-4]", text) else None


def read_times(cells: Sequence[Cell], date_order: str | None, decimal: str | None) -> Clock:
    if date_order not in (None, *DATE_ORDERS):
        raise ValueError(f"--date-order must be dmy or mdy, not {date_order!r}")
    if all(_is_season(cell.text) for cell in cells):
        return Clock([int(cell.text[:4]) for cell in cells], "year", int)
    compact = [_COMPACT.fullmatch(cell.text) for cell in cells]
    if all(compact):
        texts = ["-".join(filter(None, match.groups())) for match in compact if match]
        cells = [cell._replace(text=text) for cell, text in zip(cells, texts, strict=True)]
    if "date" in cells[0].heading.casefold() and all(_SERIAL.fullmatch(c.text) for c in cells):
        days = (_SPREADSHEET_EPOCH + dt.timedelta(int(cell.text)) for cell in cells)
        return _calendar(list(days), announce=True)
    if all(_SHORT.fullmatch(cell.text) for cell in cells):
        short = [int(cell.text) for cell in cells]
        years = [*map(full_years(short).__getitem__, short)]
        if _in_order(years) and not _in_order(short):  # as for 98, 99, 00, 01
            note(f"the times were read as the years {min(years)} to {max(years)}")
            return Clock(years, "", int)
    sample = cells[:: 1 + len(cells) // 100]
    if sum(is_number(cell.text) for cell in sample) > len(sample) / 2:
        return _numeric_clock(cells, decimal)
    return _date_clock(cells, date_order)


def _in_order(times: list[int]) -> bool:
    return sorted(times) in (times, times[::-1])


def full_years(years: Iterable[int]) -> dict[int, int]:
    """Years of two digits, put in the shortest span that holds them all and ends before 2050."""
    ordered = sorted(set(years))
    after = dict(zip(ordered, [*ordered[1:], ordered[0] + 100], strict=True))
    last = max(reversed(ordered), key=lambda year: after[year] - year)
    end = last + (2000 if last < 50 else 1900)
    return {year: end - (last - year) % 100 for year in ordered}


def _is_season(text: str) -> bool:
    """Whether this is a winter such as 1990/91."""
    match = _SEASON.fullmatch(text)
    return bool(match) and str(int(text[:4]) + 1).endswith(text[5:])


def _numeric_clock(cells: Sequence[Cell], decimal: str | None) -> Clock:
    # A table's times are far likelier to pass 1,000 than to be given to a thousandth.
    times = read_numbers(cells, decimal, ",")
    for cell, time in zip(cells, times, strict=True):
        if time and not -30 < time.adjusted() < 15:
            raise ValueError(f"{cell} is too large or too small for a time")
    if all(time == int(time) for time in times):
        return Clock([int(time) for time in times], "", int)
    per_unit, ticks = _fractional_ticks(times)
    printed = dict(zip(ticks, map(float, times), strict=True))
    return Clock(ticks, "", lambda t: printed.get(t, round(t / per_unit, 9)), Fraction(1, per_unit))


def _fractional_ticks(times: list[Decimal]) -> tuple[int, list[int]]:
    """R prints January as 1990.083, and floats drift, so allow for the rounding of a fraction."""
    places = min(9, max(-int(time.as_tuple().exponent) for time in times))
    exact = [round(time * 10**places) for time in times]
    gaps = [later - time for time, later in pairwise(sorted(set(exact)))]
    if gaps and math.gcd(*gaps) < min(gaps):
        for per_unit in (3, 6, 12, 24, 52, 365):
            allowed = min(per_unit * Decimal(10) ** -places / 2, Decimal("0.07"))
            if all(abs(time * per_unit - round(time * per_unit)) <= allowed for time in times):
                return per_unit, [round(time * per_unit) for time in times]
    return 10**places, exact


def _date_clock(cells: Sequence[Cell], date_order: str | None) -> Clock:
    readings, faults = [], []
    for order in [date_order] if date_order else DATE_ORDERS:
        dates = [_date(cell.text, order) for cell in cells]
        if short := [date.year for date in dates if date and date.year <= 400]:
            full = full_years(year % 100 for year in short)
            dates = [_moved(date, full) if date and date.year <= 400 else date for date in dates]
        if bad := [cell for cell, date in zip(cells, dates, strict=True) if date is None]:
            faults.append(bad)
        else:
            readings.append([date for date in dates if date])
    if not readings:
        raise ValueError(f"{min(faults, key=len)[0]} is not a number or a date like the others")
    if readings[0] == readings[-1]:
        return _calendar(readings[0], announce=True)
    clocks = [_calendar(dates, announce=False) for dates in readings]
    steps = [_in_steps(clock.ticks) for clock in clocks]
    if steps[0] == steps[1]:  # only the names of the times are in doubt, so keep the table's
        clock = _calendar(readings[0], announce=True)
        if clock.unit == "year":
            return clock
        names = {step: cell.text for step, cell in zip(steps[0], cells, strict=True)}
        return Clock(steps[0], "", lambda step: names.get(step, f"{names[0]} + {step} steps"))
    even = [i for i, reading in enumerate(steps) if max(reading) < 1.25 * len(reading)]
    cell = next(cell for cell, a, b in zip(cells, *readings, strict=True) if a != b)
    if len(even) != 1 or len(cells) < 6:
        raise ValueError(f"{cell} may be day first or month first: give --date-order dmy or mdy")
    note(f"dates such as {cell} were read as {DATE_ORDERS[even[0]]}, which spaces them evenly")
    return _calendar(readings[even[0]], announce=True)


def _moved(date: dt.datetime, full: dict[int, int]) -> dt.datetime:
    return date.replace(year=full[date.year % 100])


def _in_steps(ticks: list[int]) -> list[int]:
    first = min(ticks)
    step = math.gcd(*(tick - first for tick in ticks)) or 1
    return [(tick - first) // step for tick in ticks]


def _date(text: str, order: str) -> dt.datetime | None:
    if quarter := _QUARTER.fullmatch(text):
        return dt.datetime(max(1, int(quarter[1])), 3 * int(quarter[2]) - 2, 1)
    if not (match := _DATE.fullmatch(text)) or not is_date(text):
        return None
    first, _, second, third, hour, minute, seconds, half = match.groups()
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third or "1"
    elif third is None:
        year, month, day = second, first, "1"
    elif first.isalpha() or (order == "mdy" and second.isdigit()):
        year, month, day = third, first, second
    else:
        year, month, day = third, second, first
    hours = int(hour or 0) % 12 + 12 * (half.lower() == "pm") if half else int(hour or 0)
    try:
        # A year of two digits stays as it is until all are known. 00 is 400, a leap year.
        full_year = int(year) if len(year) > 2 else int(year) or 400
        number = _MONTH_OF.get(month.lower()) or int(month)
        return dt.datetime(full_year, number, int(day), hours, int(minute or 0), int(seconds or 0))
    except ValueError:
        return None


def _calendar(dates: list[dt.datetime], announce: bool) -> Clock:
    """Count in the longest unit that the dates keep to: months differ in length, as years do."""
    ordered = sorted(set(dates))
    gaps = [int((later - date).total_seconds()) for date, later in pairwise(ordered)]
    shortest, common = min(gaps, default=0), math.gcd(*gaps)
    same_day = len({date.day for date in dates}) == 1 or all(map(_ends_month, dates))
    months = [12 * date.year + date.month - 1 for date in dates]
    years = [date.year for date in dates]
    monthly = same_day and len(set(months)) == len(ordered)
    if monthly and len({month % 12 for month in months}) == 1:
        return Clock(years, "year", int)
    if not monthly and common < shortest:
        if len(set(years)) == len(ordered) and shortest > 270 * SECONDS["day"]:
            if announce:
                note("the dates fall on different days, one a year: each was taken as its year")
            return Clock(years, "year", int)
        monthly = len(set(months)) == len(ordered) and shortest > 14 * SECONDS["day"]
        if monthly and announce:
            note("the dates fall on different days, one a month: each was taken as its month")
    if monthly:
        ticks = [month - min(months) for month in months]
        return Clock(ticks, "month", _month_label(min(months)))
    unit, size = next((unit, size) for unit, size in SECONDS.items() if common % size == 0)
    ticks = [int((date - ordered[0]).total_seconds()) // size for date in dates]

    def label(tick: int) -> str:
        moment = ordered[0] + dt.timedelta(seconds=tick * size)
        return str(moment.date() if size >= SECONDS["day"] else moment)

    return Clock(ticks, unit, label)


def _month_label(first: int) -> Callable[[int], str]:
    return lambda tick: f"{(first + tick) // 12:04}-{(first + tick) % 12 + 1:02}"


def _ends_month(date: dt.datetime) -> bool:
    return date.day == calendar.monthrange(date.year, date.month)[1]
