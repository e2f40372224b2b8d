import numpy as np
import pytest
import sympy as sp

from delaypop import DelayModel


def found(equations):
    return [list(point.values()) for point in DelayModel(equations).equilibria()]


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("1.8*N*(1 - N(t - 1)/50)", [0, 50]),
        ("2*N(t - 2)/(1 + N(t - 2)^9.65) - N", [0, 1]),
        ("2*N(t - 2)/(1 + N(t - 2)^10) - N", [-1, 0, 1]),
        ("8*N(t - 15)*exp(-N(t - 15)/600) - 0.2*N", [0, 600 * np.log(40)]),
        ("N*(1 - N(t - 1)/1e9)*(N/20 - 1)", [0, 20, 1e9]),
        ("N*(1 - N/10) - min(N, 1)", [0, 5 - 15**0.5, 5 + 15**0.5]),
        ("-N*log(N(t - 1)/50)", [50]),
        ("N^2", [0]),
        ("1 + N^2", []),
        ("N*exp(-N)", [0]),
        ("1 - tanh(N)", []),
    ],
)
def test_one_state(rate, expected):
    assert np.ravel(found({"N": rate})) == pytest.approx(expected, rel=1e-13)


def test_a_multiple_equilibrium_is_listed_once():
    assert found({"N": "N^3 - 3*N^2 + 3*N - 1"}) == [[pytest.approx(1, abs=1e-4)]]
    assert found({"x": "-x^2", "y": "10 - y"}) == [[0, 10]]


def test_competitors_agree_with_the_exact_solution():
    model = DelayModel(
        {"x": "x*(1 - x - y/2 - z/5)", "y": "y*(1 - y - x/3)", "z": "z*(900 - z(t - 1) - 7*x)"}
    )
    exact = sorted(list(point.values()) for point in model.symbolic_equilibria())
    assert len(exact) == 8
    numerical = [list(point.values()) for point in model.equilibria()]
    assert np.array(numerical) == pytest.approx(np.array(exact, dtype=float), rel=1e-12)


@pytest.mark.parametrize(
    "equations",
    [
        {"N": "N - N(t - 1)"},
        {"N": "max(0, 10 - N)"},
        {"S": "-S*I", "I": "S*I - I(t - 1)"},
        {"a": "b(t - 1)*exp(-0.3) - a", "b": "a*exp(0.3) - b"},
    ],
)
def test_a_continuum_is_not_passed_off_as_a_list(equations):
    with pytest.raises(ValueError, match="not isolated"):
        found(equations)


def test_a_family_is_given_in_symbols():
    model = DelayModel({"a": "k*b(t - 1) - a", "b": "a - k*b"}, {"k": 2})
    b, k = sp.symbols("b k")
    assert model.symbolic_equilibria() == [{"a": k * b, "b": b}]


def test_endless_equilibria_are_refused():
    with pytest.raises(RuntimeError, match="too many equilibria"):
        found({"N": "sin(N)"})
