"""How far each of the paper's mechanisms can raise the number of woodpigeons that breed."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from delaypop import datasets
from delaypop.papers.woodpigeon import HybridModel
from delaypop.papers.woodpigeon.experiments import EQUAL, PUBLISHED, TOP_FECUNDITY, age_ratios

SPRING = 7 / 12  # of the way from 1 October: 1 May


class Trend(NamedTuple):
    """The observed rise and its limits, in percent."""

    first_year: int
    last_year: int
    percent: int
    lower_limit: int
    upper_limit: int


def trend() -> Trend:
    return Trend(*datasets.observed("woodpigeon_trend").iloc[0].tolist())


def breeders(model: HybridModel, time: float = 1) -> float:
    """The birds at equilibrium that are still alive at a time of year: by default, at the pulse."""
    return float(model.flow(model.equilibrium(), time).sum())


@cache
def _in_the_1960s(time: float) -> float:
    return breeders(PUBLISHED, time)


def rise(model: HybridModel, time: float = 1) -> float:
    """In percent of the 1960s."""
    return 100 * (breeders(model, time) / _in_the_1960s(time) - 1)


def ceiling(time: float = 1) -> float:
    """The rise as fecundity grows without end: by eq. (A.1), 2/(k time) birds are then left."""
    return 100 * (2 / (PUBLISHED.k * time) / _in_the_1960s(time) - 1)


def more_young(fecundity: float, model: HybridModel = PUBLISHED) -> HybridModel:
    return replace(model, fecundity=fecundity)


def eased(pressure: float) -> HybridModel:
    """The flock in which adults press on a juvenile with this coefficient, as in §5.2."""
    return PUBLISHED.with_competition(c01=pressure, c02=pressure)


def more_food(factor: float) -> HybridModel:
    """Ours: every kind of competition is weaker by this factor."""
    return replace(PUBLISHED, k=PUBLISHED.k / factor)


def rises() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rise along each of the paper's two mechanisms, just before the pulse and in spring."""

    def along(make: Callable[[float], HybridModel], values: np.ndarray) -> pd.DataFrame:
        rows = [[rise(make(value), time) for time in (1, SPRING)] for value in values]
        return pd.DataFrame(rows, values, ["just before the pulse", "on 1 May"])

    pressures = np.linspace(PUBLISHED.coefficients[0, 1], 0, 19)
    return along(eased, pressures), along(more_young, np.geomspace(PUBLISHED.fecundity, 100, 25))


def needed(
    make: Callable[[float], HybridModel], percent: float, ends: tuple[float, float]
) -> float:
    """The setting between `ends` that gives this rise."""
    return float(brentq(lambda value: rise(make(value)) - percent, *ends, xtol=1e-8))


def signs(models: dict[str, HybridModel]) -> pd.DataFrame:
    """Each flock's rise, and what a field worker would measure in it."""
    rows = {
        name: [rise(model), model.fecundity, *age_ratios(model.equilibrium())]
        for name, model in models.items()
    }
    columns = ["rise (%)", "daughters a year", "first-year survival", "second-year survival"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("flock")


def scenarios() -> dict[str, HybridModel]:
    """The ends of the paper's ranges, and what each mechanism needs for the lower limit."""
    low, pressure = trend().lower_limit, PUBLISHED.coefficients[0, 1]
    return {
        "the 1960s": PUBLISHED,
        "equal competition (§5.2)": eased(EQUAL),
        "less pressure, to the lower limit": eased(needed(eased, low, (0, pressure))),
        "no pressure from adults": eased(0),
        "more young, to the lower limit": more_young(needed(more_young, low, (1, 100))),
        "the most young of §5.3": more_young(TOP_FECUNDITY),
        "both, at the ends of §5.2 and §5.3": more_young(TOP_FECUNDITY, eased(EQUAL)),
        "a lower k, to the estimate": more_food(1 + trend().percent / 100),
    }
