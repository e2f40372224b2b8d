import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from delaypop import Recurrence
from delaypop.models.fitting import rank_models
from tests.benchmarks.coverage import TRUTHS, measure


def simulate(name, length=100):
    return TRUTHS[name].simulate(length, np.random.default_rng(1))


def limits(interval):
    return [interval.estimate, interval.low, interval.high]


def test_the_exact_pigeon_series_gives_its_own_rule():
    ranking = rank_models(Recurrence("P(t-1) + P(t-6)").run([1] * 6, until=60))
    assert ranking.contenders == [ranking.best]
    assert ranking.best.plausible_lags == (6,)
    for interval in ranking.best.parameters.values():
        assert limits(interval) == pytest.approx([1, 1, 1], abs=1e-5)


@pytest.mark.parametrize(("factor", "name"), [(1, "same as last time"), (1.3, "exponential")])
def test_of_models_that_are_all_exact_the_simplest_wins(factor, name):
    ranking = rank_models(pd.Series(7 * factor ** np.arange(40)))
    assert ranking.best.name == name
    assert not ranking.delay_helps


def test_exponential_growth_matches_scipys_t_interval():
    counts = simulate("exponential")
    growth = np.diff(np.log(counts))
    expected = np.exp([growth.mean(), *stats.ttest_1samp(growth, 0).confidence_interval()])
    model = rank_models(counts, max_lag=4)["exponential"]
    assert limits(model.parameters["growth_factor"]) == pytest.approx(expected)


def test_density_dependence_matches_scipys_regression():
    counts = simulate("Ricker, no delay").to_numpy()
    line = stats.linregress(counts[:-1], np.diff(np.log(counts)))
    margin = stats.t.isf(0.025, len(counts) - 3) * line.stderr
    model = rank_models(pd.Series(counts), max_lag=1)["density dependence"]
    expected = -line.slope + margin * np.array([0, -1, 1])
    assert limits(model.parameters["crowding"]) == pytest.approx(expected)
    assert model.parameters["capacity"].estimate == pytest.approx(-line.intercept / line.slope)


def test_the_recurrence_matches_scipys_curve_fit():
    counts = simulate("recurrence, lag 6").to_numpy()
    values, covariance = optimize.curve_fit(
        lambda _, s, r: np.log(s * counts[5:-1] + r * counts[:-6]), None, np.log(counts[6:])
    )
    margins = stats.t.isf(0.025, len(counts) - 8) * np.sqrt(np.diag(covariance))
    model = rank_models(pd.Series(counts), max_lag=6)["delayed recurrence"]
    for interval, value, margin in zip(model.parameters.values(), values, margins, strict=True):
        assert limits(interval) == pytest.approx([value, value - margin, value + margin], rel=1e-4)


def test_each_rule_runs_as_a_recurrence_and_gives_the_forecast():
    counts = simulate("Ricker, lag 3")
    for model in rank_models(counts, max_lag=5).models:
        if model.counting_error and model.counting_error.estimate:
            continue  # its forecast starts from its estimate of the true size
        values = {name: p.estimate for name, p in model.parameters.items() if name in model.rule}
        run = Recurrence(model.rule, values).run(counts, until=len(counts))
        assert run.iloc[-1] == pytest.approx(model.forecast.estimate)


def test_a_forecast_never_sees_its_own_count_or_later_ones():
    counts = simulate("Ricker, lag 3")
    changed = counts * np.where(counts.index >= 70, 3, 1)
    before, after = (rank_models(series, max_lag=5) for series in (counts, changed))
    for model in before.models:
        forecasts = [r[model.name].held_out.drop(columns="count").loc[:70] for r in (before, after)]
        pd.testing.assert_frame_equal(*forecasts)


def test_a_gap_is_not_closed_up():
    counts = pd.Series(1.1 ** np.arange(40)).drop(range(20, 25))
    ranking = rank_models(counts)
    assert ranking["exponential"].parameters["growth_factor"].estimate == pytest.approx(1.1)
    assert ranking.best.error == 0
    assert "20 to 24" in ranking.warnings[0]


@pytest.mark.parametrize("scale", [1e-6, 1e12])
def test_the_unit_of_the_counts_does_not_matter(scale):
    counts = simulate("Ricker, lag 3")
    plain, scaled = (rank_models(counts * factor, max_lag=5).best for factor in (1, scale))
    assert scaled.error == pytest.approx(plain.error)
    expected = scale * np.array(limits(plain.parameters["capacity"]))
    assert limits(scaled.parameters["capacity"]) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["recurrence, lag 6", "Ricker, lag 3"])
def test_the_true_lag_is_recovered_and_the_intervals_cover(name):
    shares = measure(TRUTHS[name], length=120, repeats=50, max_lag=7)
    lowest = stats.binom.ppf(0.005, 50, 0.95) / 50
    assert min(shares[["lag found", "delay helps"]]) >= 0.85
    assert min(shares[["lag plausible", "parameters", "next count"]]) >= lowest
    assert min(shares[["parameters", "next count"]]) < 1  # or they would be too wide


@pytest.mark.parametrize("name", ["random walk", "exponential", "Ricker, no delay"])
def test_a_delay_is_seldom_claimed_where_there_is_none(name):
    shares = measure(TRUTHS[name], length=60, repeats=60, max_lag=4)
    assert max(shares[["delay helps", "ruled out"]]) <= stats.binom.ppf(0.995, 60, 0.05) / 60


@pytest.mark.parametrize("time", [0, 30, 99])
def test_a_wild_count_is_named(time):
    counts = simulate("Ricker, no delay")
    assert not rank_models(counts, max_lag=1).warnings
    counts[time] *= 100
    outliers = [w for w in rank_models(counts, max_lag=1).warnings if "outlier" in w]
    assert [warning.split(",")[0] for warning in outliers] == [f"the count at {time}"]


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        ([1, 2, 3], {}, "6 counts"),
        ([0] * 20, {}, "--offset"),
        ([1, 2, -3, 4, 5, 6], {}, "at 2 is negative"),
        ([1] * 20, {"max_lag": 18}, "leaves 2 counts"),
        ([1] * 20, {"max_lag": 10**9}, "from 1 to 200"),
        ([1] * 20, {"max_lag": 0}, "from 1 to 200"),
        ([1] * 20, {"level": 95}, "--level"),
    ],
)
def test_bad_input(counts, options, message):
    with pytest.raises(ValueError, match=message):
        rank_models(pd.Series(counts), **options)
