"""The models that are fitted. Each predicts log growth, log N(t) - log N(t - 1)."""

import math
from abc import ABC, abstractmethod
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import optimize

Triple = tuple[float, float, float]
_WEIGHTS = (0, 0.05, 0.5, 0.95, 1 - 1e-12)


class Model:
    """A model, apart from its lag."""

    name: str
    formula: str  # with {lag} in place of the lag
    delayed = False


class Gompertz(Model):
    """A model of the true size, and of errors in counting it. `state_space` fits it."""

    name, formula = "Gompertz state-space", "N(t-1)*exp(rate - direct*log(N(t-1)))"


class DelayedGompertz(Gompertz):
    name, delayed = "delayed Gompertz state-space", True
    formula = "N(t-1)*exp(rate - direct*log(N(t-1)) - delayed*log(N(t-{lag})))"


class Family(Model, ABC):
    """A model that takes counts as exact. It minimises the squared error in log growth."""

    def input(self, previous: np.ndarray, lagged: np.ndarray) -> np.ndarray:
        return lagged

    @abstractmethod
    def fit(self, x: np.ndarray, growth: np.ndarray) -> np.ndarray:
        """The coefficients."""

    @abstractmethod
    def predict(self, coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
        """The log growth."""

    @abstractmethod
    def jacobian(self, coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
        """The derivatives of the log growth: a row an input, a column a coefficient."""

    @abstractmethod
    def parameters(self, coefficients: np.ndarray, spread: np.ndarray) -> dict[str, Triple]:
        """Each parameter's estimate and limits. `spread` is the covariance times t squared."""


class SameAsLast(Family):
    name, formula = "same as last time", "N(t-1)"

    def fit(self, x: np.ndarray, growth: np.ndarray) -> np.ndarray:
        return np.empty(0)

    def predict(self, coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
        return np.zeros(len(x))

    def jacobian(self, coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
        return np.empty((len(x), 0))

    def parameters(self, coefficients: np.ndarray, spread: np.ndarray) -> dict[str, Triple]:
        return {}


class Exponential(Family):
    name, formula = "exponential", "growth_factor*N(t-1)"

    def fit(self, x: np.ndarray, growth: np.ndarray) -> np.ndarray:
        return np.array([growth.mean()])

    def predict(self, coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
        return np.full(len(x), coefficients[0])

    def jacobian(self, coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
        return np.ones((len(x), 1))

    def parameters(self, coefficients: np.ndarray, spread: np.ndarray) -> dict[str, Triple]:
        estimate, low, high = np.exp(_wald(coefficients, spread, 0))
        return {"growth_factor": (estimate, low, high)}


class DensityDependence(Family):
    """Ricker's model. Crowding may not be negative, and at 0 the model is exponential."""

    name, formula = "density dependence", "N(t-1)*exp(rate - crowding*N(t-{lag}))"

    def fit(self, x: np.ndarray, growth: np.ndarray) -> np.ndarray:
        scale = x.max() or 1.0  # squares of the counts themselves could overflow
        centred = (x - x.mean()) / scale
        variation = centred @ centred
        crowding = max(0.0, -(centred @ growth) / variation / scale) if variation > 1e-20 else 0.0
        return np.array([growth.mean() + crowding * x.mean(), crowding])

    def predict(self, coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
        return coefficients[0] - coefficients[1] * x

    def jacobian(self, coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
        return np.column_stack([np.ones(len(x)), -x])

    def parameters(self, coefficients: np.ndarray, spread: np.ndarray) -> dict[str, Triple]:
        return {
            "rate": _wald(coefficients, spread, 0),
            "crowding": _wald(coefficients, spread, 1, floor=0),
            "capacity": _fieller(coefficients, spread),
        }


class DelayedDensityDependence(DensityDependence):
    name, delayed = "delayed density dependence", True


class DelayedRecurrence(Family):
    """The pigeon recurrence, with neither coefficient negative."""

    name, formula = "delayed recurrence", "survival*N(t-1) + recruitment*N(t-{lag})"
    delayed = True

    def input(self, previous: np.ndarray, lagged: np.ndarray) -> np.ndarray:
        return lagged / previous

    def fit(self, x: np.ndarray, growth: np.ndarray) -> np.ndarray:
        # Written as size * (1 - w + w * x / scale), the best size is a mean: only w is searched.
        scale = math.exp(np.log(x[x > 0]).mean()) if x.any() else 1.0
        relative = x / scale
        change = relative - 1

        def residuals(weight: float) -> np.ndarray:
            return growth - np.log(1 - weight + weight * relative)

        @cache
        def slope(weight: float) -> float:
            mixture = 1 - weight + weight * relative
            errors = growth - np.log(mixture)
            return (errors.sum() / len(x) - errors) @ (change / mixture)

        minima = [
            optimize.brentq(slope, low, high, xtol=1e-13, disp=False)
            for low, high in pairwise(_WEIGHTS)
            if slope(low) < 0 <= slope(high)
        ]
        edges = [_WEIGHTS[0]] * int(slope(0) >= 0) + [_WEIGHTS[-1]] * int(slope(_WEIGHTS[-1]) < 0)
        weight, *others = edges + minima or [0]
        if others:
            weight = min(weight, *others, key=lambda w: residuals(w).var())
        return np.exp(residuals(weight).mean()) * np.array([1 - weight, weight / scale])

    def predict(self, coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
        return np.log(coefficients[0] + coefficients[1] * x)

    def jacobian(self, coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
        factor = coefficients[0] + coefficients[1] * x
        return np.column_stack([1 / factor, x / factor])

    def parameters(self, coefficients: np.ndarray, spread: np.ndarray) -> dict[str, Triple]:
        return {
            "survival": _wald(coefficients, spread, 0, floor=0),
            "recruitment": _wald(coefficients, spread, 1, floor=0),
        }


# The simplest first, which is the order that settles a tie.
FAMILIES: tuple[Model, ...] = (
    SameAsLast(),
    Exponential(),
    DensityDependence(),
    Gompertz(),
    DelayedRecurrence(),
    DelayedDensityDependence(),
    DelayedGompertz(),
)


def _wald(values: np.ndarray, spread: np.ndarray, index: int, floor: float = -math.inf) -> Triple:
    value, margin = values[index], np.sqrt(spread[index, index])
    return value, max(floor, value - margin), value + margin


def _fieller(coefficients: np.ndarray, spread: np.ndarray) -> Triple:
    """Fieller's interval for rate / crowding. It has no upper limit if crowding may be 0."""
    rate, crowding = coefficients
    if not (rate > 0 and crowding > 0):
        return math.nan, 0.0, math.inf
    # The multiples m of the estimate that are not rejected have a m^2 - 2 b m + c <= 0.
    (var_rate, covariance), (_, var_crowding) = spread / np.outer(coefficients, coefficients)
    a, b, c = 1 - var_crowding, 1 - covariance, 1 - var_rate
    root = np.sqrt(max(b * b - a * c, 0))
    low = c / (b + root) if c > 0 else 0.0
    high = (b + root) / a if a > 0 else math.inf
    return rate / crowding, low * rate / crowding, high * rate / crowding
