import pickle

import numpy as np
import pytest
import sympy as sp

from delaypop import DelayModel
from delaypop.models.delay_model.solver import machine

LOGISTIC = DelayModel({"N": "r*N*(1 - N(t - tau)/K)"}, {"r": 1.8, "K": 1, "tau": 1})
t, r, K, tau = sp.symbols("t r K tau")
N = sp.Function("N")


def test_the_equations_are_typeset_from_what_is_solved():
    rate = r * N(t) * (1 - N(t - tau) / K)
    assert LOGISTIC.equations == [sp.Eq(N(t).diff(t), rate, evaluate=False)]
    assert sp.latex(rate) in LOGISTIC._repr_latex_()


def test_sympy_and_text_give_the_same_model():
    positive = sp.Symbol("r", positive=True)
    rate = positive * N(t) * (1 - N(t - tau) / K)
    model = DelayModel({N(t): rate}, {positive: sp.Rational(9, 5), K: 1, tau: 1})
    assert model.solve({N: 0.5}, [0, 9]).equals(LOGISTIC.solve({"N": 0.5}, [0, 9]))


def test_the_result_has_a_row_for_each_time_and_a_column_for_each_state():
    model = DelayModel({"S": "-lambda*S", "I": "lambda*S", "E": "gamma"}, {"lambda": 1, "gamma": 2})
    frame = model.solve({"E": 0, "I": 0, "S": 1}, [0, 1, 3])
    assert (frame.index.name, list(frame.index), list(frame)) == ("t", [0, 1, 3], ["S", "I", "E"])
    assert frame.loc[3].tolist() == pytest.approx([np.exp(-3), 1 - np.exp(-3), 6])


def test_a_single_time_gives_the_start():
    assert LOGISTIC.solve({"N": 0.5}, [7]).to_dict() == {"N": {7: 0.5}}


def test_new_values_compile_nothing(monkeypatch):
    LOGISTIC.with_parameters().solve({"N": 0.5}, [0, 1])
    monkeypatch.delattr(machine, "assemble")
    changed = LOGISTIC.with_parameters(r=1, tau=2)
    assert changed.solve({"N": 0.5}, [0, 2]).loc[2, "N"] == pytest.approx(np.e / 2)
    assert LOGISTIC.parameters == {"r": 1.8, "K": 1, "tau": 1}


def test_a_model_survives_pickling_and_its_repr():
    for copy in (pickle.loads(pickle.dumps(LOGISTIC)), eval(repr(LOGISTIC))):
        assert (copy.equations, copy.parameters) == (LOGISTIC.equations, LOGISTIC.parameters)


@pytest.mark.parametrize(
    ("equations", "parameters", "message"),
    [
        ({"N": "N(t - tau)"}, {"tau": -1}, r"N\(t - tau\) is negative.*tau = -1"),
        ({"N": "N(t + 1)"}, {}, r"N\(t \+ 1\) .* looks forward"),
        ({"N": "N(3)"}, {}, r"the form N\(t - delay\)"),
        ({"N": "N(1 - N(t-1))"}, {}, r"write N\*\(1 - N\(t - 1\)\)"),
        ({"N": "N(cos(t) - N)"}, {}, r"write N\*\("),
        ({"N": "dN/dt = N"}, {}, "only what follows the ="),
        ({"N": "N[t-1]"}, {}, "round brackets"),
        ({"N": "e^N"}, {}, r"write exp\(x\)"),
        ({"N": "N²"}, {}, r"N\^2"),
        ({"N": "Exp(N)"}, {}, "write exp, in small"),
        ({"N": "Heaviside(t-5)"}, {}, "1 if t > 5 else 0"),
        ({"N": "1 if t > 5"}, {}, "else b"),
        ({"N": "1 if N else 0"}, {}, "N is no condition"),
        ({"N": "N(t, 1)"}, {}, "must have the form"),
        ({"N": "N(t - 1/a)"}, {"a": 0}, "not finite"),
        ({"N": "r*N(t - tau)"}, {"r": 1}, "parameter tau is missing"),
        ({"N": "M(t - 1)"}, {}, "M is called like a function"),
        ({"N": "N"}, {"N": 1}, "both a state and a parameter"),
        ({"N": "r*N"}, {"r": np.nan}, "parameter r"),
        ({"t": "1"}, {}, "t is time"),
        ({"N'": "1"}, {}, "plain name"),
        ({"N": "__import__('os').getcwd()"}, {}, "not a formula"),
        ({}, {}, "equations must map"),
        (["N"], {}, "equations must map"),
    ],
)
def test_bad_equations_are_refused_by_name(equations, parameters, message):
    with pytest.raises(ValueError, match=message):
        DelayModel(equations, parameters)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"history": {}}, "history of N is missing"),
        ({"history": 0.5}, "history must map"),
        ({"history": {"N": 1, "M": 1}}, "history names M"),
        ({"history": {"N": np.inf}}, "history of N must be a finite"),
        ({"history": {"N": lambda t: np.nan if t < -0.5 else 1}}, "history of N at t = -0.9"),
        ({"history": {"N": lambda t: None}}, "history of N at t = 0"),
        ({"initial": {"M": 1}}, "initial names M"),
        ({"initial": {"N": "1"}}, "initial value of N"),
        ({"times": []}, "at least one"),
        ({"times": 10}, "list"),
        ({"times": ["0", "1"]}, "given in numbers"),
        ({"times": [0, 2, 1]}, "increase"),
        ({"times": [0, np.nan]}, "finite"),
        ({"rtol": 0}, "rtol"),
        ({"atol": -1}, "atol"),
        ({"max_step": 0}, "max_step"),
    ],
)
def test_bad_runs_are_refused_by_name(options, message):
    with pytest.raises(ValueError, match=message):
        LOGISTIC.solve(**{"history": {"N": 0.5}, "times": [0, 1]} | options)


def test_an_unknown_parameter_cannot_be_changed():
    with pytest.raises(ValueError, match="no parameter called R"):
        LOGISTIC.with_parameters(R=2)
