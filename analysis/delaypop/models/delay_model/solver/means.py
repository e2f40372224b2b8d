"""Weighted means of the stored past, from which the states of spread delays start."""

from typing import Any

import numpy as np
from scipy.special import gammainccinv, gammaln, xlogy

from delaypop.models.delay_model.solver.layout import COEFFICIENTS, HEADER

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def span(stages: int, scale: Any, rtol: float) -> Any:
    """How far back a mean reads: for a gamma density, until its tail is below the tolerance."""
    return scale * gammainccinv(stages, rtol / 100) if stages else scale


def mean_before(
    pieces: np.ndarray, state: int, time: float, stages: int, scale: float, rtol: float
) -> float:
    """The mean of one state before `time`, with the weights of a `spread.Mean`."""
    length, starts = span(stages, scale, rtol), pieces[:, 0]
    seams = time - starts[(time - length < starts) & (starts < time)]
    edges = np.union1d(np.linspace(0, length, 65 if stages else 2), seams)
    middles, halves = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    ages, weights = middles[:, None] + np.outer(halves, _NODES), np.outer(halves, _WEIGHTS)
    if stages:
        weights *= np.exp(xlogy(stages - 1, ages / scale) - ages / scale - gammaln(stages))
    rows = pieces[np.maximum(np.searchsorted(starts, time - middles, "right") - 1, 0)]
    first = HEADER + COEFFICIENTS * state
    fractions = (time - ages - rows[:, :1]) * rows[:, 1:2]
    quartics = rows[:, first : first + COEFFICIENTS].T[:, :, None]
    values = np.polynomial.polynomial.polyval(fractions, quartics, tensor=False)
    return float((weights * values).sum() / weights.sum())
