import math

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import brentq
from scipy.special import lambertw

from delaypop import DelayModel, Gamma
from tests.benchmarks.peers import ring

HUTCHINSON = DelayModel({"N": "r*N*(1 - N(t - tau)/K)"}, {"r": 1.8, "K": 50, "tau": 1})
BLOWFLIES = DelayModel({"N": "p*N(t - T)*exp(-N(t - T)) - d*N"}, {"p": 8, "d": 0.2, "T": 15})
r, K, tau, s = sp.symbols("r K tau s")


def test_the_linearisation_keeps_delayed_terms_apart():
    assert HUTCHINSON.linearisation({"N": "K"}) == {0: sp.Matrix([0]), tau: sp.Matrix([-r])}
    assert HUTCHINSON.characteristic({"N": "K"}) == s + r * sp.exp(-s * tau)
    assert HUTCHINSON.characteristic({"N": 0}) == s - r


def test_roots_of_a_system_are_zeros_of_its_characteristic_function():
    values = {"a": 0.3, "d": 0.1, "T1": 1, "T2": 2.5}
    model = DelayModel({"x": "a*exp(-d*T1)*y(t - T1) - d*x", "y": "-x(t - T1 - T2)"}, values)
    function = sp.lambdify(s, model.characteristic().subs(values))
    roots = model.roots(min_real=-1.5)
    assert len(roots) > 2
    assert np.abs(function(roots) / roots**2).max() < 1e-13


def test_the_rightmost_root_predicts_the_simulation():
    model = HUTCHINSON.with_parameters(r=1.2)
    root = model.rightmost_root({"N": 50})
    period = 2 * np.pi / root.imag
    gap = model.solve({"N": 50.001}, [0, 10, 10 + period], rtol=1e-13)["N"].to_numpy() - 50
    assert gap[2] / gap[1] == pytest.approx(np.exp(root.real * period), rel=1e-3)


def test_a_chart_agrees_with_lambert_w_in_every_cell():
    a, b = np.linspace(-3, 2, 21), np.linspace(-4, 3, 16)
    model = DelayModel({"x": "a*x + b*x(t - 2)"}, {"a": 0, "b": 0})
    chart = model.stability_chart({"a": a, "b": b})
    expected = a + lambertw(2 * b[:, None] * np.exp(-2 * a)) / 2
    assert (chart.x_name, chart.y_name) == ("a", "b")
    assert chart.rightmost == pytest.approx(expected, abs=1e-11)
    assert chart.frequency == pytest.approx(expected.imag, abs=1e-11)


def test_a_chart_may_vary_the_delay_from_zero():
    grid = {"r": np.linspace(0.1, 3, 15), "tau": np.linspace(0, 3, 12)}
    chart = HUTCHINSON.stability_chart(grid, at={"N": "K"})
    assert (chart.stable == (np.outer(chart.y, chart.x) < np.pi / 2)).all()


def test_a_chart_passes_through_a_double_root_and_a_stiff_cell():
    model = DelayModel({"x": "a*x + b*x(t - 1)"}, {"a": 0, "b": 0})
    chart = model.stability_chart({"a": [1, -1e5], "b": [-1, 1]})
    assert chart.rightmost[0, 0] == 0
    root = chart.rightmost[1, 1]
    assert root == pytest.approx(-np.log(1e5 + root.real))


def test_an_equilibrium_may_be_a_formula_or_a_function():
    grid = {"p": [1, 4, 8], "T": [1, 15]}
    by_formula = BLOWFLIES.stability_chart(grid, at={"N": "log(p/d)"})
    by_function = BLOWFLIES.stability_chart(grid, at=lambda v: {"N": np.log(v["p"] / v["d"])})
    assert by_formula.rightmost == pytest.approx(by_function.rightmost)
    assert by_formula.stable.tolist() == [[True, True, True], [True, False, False]]


def test_a_rounded_equilibrium_is_polished():
    exact = BLOWFLIES.rightmost_root({"N": "log(p/d)"})
    assert BLOWFLIES.rightmost_root({"N": 3.6889}) == pytest.approx(exact, abs=1e-13)


def test_a_power_with_a_parameter_has_a_slope_at_zero():
    model = DelayModel({"x": "2*x(t - 2)/(1 + x(t - 2)^n) - x"}, {"n": 9.65})
    assert model.rightmost_root({"x": 0}) == pytest.approx(lambertw(4 * np.exp(2)) / 2 - 1)


def test_kinks_and_steps_have_slopes_away_from_their_corners():
    model = DelayModel({"x": "max(0, 4 - abs(x(t - 1))) + floor(x/10) - x"})
    assert model.rightmost_root({"x": 2}) == pytest.approx(lambertw(-np.e) - 1)


@pytest.mark.parametrize("rate", [0.01, 1.8, 300])
def test_hutchinsons_critical_delay(rate):
    critical = HUTCHINSON.with_parameters(r=rate).critical_delay("tau", at={"N": "K"})
    assert rate * critical == pytest.approx(np.pi / 2, rel=1e-11)


def test_the_blowflies_critical_delay():
    gain = 0.2 * (1 - np.log(40))
    expected = np.arccos(0.2 / gain) / np.sqrt(gain**2 - 0.2**2)
    assert BLOWFLIES.critical_delay("T", {"N": "log(p/d)"}) == pytest.approx(expected, rel=1e-11)


def test_a_root_of_zero_does_not_count_as_instability():
    model = DelayModel({"x": "a*(x - x(t - T))"}, {"a": 0.3, "T": 1})
    assert model.rightmost_root() == 0
    assert model.critical_delay("T") == pytest.approx(1 / 0.3, rel=1e-6)


