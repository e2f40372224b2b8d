"""Files in the forms in which people publish or paste them."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from delaypop import MatrixModel, analyse_matrix, check_table, fit
from delaypop.cli import main
from delaypop.tables import ReadingWarning, read_matrix, read_series

pytestmark = pytest.mark.filterwarnings("ignore::delaypop.tables.ReadingWarning")

CASES = Path(__file__).with_name("cases")
HERONS = [39, 42, 48, 49, 47, 54, 55, 61, 60, 68, 72, 81]
BY_YEAR = dict(zip(range(1990, 2002), HERONS, strict=True))
WIDE = np.arange(1, 145).reshape(12, 12) / 700


def read(source, **options):
    series = read_series(source, **options)
    return {series.label(time): float(value) for time, value in series.values.items()}


@pytest.mark.parametrize(
    ("name", "growth_rate"),
    [
        ("matlab_scale.txt", 4.572262),
        ("numpy_print.txt", 1),
        ("matlab_literal.txt", 1),
        ("knitr_output.txt", 1),
        ("stage_called_source.csv", 1.154138),
    ],
)
def test_matrix_files(name, growth_rate):
    assert analyse_matrix(CASES / name).growth_rate == pytest.approx(growth_rate, abs=5e-7)


@pytest.mark.parametrize(
    "text",
    [
        "array([[0.   , 1.5  ],\n       [0.125, 0.25 ]], dtype=float32)",
        "A = np.array([[0, 1.5], [1.25e-1, .25]])",
        "[[0,1.5],[0.125,0.25]]",
        "A = [0, 3/2\n 0.125, ...\n 0.25]",
        "julia> A\n2×2 Matrix{Float64}:\n 0.0    1.5\n 0.125  0.25",
        "2×2 SparseMatrixCSC{Float64, Int64} with 3 stored entries:\n  ⋅   1.5\n 0.125  0.25",
        ">> A\n\nA =\n\n         0    1.5000\n    0.1250    0.2500",
        "ans =\n\n Column 1:\n\n  0\n  0.125\n\n Column 2:\n\n  1.5\n  0.25",
        "> A\n      [,1] [,2]\n[1,] 0.000 1.50\n[2,] 0.125 0.25",
        "```r\nA\n#>       [,1] [,2]\n#> [1,] 0.000 1.50\n#> [2,] 0.125 0.25\n```",
        "          a\na     0.000\nold b 0.125\n      old b\na      1.50\nold b  0.25",
        "        juv adult\n[1,] 0.000   1.5\n[2,] 0.125  0.25",
        "> A <- matrix(c(0, 0.125, 1.5, 0.25), 2)\n> A\n  a b\na 0 1.5\nb 0.125 0.25\n>",
        "[[1]]\n  a b\na 0 1.5\nb 0.125 0.25",
        "% Leslie matrix\nA = [0 1.5;  % births\n 0.125 0.25];",
        ">> A = [0 1.5; 0.125 0.25]",
        "A = 2×2\n10⁻³ ×\n  0  1500\n  125  250",
        "sink,0,1.5\nsource,0.125,0.25",
    ],
)
def test_a_matrix_as_a_program_prints_it(text):
    assert read_matrix(text + "\n").to_numpy().tolist() == [[0, 1.5], [0.125, 0.25]]


@pytest.mark.parametrize("spell", [str, repr, lambda x: pd.DataFrame(x).to_string(line_width=60)])
def test_a_matrix_too_wide_for_its_lines(spell):
    assert read_matrix(spell(WIDE) + "\n").to_numpy() == pytest.approx(WIDE, abs=1e-6)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (CASES / "life_table.csv", "is a life table"),
        (CASES / "uncalculated.xlsx", "no stored value, in cell D2: open the workbook .* save"),
        ("A = [0 1.5; 0.5 0.25]'\n", "would change it"),
        ("np.array([[0, 150], [50, 25]]) / 100\n", "would change it"),
        ("np.transpose([[0, 0.5], [3, 0.5]])\n", "would change it"),
        ("[[0, 0.5] [3, 0.5]]\n", "columns in Julia"),
        ("0 3⋅5\n0.5 0\n", "3⋅5"),
        ("Age,Survival rate,Fecundity rate\n0,1,0\n1,.5,2\n2,.2,3\n", "life table"),
        ("A <- matrix(c(0, 0.5, 1.5, 0.25), 2)\n", "R code"),
        (f"{np.ones((40, 40))}\n", "shortened"),
    ],
)
def test_what_is_not_the_matrix_is_refused(source, message):
    with pytest.raises(ValueError, match=message):
        read_matrix(source)


def test_a_scale_in_a_title_is_reported():
    with pytest.warns(ReadingWarning, match="may give a scale"):
        read_matrix("Rates in per cent\n\n0,150\n50,25\n")


def test_a_seed_bank_draws_a_warning_until_its_births_are_marked():
    path = CASES / "seed_bank.csv"
    (warning,) = analyse_matrix(path).warnings
    assert all(x in warning for x in ("seed<-seed", "net reproductive", "generation time"))
    with pytest.warns(UserWarning, match="first row was counted as births"):
        assert MatrixModel(read_matrix(path)).net_reproductive_rate == pytest.approx(1.3, abs=0.01)
    for births in (
        ["seed<-adult"],
        "Adult -> seed",
        ["seed<-*", "seed<-seed=0"],
        "seed<-adult=40/2",
    ):
        report = analyse_matrix(path, births=births)
        assert (report.net_reproductive_rate, report.warnings) == (pytest.approx(4), ())
        assert report.generation_time == pytest.approx(10.61, abs=0.005)


@pytest.mark.parametrize(
    ("births", "message"),
    [
        ("seed", "form"),
        ("egg<-adult", "stages seed, seedling"),
        ("adult<-seed", "is 0"),
        ("seed<-adult=99", "exceeds"),
    ],
)
def test_bad_marks_of_births(births, message):
    with pytest.raises(ValueError, match=message):
        analyse_matrix(CASES / "seed_bank.csv", births=births)


@pytest.mark.parametrize("first_row", [[0, 1, 2], [0.3, 1.2, 0], [0.488, 0.918, 0.918], [0, 0, 9]])
@pytest.mark.parametrize("oldest", [0, 0.8])
def test_a_leslie_matrix_draws_no_warning(first_row, oldest):
    assert analyse_matrix([first_row, [0.4, 0, 0], [0, 0.6, oldest]]).warnings == ()


def test_no_plant_matrix_is_wrong_without_a_warning(shared):
    for line in (shared / "outside" / "compadre.jsonl").read_text(encoding="utf-8").splitlines():
        case = json.loads(line)
        right = pytest.approx(case["net_reproductive_rate"], rel=1e-6, abs=1e-9)
        report = analyse_matrix(case["matrix"]).to_dict()
        assert report["warnings"] or report["net_reproductive_rate"] == right
        marks = [f"{i + 1}<-{j + 1}={x}" for (i, j), x in np.ndenumerate(case["births"]) if x]
        assert analyse_matrix(case["matrix"], births=marks).net_reproductive_rate == right


@pytest.mark.parametrize(
    ("name", "options", "refusal"),
    [
        ("footnoted_counts.csv", {"column": "herons"}, r"\(herons\): '39\*'"),
        ("plus_minus.csv", {"column": "herons"}, r"\(herons\): '39 ± 3'"),
        ("two_sites.csv", {"where": {"site": "north"}}, "'site' .*'North', 'South'.* --where"),
        ("long.csv", {"where": {"species": "heron"}}, "'heron', 'rook'.* --where"),
        ("wide.csv", {"where": {"Country Name": "Northland"}}, "'Northland', 'Southland'"),
        ("wide_one_row.csv", {}, None),
        ("two_digit_years.csv", {}, None),
    ],
)
def test_count_files(name, options, refusal):
    if refusal:
        with pytest.raises(ValueError, match=refusal):
            read(CASES / name)
    first = 1963 if "digit" in name else 1990
    assert read(CASES / name, **options) == dict(enumerate(HERONS, first))


def test_where_on_the_command_line(capsys):
    assert main(["fit", str(CASES / "long.csv"), "--where", "species=rook"]) == 0
    assert capsys.readouterr().out.startswith("Read the column 'count', timed by 'year', where")
    both = ["--where", "site=North", "--where", "site=South", "--format", "json"]
    assert main(["check-table", str(CASES / "two_sites.csv"), "--rule", "P(t-1)", *both]) == 1
    assert json.loads(capsys.readouterr().out)["rows"] == 24
    assert main(["fit", str(CASES / "long.csv"), "--where", "species=crow"]) == 2
    assert "choose from 'heron', 'rook'" in capsys.readouterr().err
    assert fit(CASES / "long.csv", where={"species": "rook"}).counts.iloc[0] == 911


def test_series_in_a_frame_by_two_columns_and_by_number():
    rows = [(s, p, y, n * p) for s in "ab" for p in (1, 2) for y, n in BY_YEAR.items()]
    frame = pd.DataFrame(rows, columns=["site", "plot", "year", "birds"])
    assert read(frame, where={"site": "b", "plot": 1}) == BY_YEAR
    with pytest.raises(ValueError, match='--where "plot=1"'):
        read(frame, where={"site": "b"})
    wide = frame.pivot(index=["site", "plot"], columns="year", values="birds").add_prefix("X")
    assert read(wide.to_csv(), where={"site": "a", "plot": 1}) == BY_YEAR


@pytest.mark.parametrize("cell", ["c. {}", "<{}", "{}+", "{}a", "{} to 90", "{}†", "{} [1]"])
def test_a_column_with_marks_is_never_passed_over(cell):
    rows = "".join(f"{year},{cell.format(n)},{n % 4}\n" for year, n in BY_YEAR.items())
    with pytest.raises(ValueError, match=r"marks, as in row 2, column 2 \(herons\)"):
        read("year,herons,visits\n" + rows)


def test_text_that_is_left_out_is_reported():
    with pytest.warns(ReadingWarning, match="'weather' varies"):
        read("year,n,weather\n1,5,wet\n2,6,dry\n3,9,wet\n4,8,dry\n")


def test_a_table_of_years_by_months_either_way_round():
    frame = pd.read_csv(CASES / "year_by_month.csv", index_col=0)
    months = pd.period_range("2000-01", periods=96, freq="M").astype(str)
    expected = dict(zip(months, frame.to_numpy().ravel(), strict=True))
    summed = frame.assign(Total=frame.sum(axis=1)).to_csv() + "Mean" + ",100" * 13 + "\n"
    numbered = frame.set_axis(range(1, 13), axis=1).to_csv()
    for source in (CASES / "year_by_month.csv", frame.T.to_csv(), summed, numbered):
        assert read(source) == expected


def test_two_digit_years_span_a_century_in_order():
    assert list(read("year,n\n98,1\n99,2\n00,3\n01,4\n")) == [1998, 1999, 2000, 2001]
    assert list(read("date,n\n15/06/99,1\n15/06/00,2\n15/06/01,3\n")) == [1999, 2000, 2001]


def test_visits_that_slip_are_evened_out_for_a_fit_alone():
    with pytest.warns(ReadingWarning, match="moved by at most 1 to fall every 7"):
        report = fit(CASES / "uneven_days.csv", exclude=[77])
    assert (report.step, report.counts.tolist()) == (7, HERONS[:-1])
    assert check_table(CASES / "uneven_days.csv", "P(t-1)").table.index[2] == 15
    rough = dict(zip([0, 13, 18, 32, 39, 53, 57, 73], HERONS, strict=False))
    with pytest.raises(ValueError, match="--step"):
        fit(rough)
    assert fit(rough, step=10).counts.index.tolist() == list(range(8))
    with pytest.raises(ValueError, match="at one time"):
        fit(rough, step=30)


def test_labels_in_another_script_draw_one_warning_at_most():
    report = fit(CASES / "japanese_labels.csv")
    with warnings.catch_warnings(record=True, action="always") as caught:
        figure = report.figure()
        figure._repr_png_()
    assert len(caught) == ("□" in figure.axes[0].get_ylabel())


def beside(name, cells, counts="count"):
    rows = (f"{year},{n},{cell}\n" for (year, n), cell in zip(BY_YEAR.items(), cells, strict=True))
    return f"year,{counts},{name}\n" + "".join(rows)


@pytest.mark.parametrize("name", ["weather", "surveyor", "sea state", "decade"])
def test_a_description_in_runs_is_not_a_second_series(name):
    assert read(beside(name, ["a"] * 4 + ["b"] * 8)) == BY_YEAR


@pytest.mark.parametrize("name", ["ID", "site_id", "SiteID", "Study site"])
def test_sites_with_numbers_for_names_are_not_joined(name):
    with pytest.raises(ValueError, match="--where"):
        read(beside(name, [101] * 6 + [202] * 6))


def test_a_column_is_not_passed_over_for_its_name_nor_refused_for_its_margins():
    with pytest.raises(ValueError, match="several columns"):
        read(beside("visits", [3, 4] * 6, counts="plot"))
    assert read(beside("CI", [f"({n - 3}-{n + 3})" for n in HERONS], counts="herons")) == BY_YEAR


def test_the_times_of_a_header_are_all_read_or_named():
    assert read("site,1990,1992,1993 (est),1997,1998*\nA,1,2,3,..,5\n") == {
        1990: 1,
        1992: 2,
        1993: 3,
        1998: 5,
    }
    with pytest.raises(ValueError, match="'Mär', 'Mai' among the times"):
        read("Jahr;Jan;Feb;Mär;Apr;Mai;Jun\n1990;1;2;3;4;5;6\n1991;2;3;4;5;6;7\n")
    with pytest.warns(ReadingWarning, match="'Annual' are not part"):
        read("Year,Q1,Q2,Q3,Q4,Annual\n98,1,2,3,4,10\n99,2,3,4,5,14\n")


def test_a_year_of_months_may_start_late():
    winters = read("Season,Nov.,Dec.,Jan.,Feb.\n1990/91,1,2,3,4\n1991/92,5,6,7,8\n")
    assert list(winters.values()) == [1, 2, 3, 4, 5, 6, 7, 8] and winters["1991-01"] == 3
    months = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
    printed = read(f"     {months}\n1990{' ' * 40} 112 118\n1991{' 100' * 12}\n1992 104\n")
    assert (printed["1990-11"], printed["1992-01"], len(printed)) == (112, 104, 15)


def test_a_choice_of_years_keeps_them_as_the_times():
    text = beside("site", "A" * 12)
    assert read(text, where={"year": [1990, 1993]}) == {1990: 39, 1993: 49}
    assert len(read(CASES / "year_by_month.csv", where={"year": [2000, 2001]})) == 24


def test_years_since_the_start_are_no_years_of_two_digits():
    assert list(read("year,P\n0,1\n1,2\n2,4\n60,9\n")) == [0, 1, 2, 60]


def test_a_step_between_dates_is_in_days():
    weekly = pd.date_range("2020-01-06 09:00", periods=12, freq="7D")
    slipping = weekly + pd.to_timedelta(np.arange(12) ** 2 % 7 * 17, "min")
    for dates, step in [(weekly, 7), (slipping, 7), (slipping, None)]:
        report = fit(pd.Series(HERONS, dates), step=step)
        assert report.step * {"week": 1, "minute": 1 / 10080}[report.unit] == pytest.approx(1)
