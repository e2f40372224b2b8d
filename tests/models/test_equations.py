import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from delaypop.models.equations import parameter_values, parse


@pytest.mark.parametrize("name", ["N", "S", "E", "I", "beta", "gamma", "lambda", "in", "τ"])
def test_every_name_is_the_users_own(name):
    assert parse(f"2*{name}") == 2 * sp.Symbol(name)


def test_typeset_operators_and_decimals():
    x = sp.Symbol("x")
    assert parse("0.1 × x^2 − 3") == x**2 / 10 - 3


def test_a_declared_name_hides_a_function_or_constant():
    assert parse("pi") == sp.pi
    assert parse("pi*exp(1)", names={"pi", "exp"}) == sp.Symbol("pi") * sp.Function("exp")(1)


def test_assumptions_do_not_split_a_name():
    assert parse(sp.Symbol("r", positive=True) - sp.Symbol("r")) == 0


def test_text_is_never_run(tmp_path):
    target = tmp_path / "made"
    with pytest.raises(ValueError, match="not a formula"):
        parse(f"open({str(target)!r}, 'w')")
    assert not target.exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a formula"),
        ("2 x", "not a formula"),
        ("x.real", "not arithmetic"),
        ("x[1]", "not arithmetic"),
        ("exp(1, 2)", "not a formula"),
        ("1/0", "not finite"),
        ("1e999", "finite"),
        ("sqrt(-1)", "not real"),
        ("9^9^9", "digits"),
        ("(2*x)^99999999", "digits"),
        ("floor(exp(exp(99)))", "too large"),
        ("x+" * 6000 + "1", "characters"),
        ("-" * 5000 + "x", "nested"),
        (None, "text or a SymPy expression"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_formulas_are_refused_by_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(text)


@pytest.mark.parametrize("value", [float("nan"), float("inf"), "1", None, True, 1j, sp.oo])
def test_a_parameter_is_a_finite_number(value):
    with pytest.raises(ValueError, match="parameter r"):
        parameter_values({"r": value})


def test_a_comment_ends_with_its_line():
    assert parse("2*N  # births (a year)\r\n - N^2  # deaths") == parse("2*N - N^2")


@pytest.mark.parametrize(("one", "other"), ["ϕφ", "µμ", ("ﬁ", "fi")])
def test_names_that_look_alike_are_neither_confused_nor_lost(one, other):
    a, b = sp.Symbol(one), sp.Symbol(other)
    for names in ({one, other}, {one}, ()):
        assert parse(f"{one} - 2*{other}", names) == a - 2 * b
    assert parse(one, {one}) == parse(other, {one}) == a


def test_a_word_of_logic_may_be_a_name():
    assert parse("2*or") == parse("2*or if 1 < 2 else 0", {"or"}) == 2 * sp.Symbol("or")


@given(st.integers(-40, 40), st.integers(-40, 40))
def test_switches_mean_what_they_do_in_python(x, y):
    for text in (
        "x % 7 if -3 < x <= y or not y != 4 else (2*(y % 3)) % 5",
        "(x > y)*3 + (x >= 0 and y % -4 == -1) + (3*x/2 + y) % 2",
        "1 if (x if y > 0 else -x) > 2 else 0",
    ):
        assert float(parse(text).subs({"x": x, "y": y})) == eval(text)
