"""The two delayed logistic equations of the paper's introduction."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
import sympy as sp
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from delaypop.models.delay_model import DelayModel
from delaypop.models.ranges import NON_NEGATIVE, POSITIVE, whole_number

from .model import System
from .symbols import K, P, alpha, t, tau

HUTCHINSON: System = {"P": alpha * P(t) * (1 - P(t - tau) / K)}  # eq. (1)


def hutchinson(growth: float = 1.0, delay: float = 1.0) -> DelayModel:
    """Eq. (1), with the population in units of its carrying capacity."""
    return DelayModel(HUTCHINSON, {"alpha": growth, "K": 1, "tau": delay})


@dataclass(frozen=True)
class DistributedDelay:
    """Eq. (2) with our choice of weights: a gamma density of whole `shape` and mean `mean_delay`.

    Shape 1 is an exponential, and a large shape nears a fixed lag. The other fields are the
    paper's α, K and d.
    """

    shape: int
    mean_delay: float
    growth: float = 1.0
    instant_crowding: float = 0.05
    delayed_crowding: float = 0.95

    def __post_init__(self) -> None:
        NON_NEGATIVE.require(**asdict(self))
        POSITIVE.require(
            mean_delay=self.mean_delay, growth=self.growth, delayed_crowding=self.delayed_crowding
        )
        whole_number(self.shape, "shape", 1)

    @property
    def equilibrium(self) -> float:
        """α / (K + d), whatever the weights."""
        return self.growth / (self.instant_crowding + self.delayed_crowding)

    @property
    def leading_root(self) -> complex:
        """The rightmost root of (λ + K P*) (1 + λ mean_delay / shape)^shape + d P*."""
        memory = Polynomial([1, self.mean_delay / self.shape]) ** self.shape
        instant = Polynomial([self.instant_crowding * self.equilibrium, 1])
        roots = (instant * memory + self.delayed_crowding * self.equilibrium).roots()
        root = roots[np.argmax(roots.real)]
        return complex(root.real, abs(root.imag))

    def solve(self, times: ArrayLike, history: float) -> pd.Series:
        """Run from a constant history. A chain of `shape` running averages gives the integral."""
        names = ["P", *(f"Q{link}" for link in range(1, self.shape + 1))]
        chain = [sp.Function(name)(t) for name in names]
        system = {"P": alpha * P(t) - K * P(t) ** 2 - sp.Symbol("d") * P(t) * chain[-1]}
        for name, earlier, later in zip(names[1:], chain[:-1], chain[1:], strict=True):
            system[name] = self.shape / tau * (earlier - later)
        rates = {"alpha": self.growth, "K": self.instant_crowding, "d": self.delayed_crowding}
        model = DelayModel(system, rates | {"tau": self.mean_delay})
        return model.solve(history=dict.fromkeys(names, history), times=times)["P"]
