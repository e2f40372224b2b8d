import io
import json

import numpy as np
import pandas as pd
import pytest

from delaypop import analyse_matrix, check_table, datasets, fit

DOUBLING = [2**i for i in range(8)]


def drawn(report):
    report.figure().savefig(image := io.BytesIO(), format="svg")
    return image.getvalue()


def as_json(report):
    return json.loads(json.dumps(report.to_dict(), allow_nan=False))


@pytest.mark.parametrize(
    ("rule", "spanned"), [("2*P(t-1)", "span 5"), ("2^(1/5)*P(t-1)", "span 1"), ("2*P(t-5)", None)]
)
def test_rows_five_years_apart(rule, spanned):
    report = check_table(pd.Series(DOUBLING, range(1925, 1965, 5)), rule)
    assert report.mismatches.empty
    assert spanned in report.warnings[0] if spanned else not report.warnings


def test_the_step_can_be_given():
    table = pd.Series(DOUBLING, range(1925, 1965, 5))
    assert list(check_table(table, "2*P(t-1)", step=1).mismatches.index[:2]) == [1930, 1935]
    with pytest.raises(ValueError, match="does not divide"):
        check_table(table, "2*P(t-1)", step=2)


def test_a_mismatch_is_named_by_its_date():
    table = pd.Series([*DOUBLING[:-1], 127], pd.date_range("2020-01-01", periods=8, freq="MS"))
    report = check_table(table, "P(t) = r*P(t-1)", {"r": 2})
    (row,) = as_json(report)["mismatches"]
    assert (row["t"], row["printed"], row["computed"]) == ("2020-08", 127, 128)
    assert drawn(report)


def test_numbers_too_large_for_a_float_stay_exact():
    report = check_table([*(10**i for i in range(400)), 10**400 + 1], "10*P(t-1)")
    assert as_json(report)["mismatches"][0]["computed"] == 10**400
    assert "1 mismatch:" in str(report)
    assert drawn(report)


def test_an_undefined_quantity_is_null_with_its_reason():
    report = analyse_matrix([[0, 0], [0.5, 0]])
    data = as_json(report)
    assert data["growth_rate"] == 0
    assert data["stable_structure"] is None
    assert "no loop" in data["undefined"]["stable_structure"]
    assert "undefined" in str(report)
    assert drawn(report)


def test_fertility_is_matched_by_label_and_impossible_survival_is_reported():
    matrix = ",a,b\na,0.2,3\nb,0.5,0.5\n"
    report = analyse_matrix(matrix, ",b,a\nb,0,0\na,3,0\n")
    assert report.net_reproductive_rate == pytest.approx(3 * 0.5 / 0.8 / 0.5)
    assert "above 1" in analyse_matrix([[0, 1], [1.5, 0]]).warnings[0]


def test_labels_stay_text():
    labels = [r"$\nonsense{$", "<b>&"]
    report = analyse_matrix(pd.DataFrame([[0, 3], [0.5, 0.5]], labels, labels))
    assert as_json(report)["stages"] == labels
    assert all(label in str(report) for label in labels)
    assert b"<b>" not in drawn(report)
    assert drawn(fit(pd.Series(DOUBLING, name=labels[0])))


def test_a_large_matrix_lists_its_largest_entries():
    rows = np.diag(np.full(29, 0.9), k=-1)
    rows[0, 3:] = 0.5
    assert "where it is largest" in str(analyse_matrix(rows))


def test_every_comadre_matrix_as_a_file(shared):
    for line in (shared / "outside" / "comadre.jsonl").read_text(encoding="utf-8").splitlines():
        case = json.loads(line)
        text = pd.DataFrame(case["matrix"]).to_csv(header=False, index=False, na_rep="NA")
        if case["kind"] == "missing entries":
            with pytest.raises(ValueError, match=r"row \d+, column \d+"):
                analyse_matrix(text)
        else:
            assert as_json(analyse_matrix(text))["growth_rate"] == pytest.approx(
                case["growth_rate"]
            )


def test_a_delay_helps_for_the_lynx_and_not_for_the_census():
    lynx, census = (fit(datasets.observed(name)) for name in ("lynx", "uspop"))
    assert lynx.delay_helps
    assert (lynx.best.name, lynx.best.lag) == ("delayed Gompertz state-space", 2)
    assert not census.delay_helps
    assert "cannot tell" in census.verdict
    assert (census.step, as_json(census)["forecast_time"]) == (10, 1980)


def test_the_figure_draws_the_best_models_forecasts():
    report = fit(datasets.observed("uspop"))
    forecasts = report.figure().axes[0].lines[1]
    assert forecasts.get_xdata()[-1] == 1970
    assert list(forecasts.get_ydata()) == list(report.best.held_out["forecast"])


@pytest.mark.parametrize(
    ("name", "step", "delay_helps", "named"),
    [
        ("woodpigeon_bookham", 1, False, ["missing at 1957"]),
        ("stock_dove_skokholm", 1, False, ["1941 to 1945", "zero at 34", "at 1975, 62000"]),
        ("whooping_crane", 1, False, []),
        ("herring_gull_new_england", 5, False, ["too few"]),
        ("blowfly", 1, True, ["missing at 109", "131, 138"]),
    ],
)
def test_real_counts(shared, name, step, delay_helps, named):
    report = fit(shared / "outside" / "counts" / f"{name}.csv")
    data = as_json(report)
    assert (data["step"], data["delay_helps"]) == (step, delay_helps)
    assert all(any(part in warning for warning in data["warnings"]) for part in named)
    assert named or not data["warnings"]
    assert drawn(report)


def test_the_stock_doves_warnings_can_be_acted_on(shared):
    path = shared / "outside" / "counts" / "stock_dove_skokholm.csv"
    warnings = " ".join(fit(path, exclude=[1975], offset=1).warnings)
    assert "outlier" not in warnings
    assert "zero" not in warnings
    assert "1 was added" in warnings
    with pytest.raises(ValueError, match="1875 is not a time"):
        fit(path, exclude=1875)
