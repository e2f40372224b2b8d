"""Small numbers: deep troughs, small units, and states that start from nothing."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson

from delaypop import DelayModel, Gamma

pytestmark = pytest.mark.filterwarnings("error")

RATES = {"mu": 5e-5, "b": 1, "g": 0.2, "tau": 2}
EPIDEMIC = DelayModel({"S": "mu*(1-S) - b*S*I", "I": "b*S(t-tau)*I(t-tau) - (g+mu)*I"}, RATES)
START, DAYS = {"S": 0.3, "I": 1e-3}, np.arange(5000)


def test_an_epidemic_returns_on_the_right_day():
    infected = EPIDEMIC.solve(START, DAYS)["I"]
    assert infected.min() == pytest.approx(1.5e-26, rel=0.04, abs=0)
    assert infected[1000:].idxmax() == 4033
    assert infected[4033] == pytest.approx(0.0086945, abs=5e-8)


def test_a_trough_below_a_given_atol_is_reported():
    with pytest.warns(RuntimeWarning, match="I fell below what the tolerance resolves"):
        EPIDEMIC.solve(START, DAYS, atol=1e-12)
    with pytest.warns(RuntimeWarning, match="I fell below"):
        EPIDEMIC.sweep({"b": [1, 1]}, START, DAYS, atol=1e-12)


def test_a_trough_below_floating_point_is_reported_but_a_plain_decay_is_not():
    with pytest.warns(RuntimeWarning, match="N fell below"):
        DelayModel({"N": "7*N*(1 - N(t - 1))"}).solve({"N": 0.5}, [0, 500])
    for atol in (None, 1e-9):
        assert abs(DelayModel({"N": "-N"}).solve({"N": 1}, [0, 2000], atol=atol).iloc[1, 0]) < 1e-8


@pytest.mark.parametrize("saturating", ["(1 - exp(-N))", "log(1 + N)"])
def test_the_usual_saturating_rates_keep_their_digits(saturating):
    frame = DelayModel({"N": f"{saturating}*(t - 12)"}).solve({"N": 1e-3}, [0, 24])
    assert frame.loc[24, "N"] == pytest.approx(1e-3, rel=1e-6)


def test_a_rate_without_digits_is_reported():
    model = DelayModel({"N": "sqrt(1 + N) - 1 - N + 1e-13*(2 + sin(t))"})
    with pytest.warns(RuntimeWarning, match="N fell below"):
        assert abs(model.solve({"N": 1}, [0, 10_000]).iloc[1, 0]) < 1e-10


@pytest.mark.parametrize("gap", ["y - 1", "log(y)", "y(t - 1) - y"])
def test_a_state_may_vanish_as_the_difference_of_large_terms(gap):
    model = DelayModel({"y": "1 - y", "x": f"{gap} - x"})
    frame = model.solve({"y": 2, "x": 0}, [0, 500], max_steps=20_000)
    assert frame.loc[500].tolist() == pytest.approx([1, 0], abs=1e-8)


@given(st.integers(-40, 40), st.integers(-40, 40))
def test_the_unit_of_each_state_does_not_matter(young, old):
    rates = {"J": "u/v*A(t - 1)*exp(-A/v) - J", "A": "3*v/u*J(t - 0.4) - A"}
    model, times = DelayModel(rates, {"u": 1, "v": 1}), np.linspace(0, 30, 7)

    def run(u, v):
        history = {"J": 0, "A": lambda t: v * math.cos(9 * t) ** 2}
        return model.with_parameters(u=u, v=v).solve(history, times).to_numpy() / [u, v]

    assert run(10.0**young, 10.0**old) == pytest.approx(run(1, 1), rel=1e-7)


def test_a_long_chain_starts_from_nothing():
    rates = {"x0": "-x0"} | {f"x{i}": f"x{i - 1} - x{i}" for i in range(1, 50)}
    frame = DelayModel(rates).solve(dict.fromkeys(rates, 0) | {"x0": 1}, [0, 1])
    assert frame.loc[1].to_numpy() == pytest.approx(poisson.pmf(range(50), 1), rel=1e-6, abs=0)


@pytest.mark.parametrize("options", [{}, {"atol": 1e-12}])
def test_a_fractional_power_from_an_empty_history(options):
    def run(x):
        model = DelayModel({"x": f"2*x(t - 50)/(1 + {x}^9.65) - x"})
        with warnings.catch_warnings(action="ignore" if options else "error"):
            return model.solve({"x": 0}, [0, 50, 160], initial={"x": 1}, **options)["x"].to_numpy()

    assert run("x(t - 50)") == pytest.approx(run("abs(x(t - 50))"), rel=1e-7, abs=1e-10)
    assert options or run("x(t - 50)")[1] == pytest.approx(np.exp(-50), rel=1e-7, abs=0)


def test_a_narrow_gamma_starts_from_nothing():
    model = DelayModel({"N": "1 - 0.2*N(t - T)"}, delays={"T": Gamma(2, 100)})
    assert model.solve({"N": 0}, [0, 60]).loc[60, "N"] == pytest.approx(5)
