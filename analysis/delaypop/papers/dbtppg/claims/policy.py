"""What the paper says of regulation and control."""

from delaypop.ledger import Bound, Finding, Word, trend

from .. import experiments
from ..experiments import CAPACITY, CROWDED_LATE, CROWDED_NOW
from ..model import HORIZON, PigeonModel
from ._ledger import claim, untestable


@claim("overshoot", location="§5.1", printed=Bound("peak ÷ carrying capacity", above=1))
def overshoot() -> Finding:
    """When crowding acts with a lag, the population overshoots its carrying capacity.

    This is a test of our reconstruction of eq. (4), in which crowding acts on the eggs and so
    shows one maturation delay later. The delay alone is not enough.
    """
    return Finding(
        CROWDED_LATE.run().max() / CAPACITY,
        f"With crowding felt at once the peak is {CROWDED_NOW.run().max() / CAPACITY:.2f} K.",
    )


@claim(
    "lagged-regulation",
    location="§5.1",
    printed=Bound("monthly growth of a departure from equilibrium", above=1),
)
def lagged_regulation() -> Finding:
    """Density dependence with a lag can make the equilibrium unstable.

    This too is a test of our reconstruction of eq. (4).
    """
    return Finding(
        experiments.equilibrium_radius(CROWDED_LATE),
        f"With crowding felt at once it is {experiments.equilibrium_radius(CROWDED_NOW):.3f}.",
    )


@claim("small-gains", location="§5.2", printed=Bound("% more pairs for 10% more r", above=10))
def small_gains() -> float:
    """A modest gain in resources gives a disproportionately large gain in numbers.

    We raise the reproduction coefficient by 10% and compare month 60.
    """
    return 100 * (PigeonModel(fertility=1.1).run()[HORIZON] / PigeonModel().run()[HORIZON] - 1)


@claim(
    "policy-lag",
    location="§2.3, §4.4, §5.2",
    printed=Bound("months before the count responds", above=1),
)
def policy_lag() -> int:
    """A control on breeding shows in the count only after several months.

    This holds for a count of breeding pairs. A count that includes the young responds at once.
    """
    start = HORIZON // 2
    changed = experiments.controlled_run(start) != PigeonModel().run()
    return int(changed.idxmax()) - start


@claim(
    "early-control",
    location="§5.4–5.5",
    printed=Word("falls", "cut in month 60, as the start gets later"),
)
def early_control() -> Finding:
    """The later a control starts, the less it achieves.

    This holds for a control that stays in force, because an early one acts for longer.
    """
    study = experiments.control_study()
    campaign = study["one year of control"]
    return Finding(
        trend(study["control for good"]),
        f"A single year of control cuts month 60 by {campaign.min():.0f}% to "
        f"{campaign.max():.0f}%, whenever it is applied.",
    )


@claim(
    "diminishing-returns",
    location="§5.4",
    printed=Word("falls", "cut in month 60, as the removal gets later"),
)
def diminishing_returns() -> str:
    """The same effort achieves less once the population is large.

    We take the unit of effort to be one clutch removed, and measure the cut in month 60.
    """
    return trend(experiments.control_study()["one clutch removed"])


@untestable("health-thresholds", location="§5.3", printed="no model of risk")
def health_thresholds() -> None:
    """Risks to health and buildings rise sharply once the population passes a threshold.

    A test needs a relation between risk and numbers, and the paper gives none.
    """
