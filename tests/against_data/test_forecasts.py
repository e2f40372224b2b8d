import numpy as np
import pytest
from scipy.linalg import expm

from delaypop.against_data import denmark, forecasts
from delaypop.against_data.denmark import by_stage, records

KNOWN = records(1974)


def test_the_records_balance_but_for_a_little_migration():
    for year in range(1975, 2013):
        now, before = records(year), records(year - 1)
        migrants = now.alive.sum() - before.alive.sum() - now.girls_born + now.deaths.sum()
        assert abs(migrants) < 0.006 * now.alive.sum()
        assert now.years_lived.sum() == pytest.approx((now.alive + before.alive).sum() / 2, 1e-3)


def test_the_stages_without_a_delay_are_a_matrix_exponential():
    flows = [[-1 / 12, KNOWN.birth_rate, 0], [1 / 12, -1 / 33, 0], [0, 1 / 33, 0]]
    expected = expm(38 * (flows - np.diag(KNOWN.death_rates))) @ KNOWN.stocks
    assert forecasts.without_delay(KNOWN, 38).loc[38].tolist() == pytest.approx(expected)


def test_the_printed_equations_have_a_closed_form_for_twelve_years():
    (_, adults, old), (young_rate, adult_rate, old_rate) = KNOWN.stocks, KNOWN.death_rates
    p = np.exp(-12 * young_rate)

    def after_ten(start, inflow, rate):
        return inflow / rate + (start - inflow / rate) * np.exp(-10 * rate)

    expected = after_ten(adults, p * (adults - old), adult_rate), after_ten(old, p * old, old_rate)
    assert forecasts.as_printed(KNOWN, 10).loc[10].tolist()[1:] == pytest.approx(expected)


def in_small_cohorts(known, hazard, fertility, years, parts=100):
    """Cohorts a hundredth of a year wide, the last of which keeps its members."""
    alive = np.repeat(known.alive / parts, parts)
    survival, births = (
        np.repeat(np.exp(-hazard / parts), parts),
        np.repeat(fertility, parts) / parts,
    )
    for _ in range(years * parts):
        born, alive = births @ alive, alive * survival
        alive = np.r_[born, alive[:-2], alive[-2:].sum()]
    return by_stage(alive.reshape(-1, parts).sum(axis=1))


@pytest.mark.parametrize("years", [10, 38])
def test_the_repaired_equations_agree_with_small_cohorts(years):
    sizes = [12, 33, 55]
    rates = np.repeat(KNOWN.death_rates, sizes), np.repeat([0, KNOWN.birth_rate, 0], sizes)
    found = forecasts.repaired(KNOWN, years).loc[years].tolist()
    assert found == pytest.approx(in_small_cohorts(KNOWN, *rates, years), rel=3e-4)


def test_the_matrix_agrees_with_small_cohorts():
    ages = np.arange(100)
    bell = np.exp(-(((ages + 0.5 - 27) / 5) ** 2) / 2) * (ages >= 12) * (ages < 45)
    rates = KNOWN.deaths / KNOWN.years_lived, bell * KNOWN.girls_born / (bell @ KNOWN.years_lived)
    found = forecasts.leslie(KNOWN, 38).loc[38].tolist()
    assert found == pytest.approx(in_small_cohorts(KNOWN, *rates, 38), rel=3e-3)


def test_the_sources_add_up_to_each_error():
    parts, errors = forecasts.sources_of_error(1979, [20]).loc[20], forecasts.errors(1979).loc[20]
    for model in ("no delay", "as printed", "repaired"):
        total = parts[[model, "changing rates", "migration"]].sum(axis=1)
        assert total.to_dict() == pytest.approx(errors[model].to_dict())


def test_what_is_put_down_to_migration_in_a_year_is_what_the_records_leave_over():
    for year in (1975, 1995, 2008):
        now, before = records(year), records(year - 1)
        migrants = now.alive.sum() - before.alive.sum() - now.girls_born + now.deaths.sum()
        missing = denmark.observed(year - 1) - forecasts.without_migration(year - 1)
        assert missing.loc[1].sum() == pytest.approx(migrants, abs=300)


def test_the_delay_mostly_wins_for_ten_years_and_not_after_as_the_readme_says():
    (soon, early), (late, later) = (
        map(int, x.split(" of ")) for x in forecasts.wins_of_the_delay()
    )
    assert soon / early > 0.5 > late / later
