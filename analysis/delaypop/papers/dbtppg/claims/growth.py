"""What the paper says of the baseline's growth, and of the delay's part in it."""

import math

import numpy as np

from delaypop.ledger import Bound, Finding, Identity, Number, Word, relative_gap, trend
from delaypop.ledger.printed import NUMERICAL_ZERO

from .. import independent
from ..experiments import MORTALITY, SETTLED, delay_study, monthly_factors, phases
from ..model import DELAY, HORIZON, STUDIED_DELAYS, PigeonModel
from ._ledger import claim, untestable

BASELINE = PigeonModel()
LATE_MONTH = 400


@claim("cohort-rule", location="§3.1–3.2, eq. (1)", printed=Identity("cohorts add up to eq. (1)"))
def cohort_rule() -> float:
    """Pairs that mature in six months, then add a pair a month and never die, obey eq. (1).

    The paper calls P both the breeding pairs (§3.1) and all pairs (Appendix A). Either count
    obeys the same recurrence, and we checked both.
    """
    counts = [independent.pairs_by_age()["total"], independent.breeding_pairs()]
    return max(relative_gap(count / BASELINE.run(), 1) for count in counts)


@claim("constant-fertility", location="Abstract, §2.5.1", printed=Bound("growth factor", above=1))
def constant_fertility() -> float:
    """The population grows without bound although fertility never changes."""
    return BASELINE.growth_factor


@claim(
    "orders-of-magnitude",
    location="§4.1",
    printed=Bound("orders of magnitude gained", above=3, inclusive=True),
)
def orders_of_magnitude() -> float:
    """In five years the population gains several orders of magnitude.

    We read "several" as three or more.
    """
    return math.log10(BASELINE.run()[HORIZON])


@claim(
    "stepwise-growth",
    location="§4.1",
    printed=Word("is not monotonic", "monthly growth factor, once breeding has begun"),
)
def stepwise_growth() -> Finding:
    """Growth is not a smooth, classical exponential: it surges as successive cohorts mature.

    This holds at first. The surges fade, and what remains is the ordinary exponential growth of
    Appendix B.
    """
    return Finding(
        trend(monthly_factors(BASELINE.run()).loc[DELAY:]),
        f"From month {phases(BASELINE).explosion} on, the monthly factor is within "
        f"{SETTLED:.0%} of λ*.",
    )


@claim("latency-phase", location="§4.2.1", printed=Number("6 months", hedged=True))
def latency_phase() -> int:
    """A latency phase with little visible growth lasts until about month 6.

    We end it at the first increase in the count.
    """
    return phases(BASELINE).acceleration


@claim("early-monitoring", location="§4.2.1", printed=Bound("forecast ÷ truth", below=1))
def early_monitoring() -> Finding:
    """Counts made in the latency phase underestimate long-term growth.

    We fit an exponential to months 0 to 6 and carry it to month 60.
    """
    pairs = BASELINE.run().astype(float)
    line = np.polyfit(range(DELAY + 1), np.log(pairs.iloc[: DELAY + 1]), 1)
    forecast = math.exp(np.polyval(line, HORIZON))
    return Finding(forecast / pairs[HORIZON], f"The forecast is {forecast:,.0f} pairs.")


@claim("acceleration-phase", location="§4.2.2", printed=Word("rises", "pairs added in a month"))
def acceleration_phase() -> str:
    """Once the first young breed, the growth rate rises because breeders accumulate.

    This holds for the number of pairs added in a month. Growth per pair does not rise: it
    wobbles about its long-run value.
    """
    return trend(BASELINE.run().diff().loc[2 * DELAY - 1 :])


@claim("explosion-phase", location="§4.2.3", printed=Word("rises", "P(t)/t"))
def explosion_phase() -> Finding:
    """In a last, explosive phase growth is faster than linear: P(t)/t rises.

    The "blow-up", which the paper puts in quotation marks, is exponential growth seen on a
    linear scale. No threshold in the model sets it off.
    """
    start = phases(BASELINE).explosion
    pairs = BASELINE.run().loc[start:]
    return Finding(trend(pairs / pairs.index), f"By our definition it starts in month {start}.")


@claim(
    "faster-than-exponential",
    location="§4.3",
    printed=Bound("late growth rate ÷ the exponential rate ln λ*", above=1 + NUMERICAL_ZERO),
    impact="notation",
)
def faster_than_exponential() -> list[float]:
    """A linear delay recurrence can grow faster than exponentially when its leading root exceeds 1.

    Every solution of a linear recurrence with constant coefficients stays below some
    exponential. The kindest reading is a repeated leading root, which multiplies the exponential
    by a power of t; but the leading root is simple for every positive survival and fertility, so
    the paper's models cannot do even that. We count this as a slip of wording, on which no
    conclusion rests: the same sentence also allows exponential growth, which is right, is what
    Appendix B derives, and is all that the argument needs.
    """
    rates = []
    for delay in STUDIED_DELAYS:
        model = PigeonModel(delay)
        pairs = model.run(LATE_MONTH)
        rates.append(math.log(pairs.iloc[-1] / pairs.iloc[-2], model.growth_factor))
    return rates


