"""What the paper says of mortality, carrying capacity and shocks."""

from statistics import NormalDist

import numpy as np

from delaypop.ledger import Bound, Finding, Identity, Word, relative_gap, trend

from .. import experiments, independent
from ..experiments import CROWDED_LATE, CROWDED_NOW, MORTALITY, SHOCK_SIZE
from ..model import DELAY, HORIZON, PigeonModel
from ._ledger import claim, untestable

BASELINE = PigeonModel()
SLIGHT_MORTALITY = 0.02


@claim("growth-at-every-delay", location="§3.5", printed=Bound("growth factor", above=1))
def growth_at_every_delay() -> np.ndarray:
    """The population still expands for every delay from 4 to 8 months."""
    return experiments.delay_study()["growth factor"].to_numpy()


@claim(
    "mortality-form",
    location="§3.3, Appendix C",
    printed=Identity("cohorts add up to (1 − d) P(t−1) + r P(t−6)"),
)
def mortality_form() -> Finding:
    """A constant mortality d puts the factor 1 − d on last month's pairs.

    This holds if P counts breeders and d is their mortality alone, which §2.5.3 and §3.1 allow.
    The form does not let the young die while they mature, unless their losses are already inside
    r. We take it from Appendix C, since our copy lacks eq. (3).
    """
    cohorts = independent.breeding_pairs(MORTALITY)
    printed = PigeonModel(mortality=MORTALITY).run()[HORIZON]
    all_die = independent.breeding_pairs(MORTALITY, young_mortality=MORTALITY)[HORIZON]
    return Finding(
        relative_gap(cohorts / PigeonModel(mortality=MORTALITY).run(), 1),
        f"At d = {MORTALITY} it gives {printed:,.0f} pairs in month 60, against {all_die:,.0f} "
        "if the young die at the same rate.",
    )


@claim("critical-mortality", location="§3.5", printed=Identity("growth stops at d = r"))
def critical_mortality() -> float:
    """Growth continues until mortality is high enough to offset the inflow of recruits.

    Setting λ = 1 in the characteristic equation gives d = r. At the baseline's r = 1, that means
    the death of every breeder every month.
    """
    balanced = [PigeonModel(mortality=r, fertility=r) for r in (0.1, 0.25, 0.5, 1)]
    return relative_gap([model.growth_factor for model in balanced], 1)


@claim(
    "threshold-and-delay",
    location="§3.5, §4.5",
    printed=Word("is constant", "critical mortality, as the delay grows"),
)
def threshold_and_delay() -> Finding:
    """The delay changes the timing and speed of growth, but not whether it happens.

    In the paper's form the critical mortality is the same at every delay. So the threshold is no
    evidence that the delay drives growth, though §3.5 offers it as such.
    """
    study = experiments.delay_study()
    first, last = study["critical d if young die"].iloc[[0, -1]]
    return Finding(
        trend(study["critical d"]),
        f"If the young die too, it falls from {first:.3f} to {last:.3f} as the delay goes from "
        "4 to 8 months.",
    )


@claim(
    "moderate-mortality",
    location="§4.5",
    printed=Bound("growth rate ÷ the baseline's", above=0, below=1),
)
def moderate_mortality() -> np.ndarray:
    """Moderate mortality slows the expansion without reversing it.

    We read "moderate" as 1% to 20% a month.
    """
    factors = [PigeonModel(mortality=d).growth_factor for d in np.linspace(0.01, 0.2, 20)]
    return np.log(factors) / np.log(BASELINE.growth_factor)


@untestable("capacity-form", location="§3.3, eq. (4)", printed="missing from our copy")
def capacity_form() -> None:
    """A logistic factor brings in a carrying capacity.

    Equation (4) is an image that our copy lacks, and the appendices do not repeat it. That is no
    fault of the paper. The entries on carrying capacity use our reconstruction.
    """


@untestable("extension-runs", location="§3.4–3.5, §4.5", printed="no values")
def extension_runs() -> None:
    """The three extensions were simulated and compared with the baseline.

    Our copy gives no d, r, K or shock size, and no output, so the runs cannot be repeated. We test
    the statements made about them, with values of our own.
    """


