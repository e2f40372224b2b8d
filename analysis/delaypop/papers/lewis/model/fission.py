"""Binary fission: Figs. 3 to 5, eqs. (6) to (8) and (19) to (22)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from delaypop.models.network import DelayNetwork
from delaypop.models.ranges import NON_NEGATIVE, POSITIVE

from ..symbols import T

_PHASES = np.linspace(0, 1, 4001)[:-1]


@dataclass(frozen=True)
class Fission:
    """Cells that divide at a fixed interval. One unit of them is present at time 0.

    Parameters
    ----------
    interval
        T, in minutes.
    synchrony
        The shape of the symmetric beta distribution of first fissions: 1 is even, and more is
        bunched.
    resting
        Further cells, which never divide.
    """

    interval: float = 10
    synchrony: float = 12
    resting: float = 0

    def __post_init__(self) -> None:
        POSITIVE.require(interval=self.interval)
        NON_NEGATIVE.require(synchrony=self.synchrony, resting=self.resting)
        if self.synchrony < 1:
            raise ValueError(f"synchrony must be 1 or more, not {self.synchrony}")

    @property
    def network(self) -> DelayNetwork:
        """Fig. 3 and eq. (8). The flow is the rate of fission, which is dN/dt."""
        return DelayNetwork([("fission", "fission", 2, T)], {T: self.interval})

    def biotic_potential(self) -> float:
        return self.network.biotic_potential()

    def population(self, times: ArrayLike) -> np.ndarray:
        """The paper's construction: the first interval, repeated and doubled each time."""
        doublings, phase = np.divmod(np.asarray(times) / self.interval, 1)
        divided = special.betainc(self.synchrony, self.synchrony, phase)
        return self.resting + 2**doublings * (1 + divided)

    def fission_rate(self, times: ArrayLike) -> np.ndarray:
        """The slope of `population`."""
        doublings, phase = np.divmod(np.asarray(times) / self.interval, 1)
        shape = self.synchrony
        logs = special.xlogy(shape - 1, phase * (1 - phase)) - special.betaln(shape, shape)
        return 2**doublings * np.exp(logs) / self.interval

    def bounds(self) -> tuple[float, float]:
        """The lowest and highest B for which A + B·exp(αt) meets the population, as in Fig. 5."""
        detrended = (self.population(_PHASES * self.interval) - self.resting) / 2**_PHASES
        return float(detrended.min()), float(detrended.max())

    def integrated_bounds(self) -> tuple[float, float]:
        """The two values of B that come from integrating the bounds of dN/dt, after eq. (22)."""
        detrended = self.fission_rate(_PHASES * self.interval) / 2**_PHASES
        scale = self.interval / math.log(2)
        return float(scale * detrended.min()), float(scale * detrended.max())
