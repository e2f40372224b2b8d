import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from delaypop import Recurrence, datasets
from delaypop.models.recurrence.table_check import compare_table

PIGEONS = Recurrence("P(t-1) + P(t-6)")
MORTAL = Recurrence("0.95*P(t-1) + 0.8*P(t-6)")


def grow(start, rows, step):
    values = list(start)
    while len(values) < rows:
        values.append(step(values))
    return values


def pigeons(rows=50, lag=6):
    return grow([1] * 6, rows, lambda p: p[-1] + p[-lag])


def mortal(start=1.0, rounding=float):
    return grow([start] * 6, 50, lambda p: rounding(0.95 * p[-1] + 0.8 * p[-6]))


def check(values, rule, spec="", **options):
    return compare_table(pd.Series([format(value, spec) for value in values]), rule, **options)


def findings(result):
    return [(finding.kind, finding.first, finding.last) for finding in result.findings]


def test_appendix_a():
    table = datasets.published("dbtppg_appendix_a")
    result = compare_table(table["pairs"].set_axis(table["month"].astype(int)), PIGEONS)
    assert result.rows == 61
    assert list(result.mismatches.index) == list(range(31, 61))
    assert list(result.table["computed"]) == pigeons(61)
    assert findings(result) == [
        ("unexplained", 31, 31),
        ("constant ratio", 32, 43),
        ("unexplained", 44, 51),
        ("other lag", 52, 56),
        ("unexplained", 57, 57),
        ("other lag", 58, 60),
    ]
    assert "lag of 5 in place of 6" in result.diagnosis
    assert "248,271" in result.diagnosis


@given(st.integers(6, 399), st.sampled_from([-1, 1]))
def test_one_unit_is_a_slip_at_any_size(row, error):
    values = pigeons(400)
    values[row] += error
    assert findings(check(values, PIGEONS)) == [("slip", row, row)]


@pytest.mark.parametrize("rule", ["1.0*P(t-1) + P(t-6)", "(1 - d)*P(t-1) + P(t-6)"])
@pytest.mark.parametrize("spec", ["", ".1f"])
def test_floats_in_a_whole_number_table_excuse_nothing(rule, spec):
    values = pigeons()
    values[40] += 1
    assert findings(check(values, Recurrence(rule, {"d": 0.0}), spec)) == [("slip", 40, 40)]


@given(st.integers(6, 47))
def test_an_error_that_later_rows_use_is_carried(row):
    values = grow([1] * 6, 50, lambda p: p[-1] + p[-6] + (len(p) == row))
    assert findings(check(values, PIGEONS)) == [("unexplained", row, row), ("carried", row + 1, 49)]


def test_a_slip_within_a_carried_error():
    values = grow([1] * 6, 50, lambda p: p[-1] + p[-6] + (len(p) == 20))
    values[30] += 9
    status = check(values, PIGEONS).table["status"]
    assert status[30] == "slip"
    assert set(status.loc[21:].drop(30)) == {"carried"}


@pytest.mark.parametrize("lag", [2, 5])
def test_a_table_made_with_another_lag(lag):
    result = check(pigeons(lag=lag), PIGEONS)
    assert [finding.kind for finding in result.findings] == ["other lag"]
    assert f"lag of {lag} in place of 6" in result.diagnosis


def test_a_ratio_explains_only_a_long_stretch_of_sharp_rows():
    def kinds(start, rows):
        tail = [round(start * 1.21**i) for i in range(rows)]
        return {finding.kind for finding in check(pigeons(30) + tail, PIGEONS).findings}

    assert "constant ratio" in kinds(5000, 8)
    assert "constant ratio" not in kinds(5000, 4)
    assert "constant ratio" not in kinds(3, 12)


@given(st.floats(0.6, 500), st.sampled_from([".0f", ".2f", ".4g", ".3e", ""]))
def test_rounding_for_print_is_no_mismatch_even_in_the_first_rows(start, spec):
    assert check(mortal(start), MORTAL, spec).mismatches.empty


def test_rounding_at_each_step_is_no_mismatch():
    result = check(mortal(3, round), MORTAL)
    assert result.mismatches.empty
    assert result.rounding == "each step"


@pytest.mark.parametrize("values", [mortal(1), mortal(1.4), mortal(3, round)])
def test_coarse_first_rows_do_not_excuse_a_slip(values):
    values = [*values[:40], values[40] * 1.02, *values[41:]]
    assert findings(check(values, MORTAL, ".0f")) == [("slip", 40, 40)]


def test_coarse_first_rows_do_not_excuse_a_wrong_rule():
    assert len(check(mortal(), Recurrence("0.96*P(t-1) + 0.8*P(t-6)"), ".0f").mismatches) > 10


def test_the_first_mismatch_is_never_called_carried():
    result = check([100, 105, 110, 116, 122, 128, 135], Recurrence("1.05*P(t-1)"))
    assert findings(result) == [("slip", 6, 6)]


def test_dropped_zeros_do_not_loosen_a_row():
    values = [round(value, 2) for value in mortal()]
    values[8] = round(values[8])
    assert findings(check(values, MORTAL, "g")) == [("slip", 8, 8)]


def test_a_rounded_chaotic_table_agrees():
    values = grow([0.123456789], 200, lambda x: 3.9 * x[-1] * (1 - x[-1]))
    assert check(values, Recurrence("3.9*x(t-1)*(1 - x(t-1))"), ".4f").mismatches.empty


def test_whole_numbers_can_be_declared_rounded():
    fractional = [round(10.4 * value) for value in pigeons()]
    assert not check(fractional, PIGEONS).mismatches.empty
    assert check(fractional, PIGEONS, rounded=True).mismatches.empty
    coarse = [int(float(f"{value:.3g}")) for value in pigeons()]
    assert not check(coarse, PIGEONS).mismatches.empty
    assert check(coarse, PIGEONS, significant_digits=3).mismatches.empty


def test_gaps_are_run_through_and_reported():
    result = compare_table(pd.Series(pigeons()).drop([20, 21]), PIGEONS)
    assert result.mismatches.empty
    assert "t = 20" in result.warnings[0]


def test_the_rule_sees_the_tables_own_time():
    table = pd.Series([0, 1991, 3983], index=[1990, 1991, 1992])
    assert compare_table(table, Recurrence("P(t-1) + t")).mismatches.empty


@pytest.mark.parametrize(
    ("table", "rule", "error", "message"),
    [
        (pd.Series([1] * 6), "P(t-6)", ValueError, "no row can be checked"),
        (pd.Series([1, 2], [0, 0]), "P(t-1)", ValueError, "twice"),
        (pd.Series([1, 2], [0, 0.5]), "P(t-1)", ValueError, "whole numbers"),
        (pd.Series(["1", "x"]), "P(t-1)", ValueError, "t = 1 is not a number"),
        (pd.Series([1, 2], [0, 10**9]), "P(t-1)", ValueError, "spans"),
        (pd.Series([2] * 99), "P(t-1)^2", RuntimeError, "digits"),
        (pd.Series([9] * 9), "(P(t-1)^2000 + 1)^250", RuntimeError, "digits"),
        (pd.Series([9] * 9), "2^P(t-1)", RuntimeError, "overflow"),
        (pd.Series([0, 1]), "1/P(t-1)", RuntimeError, "undefined"),
    ],
)
def test_what_cannot_be_checked_is_refused(table, rule, error, message):
    with pytest.raises(error, match=message):
        compare_table(table, Recurrence(rule))
