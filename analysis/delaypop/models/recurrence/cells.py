"""Printed numbers, each with the size of its last digit."""

import numbers
from collections import Counter
from decimal import Decimal, InvalidOperation
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from delaypop.models.ranges import whole_number

MAX_DIGITS = 4_000  # Python refuses to print much longer integers


class Cell(NamedTuple):
    value: int | float
    place: int  # the last digit counts 10**place

    @property
    def half_unit(self) -> float:
        return 0.5 * 10.0**self.place


def printed_cells(printed: pd.Series, significant_digits: int | None) -> dict[int, Cell]:
    """The cells that are not empty, by time and in order of time."""
    if significant_digits is not None:
        whole_number(significant_digits, "significant digits", 1)
    if printed.index.has_duplicates:
        raise ValueError(f"t = {printed.index[printed.index.duplicated()][0]} appears twice")
    pairs = printed.dropna().items()
    decimals = dict(sorted((_time(time), _decimal(value, time)) for time, value in pairs))
    if not decimals:
        raise ValueError("the table has no values")
    if all(number == number.to_integral_value() for number in decimals.values()):
        # A whole column of 12.0 comes from a program's floats, and claims no tenths.
        decimals = {time: number.to_integral_value() for time, number in decimals.items()}
    shapes = {time: (n.adjusted(), int(n.as_tuple().exponent)) for time, n in decimals.items()}
    census = Counter(shape for time, shape in shapes.items() if shape[1] < 0 and decimals[time])

    @cache
    def place(magnitude: int, own: int) -> int:
        if significant_digits:
            return max(own, magnitude - significant_digits + 1)
        return _place_among(census, magnitude, own)

    return {time: Cell(_value(n, time), place(*shapes[time])) for time, n in decimals.items()}


def _place_among(census: Counter[tuple[int, int]], magnitude: int, own: int) -> int:
    """Spreadsheets drop final zeros: among 1.95 and 2.85, a printed 1 stands for 1.00.

    It takes two such neighbours, so that one mistyped digit does not tighten the whole table.
    """
    implied = sorted(
        place + max(0, magnitude - size)
        for (size, place), count in census.items()
        for _ in range(min(count, 2))
    )
    return min(own, implied[1]) if len(implied) > 1 and implied[1] < 0 else own


def _time(time: Any) -> int:
    if not (isinstance(time, numbers.Real) and time % 1 == 0):
        raise ValueError(f"times must be whole numbers of steps, not {time!r}")
    return int(time)  # type: ignore[call-overload]


def _decimal(value: Any, time: Any) -> Decimal:
    try:
        if isinstance(value, numbers.Integral):
            number = Decimal(int(value))
        elif isinstance(value, numbers.Real):
            number = Decimal(repr(float(value)).removesuffix(".0"))
        else:
            number = Decimal(value)
    except (InvalidOperation, TypeError, ValueError):
        raise ValueError(f"the value at t = {time} is not a number: {value!r}") from None
    if not number.is_finite():
        raise ValueError(f"the value at t = {time} is not finite")
    if number.adjusted() >= MAX_DIGITS:
        raise ValueError(f"the value at t = {time} has more than {MAX_DIGITS:,} digits")
    return number


def _value(number: Decimal, time: int) -> int | float:
    if number.as_tuple().exponent == 0:
        return int(number)
    if number.adjusted() > 307:
        raise ValueError(f"the value at t = {time} is too large: past 1e308, print every digit")
    return float(number)
