"""Fit growth models to counts, and rank them by forecasts of times that they have not seen."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from delaypop.models.fitting import estimates
from delaypop.models.fitting.counts import Counts
from delaypop.models.fitting.estimates import RESOLUTION, Interval, Regression, closest
from delaypop.models.fitting.families import FAMILIES, DelayedRecurrence, Family

_MAX_REFITS = 12
_REFITS_WHEN_LONG = 4  # past _LONG times, more data hardly move the estimates
_LONG = 2_000
_FEWEST_FOR_A_TEST = 8


@dataclass(frozen=True, eq=False)
class FittedModel:
    """One model's estimates from the whole series, and its record on the held-out times.

    - `name`: Such as ``delayed recurrence``.
    - `rule`: The model for the median of N(t), as a `Recurrence` would take it.
    - `lag`: The lag that fits best. None for a model without a delay.
    - `plausible_lags`: The lags that the data do not reject.
    - `parameters`: The estimates, with confidence intervals.
    - `noise`: The standard deviation of log growth about the model.
    - `error`: The mean absolute error of the held-out forecasts, in natural logarithms.
    - `skill`: The share of the error of "same as last time" that the model removes.
    - `coverage`: The share of held-out counts that fell within their prediction intervals.
    - `error_by_lag`: What `error` would be with the lag fixed in advance.
    - `forecast`: The count one step after the last, with its prediction interval, if the counts
      that it needs are there.
    - `held_out`: The ``count``, ``forecast``, ``low`` and ``high`` at each held-out time.
    - `worse_than_best`: Whether the held-out counts rule the model out in favour of the best.
    """

    name: str
    rule: str
    lag: int | None
    plausible_lags: tuple[int, ...]
    parameters: Mapping[str, Interval]
    noise: float
    error: float
    skill: float | None
    coverage: float
    error_by_lag: Mapping[int, float]
    forecast: Interval | None
    held_out: pd.DataFrame
    worse_than_best: bool

    def __str__(self) -> str:
        return self.name + (f" (lag {self.lag})" if self.lag else "")


@dataclass(frozen=True, eq=False)
class ModelRanking:
    """The models, from the best forecaster to the worst. Index it by name to get one.

    `counts` and each model's `held_out` are indexed by step, and `label` names a step.
    """

    models: tuple[FittedModel, ...]
    counts: pd.Series
    label: Callable[[int], Any]
    max_lag: int
    level: float
    warnings: tuple[str, ...]

    @property
    def best(self) -> FittedModel:
        """The model with the least error on the held-out times."""
        return self.models[0]

    @property
    def contenders(self) -> list[FittedModel]:
        """The models that the data cannot tell from the best, the simplest first."""
        return sorted((m for m in self.models if not m.worse_than_best), key=_complexity)

    @property
    def delay_helps(self) -> bool:
        """Whether the held-out counts rule out every model without a delay."""
        return all(model.lag for model in self.contenders)

    @property
    def verdict(self) -> str:
        """What the ranking does and does not show, in words."""
        rivals = [str(model) for model in self.contenders if model is not self.best]
        text = f"The best forecasts come from {self.best}"
        if rivals:
            listed = " or ".join(filter(None, [", ".join(rivals[:-1]), rivals[-1]]))
            text += f", but the data cannot tell it apart from {listed}."
        else:
            text += ", and the held-out counts rule out every other model."
        if self.max_lag == 1:
            return f"{text} No delay was tried."
        if not self.delay_helps:
            return f"{text} There is no evidence that a delay helps the forecast."
        if len(lags := self.best.plausible_lags) > 1:
            return f"{text} A delay helps, but the lag may be any of {', '.join(map(str, lags))}."
        return f"{text} A delay helps the forecast."

    def __getitem__(self, name: str) -> FittedModel:
        return {model.name: model for model in self.models}[name]


def rank_models(
    counts: pd.Series,
    *,
    max_lag: int | None = None,
    level: float = 0.95,
    label: Callable[[int], Any] = int,
) -> ModelRanking:
    """Fit each model to `counts`, a Series indexed by whole-number times, and rank them.

    The last two thirds of the series are forecast one step ahead. The parameters and the lag behind
    each forecast come from earlier counts alone. `level` is that of every interval and test.

    >>> from delaypop import Recurrence
    >>> pigeons = Recurrence("P(t-1) + P(t-6)").run([1] * 6, until=60)
    >>> print(rank_models(pigeons).best)
    delayed recurrence (lag 6)
    """
    if not (isinstance(level, float) and 0.5 <= level < 1):
        raise ValueError(f"--level must be at least 0.5 and below 1, not {level!r}")
    data = Counts.of(counts, label)
    longest = data.longest_lag(max_lag)
    targets = data.targets(longest)
    families = [family for family in FAMILIES if longest > 1 or not family.delayed]
    # An interval may overflow where the data set no limit, and is then reported as having none.
    with np.errstate(all="ignore"):
        assessed = [_assess(family, data, targets, longest, level) for family in families]
    baseline = assessed[0][0].error
    assessed.sort(key=lambda pair: round(pair[0].error / RESOLUTION / 100))
    best, best_errors = assessed[0]
    alpha = (1 - level) / (len(families) - 1)  # any of the others might have come first
    models = tuple(
        replace(
            model,
            skill=1 - model.error / baseline if baseline else None,
            worse_than_best=_is_positive(
                _shortfall(errors, best_errors, _complexity(model) < _complexity(best)), alpha
            ),
        )
        for model, errors in assessed
    )
    warnings = (*data.warnings(), *_cautions(models, longest, level))
    series = pd.Series(data.values, data.times, name=counts.name)
    return ModelRanking(models, series, label, longest, level, warnings)


def _assess(
    family: Family, data: Counts, targets: np.ndarray, longest: int, level: float
) -> tuple[FittedModel, np.ndarray]:
    """The model, not yet compared with the others, and its held-out errors."""
    lags = range(2, longest + 1) if family.delayed else [1]
    fits = [Regression.of(family, lag, data, targets) for lag in lags]
    growth, margin, error_by_lag = _roll_forward(fits, level)
    held_out = targets[-len(growth) :]
    errors = _cleaned(data.growth(held_out) - growth)
    if not np.isfinite(errors).all():
        raise RuntimeError(f"the counts span too many powers of ten to fit {family.name}")
    if not family.delayed:  # these need not give up the first counts to a long lag
        fits = [Regression.of(family, 1, data, data.targets(1))]
    best = closest(fits)
    limits = {"forecast": growth, "low": growth - margin, "high": growth + margin}
    columns = {name: data.values[held_out - 1] * np.exp(g) for name, g in limits.items()}
    model = FittedModel(
        name=family.name,
        rule=family.formula.format(lag=best.lag),
        lag=best.lag if family.delayed else None,
        plausible_lags=estimates.plausible_lags(fits, level) if family.delayed else (),
        parameters=estimates.parameter_intervals(fits, level),
        noise=math.sqrt(best.variance) if best.variance > RESOLUTION**2 else 0.0,
        error=float(abs(errors).mean()),
        skill=None,
        coverage=float((abs(errors) <= margin).mean()),
        error_by_lag=error_by_lag if family.delayed else {},
        forecast=_next_count(best, data, level),
        held_out=pd.DataFrame({"count": data.values[held_out], **columns}, data.times[held_out]),
        worse_than_best=False,
    )
    return model, errors


def _roll_forward(
    fits: Sequence[Regression], level: float
) -> tuple[np.ndarray, np.ndarray, dict[int, float]]:
    """Held-out forecasts of log growth, their margins, and each fixed lag's error."""
    size = len(fits[0].growth)
    first = max(3, (size + 2) // 3)
    refits = min(size - first, _MAX_REFITS if size <= _LONG else _REFITS_WHEN_LONG)
    forecasts, totals = [], dict.fromkeys((fit.lag for fit in fits), 0.0)
    for start, end in pairwise(first + (size - first) * i // refits for i in range(refits + 1)):
        trained = [fit.before(start) for fit in fits]
        chosen = closest(trained)
        for fit, past in zip(fits, trained, strict=True):
            x, growth = fit.x[start:end], fit.growth[start:end]
            errors = _cleaned(growth - fit.family.predict(past.coefficients, x))
            totals[fit.lag] += abs(errors).sum()
            if past is chosen:
                forecasts.append(past.forecast(x, level))
    growth, margin = np.concatenate(forecasts, axis=1)
    return growth, margin, {lag: float(total / len(growth)) for lag, total in totals.items()}


def _cleaned(errors: np.ndarray) -> np.ndarray:
    return np.where(abs(errors) < RESOLUTION, 0, errors)


def _next_count(fit: Regression, data: Counts, level: float) -> Interval | None:
    last, needed = data.values[-1:], data.times == data.times[-1] + 1 - fit.lag
    if not (last[0] and needed.any()):
        return None
    (growth,), (margin,) = fit.forecast(fit.family.input(last, data.values[needed]), level)
    return Interval._of(*last * np.exp([growth, growth - margin, growth + margin]))


def _complexity(model: FittedModel) -> int:
    return [family.name for family in FAMILIES].index(model.name)


def _shortfall(errors: np.ndarray, best: np.ndarray, simpler: bool) -> np.ndarray:
    """At each time, evidence that a model lacks something that the best one has.

    The best model pays for estimating its extra parameters, which hides a real gain over a simpler
    one. So a simpler model is asked whether a shift toward the best forecast would cut its error.
    """
    return np.sign(errors) * (errors - best) if simpler else abs(errors) - abs(best)


def _is_positive(excess: np.ndarray, alpha: float) -> bool:
    """A one-sided t test that the mean is above 0."""
    size, mean = len(excess), excess.mean()
    if size < _FEWEST_FOR_A_TEST or mean <= 100 * RESOLUTION:
        return False
    centred = excess / mean - 1
    # A poor model errs in runs, which makes its forecasts fewer than they seem (Newey and West).
    reach = int(size ** (1 / 3))
    runs = sum(2 * (1 - k / (reach + 1)) * centred[k:] @ centred[:-k] for k in range(1, reach + 1))
    variance = (centred @ centred + max(runs, 0)) / (size - 1)
    return bool(stats.t.isf(alpha, size - 1) * math.sqrt(variance / size) < 1)


def _cautions(models: Sequence[FittedModel], longest: int, level: float) -> list[str]:
    best, size = models[0], len(models[0].held_out)
    cautions = []
    if size < _FEWEST_FOR_A_TEST:
        cautions.append(
            f"the series is short: {size} held-out forecasts are too few to tell the models apart"
        )
    if best.lag == longest and all(m.lag or m.worse_than_best for m in models):
        cautions.append(f"the best lag, {longest}, is the longest that was tried: raise --max-lag")
    if best.name == DelayedRecurrence.name and best.lag in (2, 3):
        cautions.append(
            "a recurrence with so short a lag averages recent counts, which also helps if they "
            "have counting errors: it need not mean a delay in the population"
        )
    if stats.binom.cdf(round(best.coverage * size), size, level) < 0.01:
        cautions.append(
            f"the {level:.0%} intervals of the best model held only {best.coverage:.0%} of the "
            "held-out counts: the model misses something, and its intervals are too narrow"
        )
    return cautions
