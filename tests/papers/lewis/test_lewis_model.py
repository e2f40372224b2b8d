import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from delaypop.papers.lewis.model import Fission, Gull, Insect, Vertebrate, Whale

quick = settings(max_examples=20, deadline=None, derandomize=True)


@pytest.mark.parametrize(
    ("form", "tolerance"),
    [("delay_equation", 1e-7), ("renewal", 1e-4), ("leslie", 0.01), ("von_foerster", 0.08)],
)
def test_each_classical_form_follows_the_closed_form(form, tolerance):
    np.testing.assert_allclose(getattr(Insect(), form)(4, 128), Insect().exact(4, 128), tolerance)


def test_the_malthusian_form_is_the_asymptote():
    assert Insect().malthus(16, 1).iloc[-1] == pytest.approx(Insect().exact(16, 1).iloc[-1])


def test_even_fission_has_bounds_in_closed_form():
    peak = 2 / (math.e * math.log(2))
    assert Fission(synchrony=1, resting=3).bounds() == pytest.approx((1, peak))
    integrated = Fission(synchrony=1).integrated_bounds()
    assert integrated == pytest.approx(np.array([0.5, 1]) / math.log(2), rel=1e-3)


def test_the_rate_of_fission_is_the_slope_of_the_population():
    cells, times = Fission(interval=7, synchrony=3), np.linspace(0.5, 30, 40)
    slope = (cells.population(times + 1e-6) - cells.population(times - 1e-6)) / 2e-6
    np.testing.assert_allclose(cells.fission_rate(times), slope, atol=1e-7)


@quick
@given(st.floats(0.02, 2), st.floats(0.5, 6), st.floats(1, 10), st.floats(0, 0.3))
def test_the_vertebrate_has_its_potential_and_one_extra_real_root(k, maturity, span, death):
    animal = Vertebrate(k, maturity, span, death)
    rate = animal.biotic_potential()
    assert animal.model.rightmost_root() == pytest.approx(max(rate, -death), abs=1e-6)
    times = np.linspace(2, 12, 6)
    females = animal.solve(times, lambda t: math.exp(rate * t))
    np.testing.assert_allclose(females, np.exp(rate * times), rtol=1e-5, atol=1e-8)


def test_an_inconsistent_start_settles_at_the_predicted_level():
    animal = Vertebrate(birth_rate=0.08, death_rate=0)
    gap = 2 - animal.productive_females(lambda _: 1)
    run = animal.model.solve({"N": 1}, [0, 400], initial={"N": 2})
    assert run["N"].iloc[-1] == pytest.approx(gap / (1 - 0.08 * 8))


def test_the_full_whale_agrees_with_lotkas_equation():
    whale, months = Whale(), 12 * 400
    first, later, daughters = np.zeros((3, months + 100))
    first[6 * 12 + 12] = 0.5 * 0.96
    for month in range(months):
        first[month + 12] += first[month] * 0.5 * 0.96
        later[month + 1] += later[month] * 0.8 * 0.997
        calving = (0.5 * first[month] + 0.2 * later[month]) * 0.96
        daughters[month + 11] += calving / 2
        later[month + 11 + 7] += calving * 0.97
    rate = whale.with_first_pregnancy.biotic_potential()
    assert daughters @ np.exp(-rate * np.arange(len(daughters)) / 12) == pytest.approx(1)
    matrix = whale.with_first_pregnancy.to_matrix()
    assert matrix.net_reproductive_rate == pytest.approx(daughters.sum(), rel=1e-5)


@quick
@given(st.floats(0.01, 10), st.floats(0, 1), st.integers(1, 8))
def test_the_gulls_three_descriptions_agree(fledglings, death_rate, maturity):
    gull = Gull(fledglings, death_rate, maturity)
    assert math.exp(gull.biotic_potential()) == pytest.approx(gull.roots[0])
    np.testing.assert_allclose(np.poly(gull.leslie().matrix), np.poly(gull.roots), atol=1e-9)
    negative = (gull.roots.imag == 0) & (gull.roots.real < 0)
    assert negative.sum() == (maturity % 2 == 0)


@pytest.mark.parametrize(("fledglings", "found"), [(0.4, False), (5, True)])
def test_finite_matrices_approach_the_complex_pair_only_outside_the_ring(fledglings, found):
    gull = Gull(fledglings)
    distance = np.abs(gull.leslie(80, pooled=False).eigenvalues - gull.roots[1]).min()
    assert (abs(gull.roots[1]) > gull.survival) == (distance < 1e-3) == found


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Insect(), {"egg_stage": 0}),
        (Fission(), {"synchrony": 0.5}),
        (Vertebrate(), {"death_rate": -1}),
        (Whale(), {"conception": 1.5}),
        (Gull(), {"maturity": 2.5}),
        (Gull(), {"fledglings": math.nan}),
    ],
)
def test_impossible_values_are_refused_by_name(model, change):
    with pytest.raises(ValueError, match=next(iter(change))):
        replace(model, **change)


def test_von_foersters_grid_makes_the_egg_stage_a_gamma_delay():
    insect, cells = Insect(), 3
    adults = insect.von_foerster(40, cells)
    rate = np.log(adults.iloc[-1] / adults.iloc[-2]) / adults.index[1]
    assert rate == pytest.approx(insect.egg_rate / (1 + rate * insect.egg_stage / cells) ** cells)


def test_an_envelope_reads_only_the_three_years_that_fill_the_lines():
    def history(times):
        return np.where((times >= -3) & (times <= 0), np.exp(Gull().biotic_potential() * times), 9)

    assert [curve.level for curve in Gull().envelopes(history)] == pytest.approx([1, 1])


def test_a_season_of_the_whole_year_is_the_papers_whale():
    expected = Whale().with_ovulation.biotic_potential()
    assert Whale().seasonal(12).biotic_potential() == pytest.approx(expected)


def test_a_seasonal_whale_grows_as_a_monthly_simulation_does():
    w, ovulating = Whale(), np.zeros(12 * 2001 + 100)
    ovulating[0] = 1
    for month in range(12 * 2001):
        conceiving = ovulating[month] * 0.6 * (month % 12 < 4)
        calves = conceiving * w.gestation_survival
        ovulating[month + 1] += (ovulating[month] - conceiving) * w.ovulation_survival
        ovulating[month + 18] += calves * w.lactation_survival
        ovulating[month + 84] += calves / 2 * w.juvenile_survival * w.ovulation_survival
    growth = np.log(ovulating[12 * 2000] / ovulating[12 * 1990]) / 10
    assert w.seasonal(4).biotic_potential() == pytest.approx(growth, rel=1e-4)
