"""The runs behind the part of the chapter that goes beyond the paper."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .crowding import us_mothers
from .life_table import united_states
from .symbols import MENOPAUSE

LOW_FERTILITY, HIGH_FERTILITY = 1.6, 4.0  # children per woman, in our scenarios
# The last breeding age and R0 of a steady state, a cycle and chaos.
CROWDING_EXAMPLES = ((MENOPAUSE, 8), (MENOPAUSE, 32), (18, 32))

Examples = Sequence[tuple[int, int]]


def history_runs(children: float = LOW_FERTILITY) -> pd.DataFrame:
    """Childbearing women below replacement, from a matched history and from a constant one."""
    women, times = united_states(children).females, np.linspace(0, 400, 401)
    stocks = women.stocks()
    start = 1000 * stocks / stocks["C_f"]
    matched = women.solve(times, births=1000 / stocks["C_f"])
    constant = women.delay_model.solve(start.to_dict(), times)
    return pd.DataFrame({"matched": matched["C_f"], "constant": constant["C_f"]})


def fertility_fall(children: float = HIGH_FERTILITY) -> pd.DataFrame:
    """Both sexes after fertility falls to replacement, as shares of the starting total."""
    before = united_states(children).females.growth_rate
    run = united_states().solve(np.linspace(0, 200, 201), past_growth=before)
    return run / run.iloc[0].sum()


def stage_table(low: float = LOW_FERTILITY, high: float = HIGH_FERTILITY) -> pd.DataFrame:
    """Each stage's US death rate, and its percentage of the population at three fertilities."""
    us = united_states()
    rates = us.delay_model.parameters
    columns = {
        "deaths per 1,000 a year": [1000 * rates[d] for d in ("d_jf", "d_cf", "d_mf", "d_j", "d_A")]
    }
    for children in (low, us.replacement_fertility, high):
        shares = us.with_fertility(children).stable_shares
        columns[f"% at {children:.3g} children"] = list(100 * shares)
    stages = ["girls", "women 12 to 45", "women past 45", "boys", "men"]
    return pd.DataFrame(columns, pd.Index(stages, name="stage"))


def crowding_map() -> pd.DataFrame:
    """The largest Lyapunov exponent: a row for each last breeding age, a column for each R0."""
    r0 = np.geomspace(2, 200, 36)
    ages = range(15, MENOPAUSE + 1, 3)
    return pd.DataFrame([us_mothers(age).lyapunov(r0) for age in ages], ages, r0)


def crowding_runs(examples: Examples = CROWDING_EXAMPLES) -> dict[tuple[int, int], pd.Series]:
    """A run of each example."""
    return {(age, r0): us_mothers(age).run(r0, years=500) for age, r0 in examples}


def crowding_table(examples: Examples = CROWDING_EXAMPLES) -> pd.DataFrame:
    """The regime of each example, with its median Lyapunov exponent over 24 starts.

    One chaotic run differs between processors; the median, to two decimals, does not.
    """
    rows = []
    for age, r0 in examples:
        mothers = us_mothers(age)
        exponent = np.median(mothers.lyapunov(r0, start=np.linspace(0.2, 3, 24)))
        rows.append((age, r0, mothers.hopf()[0], exponent, str(mothers.regimes(r0, exponent))))
    names = [
        "last breeding age",
        "R₀",
        "R₀ at which cycles start",
        "Lyapunov exponent, per year",
        "regime",
    ]
    return pd.DataFrame(rows, columns=names)
