"""Where in parameter space the rightmost root changes sign."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

_SCAN_POINTS = 200
_AT_ONCE = 50


@dataclass(frozen=True, eq=False)
class StabilityChart:
    """The rightmost characteristic root over a grid of two parameters.

    Rows follow `y` and columns follow `x`, as Matplotlib's `contour(x, y, growth_rate)` expects.
    """

    x_name: str
    x: np.ndarray
    y_name: str
    y: np.ndarray
    rightmost: np.ndarray

    @property
    def growth_rate(self) -> np.ndarray:
        """How fast a small disturbance grows: the real part of the rightmost root."""
        return self.rightmost.real

    @property
    def frequency(self) -> np.ndarray:
        """How fast it oscillates, in radians for each unit of time."""
        return self.rightmost.imag

    @property
    def missing(self) -> np.ndarray:
        """Where the equilibrium does not exist, or has no derivative. The root is NaN there."""
        return np.isnan(self.rightmost)

    @property
    def stable(self) -> np.ndarray:
        """Where every small disturbance dies away."""
        return self.growth_rate < 0


def first_crossing(
    growth_rates: Callable[[np.ndarray], np.ndarray], low: float, high: float
) -> float | None:
    """The first value from `low` to `high` at which growth turns positive, or stops being so.

    A value whose growth rate is NaN is passed over.
    """
    grid = np.linspace(low, high, _SCAN_POINTS + 1)
    for start in range(0, _SCAN_POINTS, _AT_ONCE):
        values = grid[start : start + _AT_ONCE + 1]
        rates = growth_rates(values)
        for i in np.flatnonzero(np.diff(np.where(np.isnan(rates), 2, rates > 0))).tolist():
            if (found := _narrow(growth_rates, values[i : i + 2], rates[i : i + 2])) is not None:
                return found
    return None


def _narrow(
    growth_rates: Callable[[np.ndarray], np.ndarray], ends: np.ndarray, rates: np.ndarray
) -> float | None:
    """The crossing between two values that differ in stability, or of which one has none."""
    from scipy.optimize import brentq  # slow to import

    def rate(value: float) -> float:
        # A root of exactly zero counts as stable, and must not end the search.
        return float(growth_rates(np.array([value]))[0]) or -1e-300

    (low, high), (left, right) = ends, rates
    for _ in range(12):  # stability may change just before the equilibrium vanishes
        if not np.isnan(left + right):
            return float(brentq(rate, low, high, xtol=1e-300, rtol=1e-13, maxiter=500))
        middle, known = (low + high) / 2, right if np.isnan(left) else left
        found = rate(middle)
        like_known = not np.isnan(found) and (found > 0) == (known > 0)
        if like_known == np.isnan(right):
            low, left = middle, found
        else:
            high, right = middle, found
    return None