@claim("saturation", location="§4.6", printed=Identity("the count settles at a steady level"))
def saturation() -> float:
    """Growth is rapid until a constraint binds, and then the population stabilises.

    In our reconstruction with crowding felt at once, the count settles at K(1 − d/r).
    """
    level = experiments.CAPACITY * (1 - CROWDED_NOW.mortality / CROWDED_NOW.fertility)
    return relative_gap(CROWDED_NOW.run(4 * HORIZON).iloc[-DELAY:], level)


@claim(
    "ceiling-under-limits",
    location="§3.2, §4.5",
    printed=Bound("pairs ÷ the baseline's", below=1, inclusive=True),
)
def ceiling_under_limits() -> np.ndarray:
    """The baseline is an upper bound on runs with mortality or a carrying capacity."""
    limited = [PigeonModel(mortality=MORTALITY), CROWDED_NOW, CROWDED_LATE]
    return np.array([model.run() / BASELINE.run() for model in limited], dtype=float)


@claim(
    "ceiling-under-shocks",
    location="§2.4, §4.5, Appendix C",
    printed=Bound("share of runs that end above the baseline", below=0, inclusive=True),
    impact="number",
)
def ceiling_under_shocks() -> Finding:
    """The deterministic path is a ceiling for runs with random shocks.

    Our copy lacks eq. (5), so we take the normal shocks of Appendix C, with a mean of zero and no
    mortality. They add birds as well as remove them, so the deterministic path is the centre of
    the runs and not their top. The bound is not strict, but the paper's conclusion, that real
    flocks fall short of the baseline, stands: Appendix C allows deaths together with the shocks,
    and a few deaths outweigh small shocks in the end.
    """
    path = BASELINE.run().astype(float)
    ratios = experiments.ensemble(BASELINE, runs=100_000).iloc[-1] / path[HORIZON]
    mortal = experiments.ensemble(PigeonModel(mortality=SLIGHT_MORTALITY)).gt(path, axis=0)
    return Finding(
        round(float((ratios > 1).mean()), 2),
        f"With shocks of {SHOCK_SIZE} pairs, one run in twenty ends more than "
        f"{ratios.quantile(0.95) - 1:.0%} above the baseline. With d = {SLIGHT_MORTALITY} as well, "
        f"{mortal.any().mean():.0%} of runs pass it at some time, and {mortal.iloc[-1].sum()} of "
        f"{mortal.shape[1]:,} end above it.",
    )


@ceiling_under_shocks.confirmed_by
def _share_from_the_normal_law() -> float:
    """The exact normal distribution of month 60, summed from the responses to each shock."""
    responses = experiments.impulse_response(BASELINE, HORIZON - DELAY)
    spread = SHOCK_SIZE * np.linalg.norm(responses)
    return 1 - NormalDist(independent.binomial_sum(HORIZON), spread).cdf(BASELINE.run()[HORIZON])


@claim("shocks-diverge", location="§4.5", printed=Word("rises", "spread of the runs, over time"))
def shocks_diverge() -> str:
    """Runs with shocks move ever further from the deterministic path.

    Their standard deviation, in pairs, rises every month. As a share of the population it levels
    off, since later shocks are small beside the flock.
    """
    return trend(experiments.ensemble(BASELINE).std(axis=1).iloc[DELAY:])


@claim("lagged-regression", location="§2.3, §4.4", printed=Identity("regression returns d and r"))
def lagged_regression() -> float:
    """The model is a regression of the population on its own lagged values."""
    pairs = PigeonModel(mortality=MORTALITY).run().to_numpy()
    return relative_gap(experiments.regress(pairs), (MORTALITY, BASELINE.fertility))


@claim(
    "shocks-persist",
    location="§4.4",
    printed=Bound("what remains of a one-pair shock, over two years", above=0.5),
)
def shocks_persist() -> Finding:
    """Shocks persist, as they do in economic systems where they fade slowly.

    We read "persist" as more than half lasting two years. The analogy ends there: in a growing
    flock shocks never fade. They die away only if d exceeds r, when the flock dies away too.
    """
    response = experiments.impulse_response(BASELINE, 2 * 12)
    return Finding(
        response.to_numpy(), f"One extra pair is {response.iloc[-1]:.0f} pairs two years later."
    )
