"""Whether a model with a delay explains the counts better than every model without one."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import stats

from delaypop.models.fitting.counts import Counts
from delaypop.models.fitting.estimates import RESOLUTION, Fit
from delaypop.models.fitting.families import FAMILIES, Gompertz
from delaypop.models.fitting.state_space import MiscountedRicker, fit_of

SHORT = 3  # lags up to this are tested on all the counts that they can forecast
# These two were set by simulation, to keep false alarms in short series below the level.
LOST_FREEDOM = 8
PRIORITY = 1.5  # a lag's share of the level falls as (lag - 1) to this power


def p_values(counts: Counts, targets: np.ndarray, fits: Sequence[Fit]) -> dict[str, float]:
    """For each delayed model, the least p value of its `fits`, with an allowance for the lags."""
    if not (delayed := [fit for fit in fits if fit.family.delayed]):
        return {}
    lags = {fit.lag for fit in delayed}
    total, more = sum((lag - 1) ** -PRIORITY for lag in lags), counts.targets(min(SHORT, max(lags)))
    rivals, short_rivals = _rivals(counts, targets), _rivals(counts, more)
    found: dict[str, float] = {}
    for fit in delayed:
        tested = fit_of(fit.family, fit.lag, counts, more) if fit.lag <= SHORT else fit
        p = max(_against(tested, rival) for rival in (short_rivals if fit.lag <= SHORT else rivals))
        allowed = p * total * (fit.lag - 1) ** PRIORITY
        found[fit.family.name] = min(allowed, found.get(fit.family.name, 1.0))
    return found


def _rivals(counts: Counts, targets: np.ndarray) -> list[Fit]:
    plain = [fit_of(family, 1, counts, targets) for family in FAMILIES[1:] if not family.delayed]
    return [*plain, MiscountedRicker.of(Gompertz(), 1, counts, targets)]


def _against(fit: Fit, rival: Fit) -> float:
    """An F test of one added coefficient, with Akaike's charge for any difference beyond that."""
    size, freedom = len(fit.growth), fit.freedom - LOST_FREEDOM
    floor, extra = size * RESOLUTION**2, rival.freedom - fit.freedom - 1
    if freedom < 1 or rival.squares < 1e4 * floor:
        return 1.0
    ratio = rival.squares / max(fit.squares, floor) * math.exp(-2 * extra / size)
    return float(stats.f.sf((ratio - 1) * freedom, 1, freedom))
