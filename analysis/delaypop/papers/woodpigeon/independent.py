"""The typeset equations integrated as they stand, year after year, as the paper did it.

It shares no numerics with `HybridModel`, so it serves to check that.
"""

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from delaypop.models.delay_model import DelayModel, Pulse

from . import equations as eq
from .model import HybridModel

_NAMES = [number.name for number in eq.NUMBERS]
_JUST_AFTER = 1e-10  # a shoot at time 0 follows the census


def year(
    model: HybridModel, eggs: float = 0, shooting: float = 0, shooting_time: float = 1
) -> DelayModel:
    """Eq. (5) with two pulses a year: the shoot, and the births of eq. (3)."""
    shoot = Pulse({name: f"(1 - shot)*{name}" for name in _NAMES}, every=1, first="tau")
    births = Pulse(dict(zip(_NAMES, eq.PULSE, strict=True)), every=1)
    values = dict(zip(eq.COEFFICIENTS, model.coefficients.ravel(), strict=True))
    values |= {eq.k: model.k, eq.alpha: model.fecundity, eq.share: eggs}
    values |= {sp.Symbol("shot"): shooting, eq.tau: max(shooting_time, _JUST_AFTER)}
    return DelayModel(dict(zip(_NAMES, eq.RATES, strict=True)), values, [shoot, births])


def simulate(
    model: HybridModel,
    start: ArrayLike = (1, 1, 1),
    years: int = 60,
    eggs: float = 0,
    shooting: float = 0,
    shooting_time: float = 1,
) -> np.ndarray:
    """The census after `years`."""
    history = dict(zip(_NAMES, np.asarray(start, dtype=float), strict=True))
    run = year(model, eggs, shooting, shooting_time).solve(history, [0, years], rtol=1e-12)
    return run.to_numpy()[-1]
