import itertools

import numpy as np
import pytest

from delaypop.papers.lewis import experiments
from delaypop.papers.lewis.explorer import EXPLORER
from delaypop.papers.lewis.model import Gull, Whale


def test_the_travelling_wave_loses_only_what_dies():
    wave = experiments.travelling_wave(0.15)
    totals = wave.sum() / wave[0].sum()
    np.testing.assert_allclose(totals, np.exp(-0.15 * wave.columns), rtol=1e-4)
    assert (wave.idxmax() - wave[0].idxmax()).tolist() == pytest.approx(list(wave.columns))


def test_the_worst_error_rises_towards_100_per_cent():
    errors = experiments.fission_errors()
    assert errors.is_monotonic_increasing
    assert 99 < errors.iloc[-1] < 100


def test_zero_leads_exactly_when_a_female_does_not_replace_herself():
    roots = experiments.real_roots_by_fecundity()
    assert ((roots["potential"] < 0) == (roots.index < 1)).all()
    np.testing.assert_allclose(roots["rightmost"], roots["potential"].clip(lower=0), atol=1e-9)


def test_only_the_consistent_start_declines_at_the_biotic_potential():
    runs = experiments.extra_root_runs()
    np.testing.assert_allclose(runs["continuous"], 1)
    rate = experiments.late_rate(runs["consistent"], 10)
    assert rate == pytest.approx(experiments.DECLINING.biotic_potential(), rel=1e-3)


def test_a_cohorts_first_calves_come_when_the_drawings_say():
    births = experiments.whale_cohorts()
    first = (births > 0).idxmax()
    # The founders are born a month before time 0.
    assert (12 * first + 1).tolist() == pytest.approx([72 + 11, 72 + 1 + 11, 72 + 12 + 11])
    assert births.loc[first[8], 8] == pytest.approx(0.5 * 0.96 / 2)


def test_the_elasticities_to_the_delays_add_up_to_minus_one():
    table = experiments.whale_elasticities()
    delays = table["parameter"].map(str).str.startswith("T")
    assert table.loc[delays, "elasticity"].sum() == pytest.approx(-1)


def test_the_gulls_period_lies_between_three_and_four_years():
    periods = 2 * np.pi / np.angle(experiments.gull_roots()["complex"])
    assert 3 < periods.min() < periods.max() < 4


def test_the_envelopes_touch_every_year():
    nesting = experiments.gull_run(experiments.seasonal_history).nesting.iloc[:-1]
    by_year = nesting.groupby(np.floor(nesting.index))
    for _, year in by_year:
        assert (year["actual"] / year["upper"]).max() == pytest.approx(1, abs=1e-4)
        assert (year["actual"] / year["lower"]).min() == pytest.approx(1, abs=1e-4)


def test_with_drifting_seasons_every_curve_that_keeps_touching_also_crosses():
    # One that keeps touching passes through one date of all three years, which fixes it.
    times = np.arange(-600, 0) / 200
    nesting = experiments.drifting_history(times)
    modes = Gull().roots ** times[:, None]
    for date in range(200):
        curve = (modes @ np.linalg.solve(modes[date::200], nesting[date::200])).real
        assert (curve - nesting).min() < -0.01 and (curve - nesting).max() > 0.01


def test_without_seasons_the_bounds_close_on_the_adults():
    adults = experiments.gull_run(experiments.smooth_history).adults
    np.testing.assert_allclose(adults.div(adults["actual"], axis=0), 1, rtol=1e-6)


@pytest.mark.parametrize("history", [experiments.seasonal_history, lambda t: 1.5 + np.sin(4.1 * t)])
def test_the_delayed_bounds_enclose_the_adults(history):
    adults = experiments.gull_run(history).adults
    assert (adults["lower"] < adults["actual"]).all()
    assert (adults["actual"] < adults["upper"]).all()


@pytest.mark.parametrize("gull", [Gull(), Gull(0.05, 0.1), Gull(2, 0.4)])
def test_the_undelayed_bound_is_the_adults_of_three_years_later(gull):
    growth = gull.roots[0].real
    expected = growth**3, gull.recruits / gull.fledglings * growth ** (1 / 6)
    assert experiments.undelayed_bound(gull) == pytest.approx(expected)


def test_sharing_delays_beats_rounding_them():
    costs = experiments.matrix_costs()
    assert costs.loc[1].tolist() == pytest.approx([73 + 1 + 11 + 7, 0, 92, 0], abs=1e-6)
    coarse = costs.iloc[1:].abs()
    assert (coarse["error, rounded"] > 100 * coarse["error, shared"]).all()


def test_spreading_maturity_speeds_growth():
    assert experiments.spread_maturity(0) == pytest.approx(Whale().simple.biotic_potential())
    assert experiments.spread_maturity(2) > experiments.spread_maturity(0)


def test_every_position_of_the_explorer_can_be_drawn_on_a_log_scale():
    for position in itertools.product(*(slider.values for slider in EXPLORER.sliders)):
        curves = np.array(list(EXPLORER.view(*position).curves.values()))
        assert curves.shape == (2, len(EXPLORER.x))
        assert (curves > 0).all()


def test_the_explorers_run_settles_on_its_approximation():
    run, trend = EXPLORER.view(3, 0.4, 0.1).curves.values()
    assert run[-1] == pytest.approx(trend[-1])


def test_fecundity_prolongs_the_echo_and_deaths_hardly_change_it():
    def persistence(*values):
        roots = np.abs(Gull(*values).roots)
        return roots[1] / roots[0]

    assert persistence(3.2, 0.1) > 1.5 * persistence(0.2, 0.1)
    assert persistence(0.8, 0.8) == pytest.approx(persistence(0.8, 0.05), rel=0.05)