def test_stability_may_be_gained():
    model = DelayModel({"x": "2*exp(-T/4)*x(t - T) - x"}, {"T": 1})
    assert model.critical_delay("T", between=(0, 9)) == pytest.approx(4 * np.log(2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.roots({"N": 30}, min_real=-1), "N = 30 is not an equilibrium"),
        (lambda m: m.roots(min_real=-1), "not linear"),
        (lambda m: m.roots({}, min_real=-1), "no value for N"),
        (lambda m: m.roots({"M": 1}, min_real=-1), "names M"),
        (lambda m: m.roots({"N": "Q"}, min_real=-1), "only numbers and parameters"),
        (lambda m: m.stability_chart({"r": [1]}, {"N": 50}), "two parameters"),
        (lambda m: m.stability_chart({"r": [1], "K": [9]}, {"N": 40}), "not an equilibrium"),
        (lambda m: m.critical_delay("T", {"N": 50}), "no parameter called T"),
        (lambda m: m.critical_delay("tau", {"N": 0}), "is unstable for tau from 0"),
        (lambda m: m.critical_delay("tau", {"N": 50}, between=(0, 0.5)), "never unstable"),
        (lambda m: m.critical_delay("tau", {"N": 50}, between=(2, 1)), "low to high"),
        (lambda m: m.characteristic(symbol=r), "already uses the name r"),
        (lambda _: DelayModel({"N": "sin(t)*N"}).rightmost_root(), "depend on t"),
        (lambda _: DelayModel({"N": "sqrt(N)"}).rightmost_root({"N": 0}), "no derivative"),
    ],
)
def test_bad_questions_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(HUTCHINSON)


SEASONS = DelayModel({"N": "p*exp(-T/50)*N(t - T)*exp(-N(t - T)) - N"}, {"p": 30, "T": 0.2})


def test_a_fast_state_does_not_hide_the_critical_delay():
    model = DelayModel({"N": "1.8*N*(1 - N(t-tau))", "F": "1e4*(N - F)"}, {"tau": 1})
    assert model.critical_delay("tau", {"N": 1, "F": 1}) == pytest.approx(np.pi / 3.6, rel=1e-11)


def test_a_delay_may_be_the_inverse_of_a_rate():
    chain = DelayModel({"N": "N*(1 - y)", "x": "2/T*(N - x)", "y": "2/T*(x - y)"}, {"T": 1})
    spread = DelayModel({"N": "N*(1 - N(t - D))"}, {"T": 1}, delays={"D": Gamma("T", 2)})
    # Routh and Hurwitz: s(s + a)² + a² loses stability at a = 1/2.
    assert chain.critical_delay("T", {"N": 1, "x": 1, "y": 1}) == pytest.approx(4, rel=1e-10)
    assert spread.critical_delay("T", {"N": 1}) == pytest.approx(4, rel=1e-10)


@pytest.mark.parametrize("at", [{"N": "log(p) - T/50"}, SEASONS.equilibria()[-1]])
def test_an_equilibrium_may_move_with_the_delay(at):
    def gap(delay):
        gain = 1 - np.log(30) + delay / 50
        return np.arccos(1 / gain) / np.sqrt(gain**2 - 1) - delay

    assert SEASONS.critical_delay("T", at) == pytest.approx(brentq(gap, 0.1, 5), rel=1e-10)


@pytest.mark.parametrize(
    "at",
    [
        {"N": "(1 + sqrt(1 - 4*h))/2"},
        {"N": 0.8},
        lambda v: {"N": (1 + math.sqrt(1 - 4 * v["h"])) / 2},
    ],
)
def test_cells_without_the_equilibrium_are_marked(at):
    model = DelayModel({"N": "N*(N*(1 - N(t - T)) - h)"}, {"h": 0.16, "T": 1})
    harvests = np.array([0, 0.1, 0.249, 0.251, 0.4])
    with pytest.warns(RuntimeWarning, match="in 4 of 10 cells"):
        chart = model.stability_chart({"h": harvests, "T": [0, 1]}, at)
    assert (chart.missing == (harvests > 0.25)).all() and not chart.stable[chart.missing].any()
    N = (1 + np.sqrt(1 - 4 * harvests[:3])) / 2
    assert chart.growth_rate[0, :3] == pytest.approx(N * (1 - 2 * N))


def test_the_scan_says_where_the_equilibrium_ends():
    model = DelayModel({"N": "1 - T - N^2"}, {"T": 0.5})
    with pytest.raises(ValueError, match=r"never unstable for T from 0 to (0.99|1).*not exist"):
        model.critical_delay("T", {"N": "sqrt(1 - T)"})


def test_an_equilibrium_on_a_switch_has_no_roots():
    with pytest.raises(ValueError, match="no derivative at N = 1"):
        DelayModel({"N": "1 - N if N < 1 else 2*(N - 1)"}).rightmost_root({"N": 1})
    with pytest.raises(ValueError, match="no derivative at N = 0"):
        DelayModel({"N": "(0.3 if N > 0 else 0) - N"}).rightmost_root({"N": 0})
    assert DelayModel({"N": "N % 3 - 1"}).rightmost_root({"N": 4}) == 1


@pytest.mark.parametrize("patches", [3, 30])
def test_a_ring_of_patches_has_the_root_of_its_least_stable_wave(patches):
    model, at = ring(patches)
    exchange = 0.2 * (np.cos(2 * np.pi * np.arange(patches) / patches) - 1)
    waves = exchange + lambertw(-1.8 * np.exp(-exchange))
    assert model.rightmost_root(at) == pytest.approx(waves.max(), abs=1e-11)


def test_the_critical_delay_of_a_ring():
    model, at = ring(6)
    assert model.critical_delay("tau", at) == pytest.approx(np.pi / 3.6, rel=1e-10)
