import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter, lfiltic

from delaypop import Recurrence

FIBONACCI = Recurrence("P(t-1) + P(t-2)")


def test_integers_stay_exact_at_any_size():
    assert FIBONACCI.run(np.array([0, 1]), until=3000)[3000] == sp.fibonacci(3000)


def test_fractions_stay_exact():
    halving = Recurrence("r*P(t-1)", {"r": Fraction(1, 3)})
    assert halving.run([1], until=80)[80] == Fraction(1, 3**80)


def test_the_run_is_indexed_by_time_even_if_it_ends_early():
    assert FIBONACCI.run([1, 1], until=0).to_dict() == {0: 1}
    assert FIBONACCI.run([1, 1, 5], until=3).tolist() == [1, 1, 5, 6]


@given(st.lists(st.floats(0.01, 2), min_size=1, max_size=6))
def test_a_linear_rule_agrees_with_a_digital_filter(weights):
    rule = " + ".join(f"{weight!r}*x(t-{lag})" for lag, weight in enumerate(weights, 1))
    model, start = Recurrence(rule), np.arange(1.0, len(weights) + 1)
    denominator = [1, *-np.array(weights)]
    expected, _ = lfilter([1], denominator, np.zeros(30), zi=lfiltic([1], denominator, start[::-1]))
    np.testing.assert_allclose(model.run(start, len(start) + 29).iloc[len(start) :], expected)
    euler_lotka = sum(w / model.growth_factor**lag for lag, w in enumerate(weights, 1))
    assert euler_lotka == pytest.approx(1)


def test_a_lag_may_be_a_parameter():
    model = Recurrence("P(t-1) + P(t-k)", {"k": 2})
    assert model.growth_factor == pytest.approx(float(sp.GoldenRatio))
    assert model.with_parameters(k=1).run([1], 10)[10] == 1024


def test_a_sympy_rule_is_the_same_as_text():
    t, N = sp.Symbol("t", integer=True), sp.Function("N", positive=True)
    assert Recurrence(N(t - 1) + N(t - 2)).run([0, 1], 10)[10] == 55


def test_a_repeated_root_keeps_its_digits():
    model = Recurrence("6*P(t-1) - 12*P(t-2) + 8*P(t-3)")
    np.testing.assert_allclose(model.roots, [2, 2, 2], rtol=1e-14)


def test_a_nonlinear_rule_runs_but_has_no_growth_factor():
    ricker = Recurrence("N(t-1)*exp(lambda*(1 - N(t-1)/K))", {"lambda": 0.5, "K": 40})
    assert ricker.run([1], 200)[200] == pytest.approx(40)
    with pytest.raises(ValueError, match="not linear"):
        _ = ricker.growth_factor


def test_the_array_rule_is_the_same_rule():
    model = Recurrence("P(t-1)*max(0, 1 - P(t-2)/K) + t", {"K": 4})
    values = model.array_rule()(7, np.array([2.0, 2.0]), np.array([1.0, 9.0]))
    assert values.tolist() == [model.step([2, 1], 7), model.step([2, 9], 7)] == [8.5, 7]


@pytest.mark.parametrize(
    ("rule", "parameters", "cause"),
    [
        ("P(t+1)", {}, "looks forward"),
        ("P(t)", {}, "looks forward"),
        ("P(t-k)", {"k": -1}, "looks forward"),
        ("P(t-1.5)", {}, "whole number"),
        ("P(2*t)", {}, "fixed lag"),
        ("P(t-P(t-1))", {}, "fixed lag"),
        ("r*P(t-1)", {}, "unknown name r"),
        ("P(t-k)", {}, "unknown name k"),
        ("P(t-1) + Q(t-2)", {}, "P and Q"),
        ("P + P(t-1)", {}, "needs a time"),
        ("r*P(t-1)", {"r": float("nan")}, "finite"),
        ("pigeons breed", {}, "not a formula"),
        ("3", {}, "no earlier value"),
    ],
)
def test_bad_rules_are_refused_by_cause(rule, parameters, cause):
    with pytest.raises(ValueError, match=cause):
        Recurrence(rule, parameters)


@pytest.mark.parametrize(
    ("initial", "until", "cause"),
    [
        ([1], 5, "too few initial values"),
        ([1, float("inf")], 5, "initial value 1 must be a finite"),
        (1, 5, "list of numbers"),
        ([1, 1], -1, "until"),
        ([1, 1], 2.5, "until"),
        ([1, 1], 10**12, "until"),
    ],
)
def test_bad_runs_are_refused_by_cause(initial, until, cause):
    with pytest.raises(ValueError, match=cause):
        FIBONACCI.run(initial, until)


@pytest.mark.parametrize(
    ("rule", "start", "cause"),
    [
        ("2*P(t-1)", 1.0, "overflow at t = 1024"),
        ("2^P(t-1)", 2, "overflow at t = 4"),
        ("P(t-1)^2", 2, "outgrow memory"),
        ("1/(P(t-1) - 1)", 2, "undefined at t = 2"),
        ("sqrt(P(t-1) - 3)", 4, "undefined at t = 2"),
        ("(P(t-1) - 3)^(1/3)", 4, "negative number at t = 2"),
    ],
)
def test_a_run_that_cannot_go_on_says_when_and_why(rule, start, cause):
    with pytest.raises(RuntimeError, match=cause):
        Recurrence(rule).run([start], until=2000)


def test_a_rule_that_has_run_can_be_pickled():
    rule = Recurrence("P(t-1)/2 + (r if t % 3 == 0 else 0)", {"r": 4})
    assert rule.run([0], 4).tolist() == [0, 0, 0, 4, 2]
    assert pickle.loads(pickle.dumps(rule)).run([0], 4).tolist() == [0, 0, 0, 4, 2]
