"""Where in parameter space the rightmost root changes sign."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

_SCAN_POINTS = 200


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
    def stable(self) -> np.ndarray:
        """Where every small disturbance dies away."""
        return self.growth_rate < 0


def first_crossing(
    growth_rates: Callable[[np.ndarray], np.ndarray], low: float, high: float
) -> float | None:
    """The first value from `low` to `high` at which growth turns positive, or stops being so."""
    values = np.linspace(low, high, _SCAN_POINTS + 1)
    unstable = growth_rates(values) > 0
    if (unstable == unstable[0]).all():
        return None
    at_first = unstable[0]
    for _ in range(20):
        index = int((unstable != at_first).argmax())
        values = np.linspace(values[index - 1], values[index], 9)
        if values[-1] - values[0] < 1e-13 * abs(values[0]):
            break
        unstable = np.r_[at_first, growth_rates(values[1:-1]) > 0, not at_first]
    return float(values[4])
