"""Delays as exact fractions, so that 0.1 + 0.2 and 0.3 arrive together."""

import math
from collections.abc import Iterable
from fractions import Fraction

_MAX_DENOMINATOR = 100_000
_ROUNDING = 1e-13  # relative: what a few operations on floats can cost


def simple_fraction(value: float) -> Fraction | None:
    """The fraction that a float such as 0.1 or 1/12 stands for, if there is one."""
    fraction = Fraction(value).limit_denominator(_MAX_DENOMINATOR)
    return fraction if math.isclose(fraction, value, rel_tol=_ROUNDING) else None


def exact(value: float) -> Fraction:
    return simple_fraction(value) or Fraction(value)


def common_divisor(delays: Iterable[float | Fraction]) -> Fraction | None:
    """The longest time of which every delay is a whole multiple, to within rounding."""
    positive = sorted({float(delay) for delay in delays if delay})
    parts = 1
    for delay in positive:
        if (ratio := simple_fraction(delay / positive[-1])) is None:
            return None
        parts = math.lcm(parts, ratio.denominator)
    return exact(positive[-1]) / parts
