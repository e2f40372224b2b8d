"""What the paper says of regulation and control."""

from functools import cache

import numpy as np
import pandas as pd

from delaypop.ledger import Bound, Finding

from .. import experiments
from ..experiments import CAPACITY, CROWDED_LATE, CROWDED_NOW, LAST_START, MORTALITY
from ..model import HORIZON, PigeonModel
from ._ledger import claim, untestable

BASELINE = PigeonModel()


def _first_change(pairs: pd.Series) -> int:
    return int((pairs != BASELINE.run().astype(float)).idxmax())


@cache
def _cuts() -> pd.DataFrame:
    return experiments.control_study(range(LAST_START + 1))


def _by_phase(policy: str) -> tuple[pd.Series, pd.Series]:
    """The cuts in month 60 from each start in the latency, and from each in the explosion."""
    phases = experiments.phases(BASELINE)
    return _cuts()[policy].iloc[: phases.acceleration], _cuts()[policy].iloc[phases.explosion :]


def _against_a_year_earlier(policy: str) -> pd.Series:
    _, late = _by_phase(policy)
    return (late / _cuts()[policy].shift(12)).dropna()


@claim(
    "overshoot",
    location="§5.1",
    printed=Bound("peak ÷ carrying capacity", above=1),
    basis="reconstruction",
)
def overshoot() -> Finding:
    """The population may pass its carrying capacity before crowding takes effect.

    A test needs eq. (4), which our copy lacks. Our reconstruction overshoots if crowding acts on
    the eggs, and so shows one maturation delay later.
    """
    return Finding(
        CROWDED_LATE.run().max() / CAPACITY,
        f"With crowding felt at once the peak is {CROWDED_NOW.run().max() / CAPACITY:.2f} K.",
    )


@claim(
    "lagged-regulation",
    location="§5.1",
    printed=Bound("monthly growth of a departure from equilibrium", above=1),
    basis="reconstruction",
)
def lagged_regulation() -> Finding:
    """Density dependence with a lag can make the equilibrium unstable.

    A test needs eq. (4), which our copy lacks. The value is for our reconstruction with crowding
    felt one maturation delay late.
    """
    return Finding(
        experiments.equilibrium_radius(CROWDED_LATE),
        f"With crowding felt at once it is {experiments.equilibrium_radius(CROWDED_NOW):.3f}.",
    )


@claim(
    "small-gains",
    location="§5.2",
    printed=Bound("% more pairs for each 1% more r", above=1),
    basis="example",
)
def small_gains() -> list[float]:
    """A modest gain in resources can give a disproportionately large gain in numbers.

    We let the resources raise the reproduction coefficient by 1% to 20%, and compare month 60.
    """
    usual = BASELINE.run()[HORIZON]
    gains = (0.01, 0.05, 0.1, 0.2)
    return [(PigeonModel(fertility=1 + g).run()[HORIZON] / usual - 1) / g for g in gains]


@claim(
    "policy-lag",
    location="§2.3, §4.4, §5.2",
    printed=Bound("months before the count responds to a feeding ban", above=1),
    basis="example",
)
def policy_lag() -> int:
    """Controls such as feeding bans have delayed effects rather than immediate ones.

    Section 5.2 has food act on survival as well as on breeding. Survival has no lag in the model,
    so any loss of it shows in the next month's count.
    """
    start = HORIZON // 2
    banned = PigeonModel(mortality=MORTALITY).recurrence.run(BASELINE.run(start), HORIZON)
    return _first_change(banned) - start


@policy_lag.narrowed(Bound("months before it responds to the removal of eggs", above=1))
def _control_on_breeding() -> list[int]:
    """The claim holds for a control on breeding alone, such as the removal of nests in §4.4.

    The count must be of breeding pairs, as in §3.1: the young that hatched before the control go
    on joining them.
    """
    return [
        _first_change(experiments.controlled_run(start, strength=strength)) - start
        for start in (0, 12, 24, 48)
        for strength in (0.01, 0.5, 1)
    ]


@claim(
    "early-control",
    location="§5.4–5.5",
    printed=Bound("cut from a start in the latency ÷ from one in the explosion", above=1),
    basis="example",
)
def early_control() -> Finding:
    """Controls that start in the latency phase give higher long-run returns than later ones.

    We apply the same control at each date: half of the eggs are removed for a year. The model is
    linear, so this takes about the same share of a large flock as of a small one.
    """
    early, late = _by_phase("one year of control")
    return Finding(
        np.divide.outer(early.to_numpy(), late.to_numpy()),
        f"It cuts month 60 by {early.min():.0f}% to {early.max():.0f}% if it starts in the "
        f"latency, and by {late.min():.0f}% to {late.max():.0f}% if it starts in the explosion, "
        f"by month {LAST_START}. A later one would not show in full.",
    )


@early_control.narrowed(Bound("the same ratio for a lasting control", above=1))
def _lasting_control() -> np.ndarray:
    """The claim holds for a control that stays in force. The paper may well mean one. But in any
    model a measure does more in more months, so that alone does not show that its date matters.
    """
    early, late = _by_phase("control for good")
    return np.divide.outer(early.to_numpy(), late.to_numpy())


@claim(
    "diminishing-returns",
    location="§5.4",
    printed=Bound("cut from a start in the explosion ÷ from one a year earlier", below=1),
    basis="example",
)
def diminishing_returns() -> pd.Series:
    """Controls become less effective in the explosion phase, as existing cohorts go on breeding.

    Removing half of the eggs for a year cuts month 60 by about the same share, from any start in
    the explosion that is early enough to show in full.
    """
    return _against_a_year_earlier("one year of control")


@diminishing_returns.narrowed(Bound("the same ratio for a lasting control or one clutch", below=1))
def _lasting_or_fixed() -> pd.Series:
    """The claim holds for a control that stays in force, which has less time left to act. It also
    holds for a fixed number of eggs, which is a smaller share of a larger flock.
    """
    return pd.concat(map(_against_a_year_earlier, ["control for good", "one clutch removed"]))


@untestable("health-thresholds", location="§5.3", printed="no model of risk")
def health_thresholds() -> None:
    """Risks to health and buildings rise sharply once the population passes a threshold.

    A test needs a relation between risk and numbers, and the paper gives none.
    """
