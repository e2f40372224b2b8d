"""Ours, not the paper's: its conclusions over all of Table 1, and several birth pulses a year."""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from delaypop.models.ranges import whole_number

from .experiments import PUBLISHED, TOP_FECUNDITY, equal_competition
from .model import HybridModel, stationary_fecundity
from .model.calibration import CalibrationError, advantage, calibrate
from .model.cycle import Cycle
from .tables import estimates, published_model

_EFFORTS = np.linspace(0.01, 0.71, 36)
_FACTORS = np.array([1, 1.1, 1.2, 1.35, 1.5, 2])
_MAX_PULSES = 24


@cache
def calibrations() -> pd.DataFrame:
    """Every pair of survival rates in Table 1: its fecundity, and its A or why it has none."""
    adult_rates = sorted(estimates("adult survival") + estimates("mean adult survival"))
    rows = []
    for pair in product(sorted(estimates("juvenile survival")), adult_rates):
        try:
            ability, refusal = calibrate(*pair).A, ""
        except CalibrationError as error:
            ability, refusal = None, str(error)
        rows.append((*pair, stationary_fecundity(*pair), ability, refusal))
    return pd.DataFrame(rows, columns=["juvenile", "adult", "fecundity", "A", "refusal"])


def calibration_range() -> pd.DataFrame:
    """(A - 1)/(A + 1) by juvenile (rows) and adult survival. It must lie between -1 and 1."""
    rates = np.linspace(0.002, 0.998, 250)
    return pd.DataFrame(advantage(rates[:, None], rates), rates, rates)


def table1_models() -> list[HybridModel]:
    """Each calibrated pair, at its own fecundity and at each of the three in Table 1."""
    return [
        HybridModel(fecundity, row.A, row.A)
        for row in calibrations().dropna().itertuples()
        for fecundity in (row.fecundity, *estimates("fecundity"))
    ]


def drivers(models: list[HybridModel]) -> pd.DataFrame:
    """The two explanations of growth compared, a row a model; the gains are in per cent."""
    totals = _totals(models, factor=_FACTORS)
    relaxed = _totals([equal_competition(model) for model in models])[:, 0]
    fecund = _totals([replace(model, fecundity=TOP_FECUNDITY) for model in models])[:, 0]
    matching = [CubicSpline(row, _FACTORS)(goal) for row, goal in zip(totals, relaxed, strict=True)]
    columns = {
        "fecundity": [model.fecundity for model in models],
        "equal competition": 100 * (relaxed / totals[:, 0] - 1),
        "fecundity 5": 100 * (fecund / totals[:, 0] - 1),
        "matching rise": 100 * (np.array(matching) - 1),
    }
    return pd.DataFrame(columns)


def break_even_times(models: list[HybridModel]) -> pd.DataFrame:
    """By effort (rows) and model, the time after which shooting beats removing as many eggs.

    The timing law gives every other time from the latest. The result is 0 where any time will do,
    and would exceed 1 if even the latest shoot lost.
    """
    late, eggs = _totals(models, shooting=_EFFORTS), _totals(models, factor=1 - _EFFORTS)
    ratio = np.divide(late, eggs, out=np.zeros_like(late), where=late > 0)
    times = (1 - (1 - ratio) / _EFFORTS).clip(min=0)
    return pd.DataFrame(times.T, pd.Index(_EFFORTS, name="h"))


@cache
def robustness() -> tuple[pd.DataFrame, pd.DataFrame]:
    """`drivers` and `break_even_times` for `table1_models`."""
    return drivers(table1_models()), break_even_times(table1_models())


def _totals(
    models: list[HybridModel], factor: ArrayLike = 1, shooting: ArrayLike = 0
) -> np.ndarray:
    """Equilibrium totals in one sweep: a row a model, a column a factor on α or a share shot."""
    numbers = published_model().sweep(
        fecundity=np.array([[model.fecundity] for model in models]) * np.asarray(factor),
        competition=np.array([[model.k * model.coefficients] for model in models]),
        shooting=shooting,
    )
    return numbers.sum(axis=-1)


def pulsed_census(model: HybridModel, pulses: int) -> tuple[float, float]:
    """The equilibrium total just after and just before a pulse, with `pulses` of them a year.

    Each pulse makes a cohort. As in the paper, a bird competes as a juvenile for a year, breeds
    from its first birthday and dies after breeding on its third; a pulse gives α/`pulses` chicks.
    """
    count = whole_number(pulses, "pulses", 1, _MAX_PULSES)
    cohorts = np.arange(3 * count)
    classes = cohorts // count
    cycle = Cycle(
        births=(cohorts + 1 >= count) * model.fecundity / count,
        competition=model.k * model.coefficients[np.ix_(classes, classes)] / count,
        spared=np.array(1.0),
        shooting_time=np.array(1.0),
    )
    census = cycle.equilibrium()
    return float(census.sum()), float(cycle.during(census, 1, shot=True).sum())


@cache
def pulse_comparison(
    counts: tuple[int, ...] = (1, 2, 4, 12), model: HybridModel = PUBLISHED
) -> pd.DataFrame:
    """The paper's two experiments repeated with several pulses a year."""
    rows = []
    for count in counts:
        peak, trough = pulsed_census(model, count)
        relaxed = pulsed_census(equal_competition(model), count)[0]
        fecund = pulsed_census(replace(model, fecundity=TOP_FECUNDITY), count)[0]
        rows.append(
            {
                "least viable α": count / (2 * count + 1),  # a bird lives to see 2m + 1 pulses
                "after a pulse": peak,
                "before a pulse": trough,
                "equal competition (%)": 100 * (relaxed / peak - 1),
                "α = 5 (%)": 100 * (fecund / peak - 1),
            }
        )
    return pd.DataFrame(rows, pd.Index(counts, name="pulses a year"))
