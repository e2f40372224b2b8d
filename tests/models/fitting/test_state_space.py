from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from delaypop.models.fitting import rank_models
from delaypop.models.fitting.counts import Counts
from delaypop.models.fitting.families import DelayedGompertz, Gompertz
from delaypop.models.fitting.state_space import StateSpace
from tests.benchmarks.coverage import TRUTHS, measure


def miscounted(name, length, error=0.2):
    return replace(TRUTHS[name], counting_error=error).simulate(length, np.random.default_rng(3))


def kalman(logs, lag, rate, direct, delayed, shock, error):
    """The textbook filter from a vague start: the forecast errors and their variances."""
    step = np.eye(lag, k=-1)
    step[0, 0] += 1 - direct
    step[0, -1] -= delayed
    state, spread, found = logs[:lag][::-1], error**2 * np.eye(lag), []
    for count in logs[lag:]:
        state, spread = step @ state + rate * np.eye(lag)[0], step @ spread @ step.T
        spread[0, 0] += shock**2
        miss, variance = count - state[0], spread[0, 0] + error**2
        gain = spread[0] / variance
        state, spread = state + gain * miss, spread - variance * np.outer(gain, gain)
        found.append((miss, variance))
    return np.array(found).T


@pytest.mark.parametrize(
    ("name", "lag"), [("Gompertz, no delay", 1), ("lynx-like cycle", 2), ("Gompertz, lag 4", 4)]
)
def test_the_fit_is_that_of_a_kalman_filter(name, lag):
    series = miscounted(name, 150, 0.15)
    counts, logs = Counts.of(series, int), np.log(series.to_numpy())
    family = DelayedGompertz() if lag > 1 else Gompertz()
    fit = StateSpace.of(family, lag, counts, counts.targets(lag))

    def run(x):
        return kalman(logs, lag, x[0], x[1], x[2] * (lag > 1), *x[3:])

    def deviance(x):
        misses, variances = run(x)
        return (misses**2 / variances + np.log(variances)).sum()

    found = fit.parameters(1)
    sizes = np.array([fit.noise, fit.counting_error(0.95).estimate])
    ours = [*(found.get(key, [0])[0] for key in ("rate", "direct", "delayed"))]
    ours += list(sizes * np.sqrt(fit.freedom / len(fit.growth)))
    assert fit.growth - fit.predictions(fit, slice(0, 150)) == pytest.approx(run(ours)[0], abs=1e-9)
    assert deviance(ours) - optimize.minimize(deviance, ours).fun < 0.02


def test_the_counting_error_is_recovered():
    ranking = rank_models(miscounted("lynx-like cycle", 1500), max_lag=3)
    error = ranking.counting_error
    assert 0.18 < error.low < 0.2 < error.high < 0.22
    assert ranking.errors_told_apart and ranking.best.lag == 2
    assert ranking.best.noise == pytest.approx(0.1, abs=0.015)


def test_a_short_series_says_that_it_cannot_tell_errors_from_shocks():
    ranking = rank_models(miscounted("Gompertz, no delay", 20, 0.05))
    assert any("too short to tell errors" in warning for warning in ranking.warnings)
    assert rank_models(pd.Series([3.0, 5, 4, 8, 9, 7, 12])).counting_error is None


def test_counts_across_a_gap_are_not_neighbours():
    series = miscounted("lynx-like cycle", 60)

    def squares(gap):
        counts = Counts.of(series.set_axis(series.index + gap * (series.index >= 30)), int)
        return StateSpace.of(DelayedGompertz(), 2, counts, counts.targets(2)).squares

    assert squares(5) == pytest.approx(squares(500)) and squares(5) != pytest.approx(squares(0))


@pytest.mark.parametrize(
    ("name", "length", "helps"), [("exponential", 120, False), ("Ricker, lag 3", 40, True)]
)
def test_counting_errors_neither_fake_a_delay_nor_hide_one(name, length, helps):
    shares = measure(replace(TRUTHS[name], counting_error=0.2), length, repeats=30, max_lag=4)
    assert shares["delay helps"] > 0.65 if helps else shares["delay helps"] < 0.2
