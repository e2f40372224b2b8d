"""One life history in each of the classical forms, eqs. (1) to (5)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import expm
from scipy.special import lambertw

from delaypop.models.delay_model import DelayModel
from delaypop.models.matrix import MatrixModel
from delaypop.models.ranges import POSITIVE, whole_number


@dataclass(frozen=True)
class Insect:
    """Adults that never die, and their eggs.

    Each method gives the adults descended from one adult and no eggs, over a number of egg
    `stages`, each cut into `cells` steps.

    Parameters
    ----------
    egg_rate, egg_stage
        The eggs that an adult lays in a day, and the days until they are adults.
    """

    egg_rate: float = 0.5
    egg_stage: float = 4

    def __post_init__(self) -> None:
        POSITIVE.require(egg_rate=self.egg_rate, egg_stage=self.egg_stage)

    def biotic_potential(self) -> float:
        """The root of α = k·exp(-αT), by Lambert's W function."""
        return float(lambertw(self.egg_rate * self.egg_stage).real / self.egg_stage)

    @property
    def model(self) -> DelayModel:
        """Tognetti and Mazanov's equation, eq. (5)."""
        return DelayModel({"N": "k*N(t - T)"}, {"k": self.egg_rate, "T": self.egg_stage})

    def malthus(self, stages: int, cells: int) -> pd.Series:
        """Eq. (1), started from the size that the founder is worth in the long run."""
        rate, times = self.biotic_potential(), self._times(stages, cells)
        return pd.Series(np.exp(rate * times) / (1 + rate * self.egg_stage), times)

    def renewal(self, stages: int, cells: int) -> pd.Series:
        """Eq. (2), by the trapezium rule. Natality steps from 0 to `egg_rate` at hatching."""
        times = self._times(stages, cells)
        adults, laid = np.ones(len(times)), np.zeros(len(times))
        for now in range(1, len(times)):
            adults[now] += laid[max(now - cells, 0)]
            laid[now] = laid[now - 1] + self.egg_rate * times[1] * adults[now - 1 : now + 1].mean()
        return pd.Series(adults, times)

    def leslie(self, stages: int, cells: int) -> pd.Series:
        """Eq. (3), with `cells` classes of egg and one of adults."""
        fecundity = [0] * cells + [self.egg_rate * self.egg_stage / cells]
        matrix = MatrixModel.from_leslie(fecundity, [1] * (cells + 1))
        adults = matrix.project([0] * cells + [1], stages * cells)[cells]
        return adults.set_axis(self._times(stages, cells))

    def von_foerster(self, stages: int, cells: int) -> pd.Series:
        """Eq. (4), with upwind differences in age and exact steps in time."""
        times = self._times(stages, cells)
        ageing = (np.eye(cells + 1, k=-1) - np.diag([1] * cells + [0])) / times[1]
        ageing[0, -1] += self.egg_rate
        step, states = expm(ageing * times[1]), [np.eye(cells + 1)[-1]]
        for _ in times[1:]:
            states.append(step @ states[-1])
        return pd.Series(np.array(states)[:, -1], times)

    def delay_equation(self, stages: int, cells: int) -> pd.Series:
        """Eq. (5), by the adaptive solver."""
        return self.model.solve({"N": 0}, self._times(stages, cells), initial={"N": 1})["N"]

    def exact(self, stages: int, cells: int) -> pd.Series:
        """The closed form: each generation adds one term of a delayed exponential series."""
        times = self._times(stages, cells)
        ages = [np.clip(times - g * self.egg_stage, 0, None) for g in range(stages + 1)]
        terms = [
            (self.egg_rate * age) ** g / float(math.factorial(g)) for g, age in enumerate(ages)
        ]
        return pd.Series(sum(terms), times)

    def _times(self, stages: int, cells: int) -> np.ndarray:
        steps = whole_number(stages, "stages", 1) * whole_number(cells, "cells", 1)
        return np.arange(steps + 1) * self.egg_stage / cells
