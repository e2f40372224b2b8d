"""Rewrite a spread delay as further states, which the user never sees."""

from typing import NamedTuple

import sympy as sp

from delaypop.models.delay_model.definition import Spread
from delaypop.models.equations import TIME


class Mean(NamedTuple):
    """A state that is a weighted mean of the past of the state `source`, from `shift` ago.

    The weights are those of `stages` stages of mean length `scale`, or with none, even over it.
    """

    name: str
    source: str
    stages: int
    shift: sp.Expr
    scale: sp.Expr


def means_for(term: sp.Expr, spread: Spread) -> dict[Mean, sp.Expr]:
    """The states that stand for a term such as N(t - T), with their rates. The last equals it."""
    shift = sp.expand_mul(TIME - term.args[0] - sp.Symbol(spread.name))
    source = term.func
    if not spread.stages:
        low, high = spread.values
        mean = Mean(str(term), term.name, 0, shift + low, high - low)
        return {mean: (source(TIME - shift - low) - source(TIME - shift - high)) / mean.scale}
    means, inflow, length = {}, source(TIME - shift), spread.values[0] / spread.stages
    for stage in range(1, spread.stages + 1):
        mean = Mean(f"stage {stage} of {term}", term.name, stage, shift, length)
        present = sp.Function(mean.name)(TIME)
        means[mean], inflow = (inflow - present) / length, present
    return means


def requirements(spread: Spread) -> dict[str, sp.Basic]:
    """What must hold of the parameters, by the words that say so."""
    if spread.stages:
        return {f"the mean of the delay {spread.name} must be positive": spread.values[0] > 0}
    low, high = spread.values
    return {f"the window {spread.name} must have 0 <= low < high": (low >= 0) & (low < high)}