@faster_than_exponential.confirmed_by
def _late_rate_in_closed_form() -> list[float]:
    """The binomial closed form, against a root found by bracketing."""
    month, pairs = LATE_MONTH, independent.binomial_sum
    return [
        math.log(pairs(month, k) / pairs(month - 1, k), independent.euler_lotka_root(k))
        for k in STUDIED_DELAYS
    ]


@claim(
    "delay-drives-growth",
    location="§1.1, §1.4, §2.5, §6.3, Appendix B",
    printed=Bound("growth factor with the delay ÷ without", above=1),
    impact="conclusion",
)
def delay_drives_growth() -> Finding:
    """The delay is a primary cause of growth, and ignoring it can underestimate long-term growth.

    With the same fertility and survival, and young that breed in the month after they hatch,
    the population grows faster. Reproduction drives the growth and the delay brakes it, as the
    paper's own §3.5 and Appendix B observe. Three weaker readings hold and have their own entries:
    growth needs no rise in fertility (the core proposition of §2.5.1), it responds more to the
    delay than to fertility, and early counts understate it.
    """
    undelayed = PigeonModel(delay=1)
    return Finding(
        delay_study()["growth factor"] / undelayed.growth_factor,
        f"The monthly factor is {undelayed.growth_factor:.3f} without the delay and "
        f"{BASELINE.growth_factor:.3f} with it.",
    )


@delay_drives_growth.confirmed_by
def _growth_of_cohorts() -> list[float]:
    """Counting pairs by age for many months, with and without the delay."""
    totals = {k: independent.pairs_by_age(k, LATE_MONTH)["total"] for k in [1, *STUDIED_DELAYS]}
    factors = {k: total.iloc[-1] / total.iloc[-2] for k, total in totals.items()}
    return [factors[k] / factors[1] for k in STUDIED_DELAYS]


@claim(
    "delay-against-fertility",
    location="§1.5, §3.5",
    printed=Bound("size of the response to delay ÷ to fertility", above=1),
)
def delay_against_fertility() -> list[float]:
    """Growth is governed by the timing of reproduction, and not by the size of fertility alone.

    For delays of 4 to 8 months and no mortality, 1% more delay takes more from the growth rate
    than 1% more fertility adds. The ratio is k ln λ*, so it falls below 1 in a slowly growing
    flock.
    """
    root, step = independent.euler_lotka_root, 1e-6
    return [
        (root(k) - root(k * (1 + step))) / (root(k, fertility=1 + step) - root(k))
        for k in STUDIED_DELAYS
    ]


@claim(
    "lagged-term",
    location="§4.3",
    printed=Bound("growth factor without the lagged term", below=1, inclusive=True),
)
def lagged_term() -> Finding:
    """Long-run growth comes from the lagged term, not from the immediate one.

    All of each month's increase is the lagged term, which is the only one with births in it. The
    statement holds in that sense only: growth is more sensitive to the immediate term, which
    carries the survivors.
    """
    root, step = independent.euler_lotka_root, 1e-6
    ratio = (root() - root(mortality=step)) / (root() - root(fertility=1 - step))
    return Finding(
        PigeonModel(fertility=0).growth_factor,
        f"A small cut in that term lowers λ* {ratio:.1f} times as much as the same cut in the "
        "lagged one.",
    )


@claim(
    "lifetime-output",
    location="§2.1",
    printed=Word("is constant", "a pair's lifetime offspring, as the delay grows"),
)
def lifetime_output() -> str:
    """A delay postpones a pair's offspring without reducing their number.

    This holds for a pair's lifetime total in Appendix C, where nobody dies while maturing. It does
    not hold for the population, whose later births compound more slowly.
    """
    totals = []
    for delay in STUDIED_DELAYS:
        rule = PigeonModel(delay, MORTALITY).recurrence
        alive = [1.0]
        while alive[-1] > 1e-12:
            alive.append(rule.step([alive[-1], 0], len(alive)))
        totals.append(sum(rule.step([0, pairs], 0) for pairs in alive))
    return trend(totals)


@claim(
    "delay-and-stability",
    location="§2.2, §4.3",
    printed=Bound("growing, oscillating modes", above=0),
)
def delay_and_stability() -> int:
    """The delay changes the stability properties, and can bring oscillation to a linear model.

    A first-order rule has one real root. The delay adds a complex pair outside the unit circle.
    It does not move the boundary between growth and decline.
    """
    roots = BASELINE.recurrence.roots
    return int(np.sum((np.abs(roots) > 1) & (np.abs(roots.imag) > 1e-9)))


@untestable("field-evidence", location="§3.1, §4.1, §4.6–4.7", printed="no data")
def field_evidence() -> None:
    """The rates are realistic, real flocks grow like this until limited, and so do other species.

    A test needs counts and measured rates. The paper uses none, and leaves calibration to future
    work (§6.2).
    """
