"""Forecast the later counts from the earlier ones, and compare two models' errors."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import stats

from delaypop.models.fitting.estimates import RESOLUTION, Fit, closest

FEWEST_FOR_A_TEST = 8
_REFITS_WHEN_LONG = 4
_LONG = 2_000  # times, past which more data hardly move the estimates


class Forecasts(NamedTuple):
    """Of log growth, over the last two thirds of a series."""

    growth: np.ndarray
    margin: np.ndarray
    errors: np.ndarray
    error_by_lag: dict[int, float]


def roll_forward(fits: Iterable[Fit], level: float) -> Forecasts:
    """Each stretch is forecast with the lag, among `fits`, that did best before it."""
    trained: dict[tuple[int, int], tuple[Fit, Fit]] = {}
    totals = {}
    for fit in fits:
        size = len(fit.growth)
        first = max(3, (size + 2) // 3)
        refits = min(size - first, fit.refits if size <= _LONG else _REFITS_WHEN_LONG)
        totals[fit.lag] = 0.0
        for start, end in pairwise(first + (size - first) * i // refits for i in range(refits + 1)):
            past, rows = fit.before(start), slice(start, end)
            totals[fit.lag] += abs(_cleaned(fit.growth[rows] - past.predictions(fit, rows))).sum()
            if (start, end) not in trained or closest([trained[start, end][0], past]) is past:
                trained[start, end] = past, fit
    growth, margin = np.hstack(
        [
            (past.predictions(whole, slice(*rows)), past.margins(whole, slice(*rows), level))
            for rows, (past, whole) in trained.items()
        ]
    )
    by_lag = {lag: float(total / len(growth)) for lag, total in totals.items()}
    return Forecasts(growth, margin, _cleaned(fit.growth[first:] - growth), by_lag)


def is_worse(errors: np.ndarray, best: np.ndarray, simpler: bool, alpha: float) -> bool:
    """Whether a model lacks something that the best one has.

    The best model pays for estimating its extra parameters, which hides a real gain over a simpler
    one. So a simpler model is asked whether a shift toward the best forecast would cut its error.
    """
    excess = np.sign(errors) * (errors - best) if simpler else abs(errors) - abs(best)
    return _is_positive(excess, alpha)


def _cleaned(errors: np.ndarray) -> np.ndarray:
    return np.where(abs(errors) < RESOLUTION, 0, errors)


def _is_positive(excess: np.ndarray, alpha: float) -> bool:
    """A one-sided t test that the mean is above 0."""
    size, mean = len(excess), excess.mean()
    if size < FEWEST_FOR_A_TEST or mean <= 100 * RESOLUTION:
        return False
    centred = excess / mean - 1
    # A poor model errs in runs, which makes its forecasts fewer than they seem (Newey and West).
    reach = int(size ** (1 / 3))
    runs = sum(2 * (1 - k / (reach + 1)) * centred[k:] @ centred[:-k] for k in range(1, reach + 1))
    variance = (centred @ centred + max(runs, 0)) / (size - 1)
    return bool(stats.t.isf(alpha, size - 1) * math.sqrt(variance / size) < 1)
