import numpy as np
import pytest
import sympy as sp

from delaypop.models.delay_model.solver.formulas import Formulas
from delaypop.models.equations import FUNCTIONS

x, y = sp.symbols("x y")


def test_machine_code_agrees_with_sympy():
    expressions = [
        *(function(x) for function in FUNCTIONS.values()),
        *(f(x) for f in (sp.asin, sp.acos, sp.atan, sp.sinh, sp.cosh, sp.erf, sp.gamma)),
        *(f(x, y) for f in (sp.Min, sp.Max, sp.Mod, sp.atan2, sp.Pow)),
        *(x**power for power in (-3, -1, 2, 40, sp.Rational(-1, 2), 9.65)),
        sp.sign(y) + sp.Heaviside(y) + sp.pi / 3,
        sp.Piecewise((x, (x < y) & (y > 0)), (y, (x > 0.8) | (y < -5)), (7, True)),
    ]
    points = [(0.3, 2.5), (0.9, -1.25), (0.5, -0.2)]
    expected = [[float(e.subs({x: a, y: b})) for e in expressions] for a, b in points]
    assert Formulas(expressions, [x, y])(points) == pytest.approx(np.array(expected), rel=1e-14)


def test_min_and_max_do_not_hide_a_nan():
    formulas = Formulas([sp.Max(x, y), sp.Min(x, y)], [x, y])
    assert np.isnan(formulas([[np.nan, 1], [1, np.nan]])).all()


def test_an_unknown_function_is_refused_by_name():
    with pytest.raises(ValueError, match="besselj is not supported"):
        Formulas([sp.besselj(0, x)], [x])
