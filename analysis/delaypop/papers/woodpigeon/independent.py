"""The typeset equations integrated as they stand, year after year, as the paper did it.

It is slow, and shares no numerics with `HybridModel`, so it serves to check that.
"""

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike
from scipy.integrate import odeint

from . import equations as eq
from .model import HybridModel

_rates = sp.lambdify([list(eq.NUMBERS), eq.k, list(eq.COEFFICIENTS)], list(eq.RATES), "math")
_pulse = sp.lambdify([list(eq.NUMBERS), eq.alpha, eq.share], list(eq.PULSE), "math")


def simulate(
    model: HybridModel,
    start: ArrayLike = (1, 1, 1),
    years: int = 60,
    eggs: float = 0,
    shooting: float = 0,
    shooting_time: float = 1,
) -> np.ndarray:
    """The census after `years`."""
    coefficients = model.coefficients.ravel().tolist()

    def compete(numbers: np.ndarray, time: float) -> np.ndarray:
        def rates(x: np.ndarray, _: float) -> list[float]:
            return _rates(x, model.k * time, coefficients)

        return odeint(rates, numbers, [0, 1], rtol=1e-12, atol=1e-14, mxstep=10_000)[-1]

    numbers = np.asarray(start, dtype=float)
    for _ in range(years):
        spared = compete(numbers, shooting_time) * (1 - shooting)
        numbers = np.array(_pulse(compete(spared, 1 - shooting_time), model.fecundity, eggs))
    return numbers
