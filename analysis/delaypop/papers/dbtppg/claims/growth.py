"""What the paper says of the baseline's growth, and of the delay's part in it."""

import math

import numpy as np

from delaypop.ledger import Bound, Finding, Identity, Number, Word, relative_gap, trend
from delaypop.ledger.printed import NUMERICAL_ZERO

from .. import independent
from ..experiments import SETTLED, delay_study, impulse_response, monthly_factors, phases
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
    printed=Bound("% by which the monthly factor strays from λ* in each year", above=100 * SETTLED),
)
def stepwise_growth() -> Finding:
    """Over the five years, growth is not a smooth exponential: it surges as cohorts mature.

    The surges fade, and most of the run is the ordinary exponential growth of Appendix B.
    """
    factors = monthly_factors(BASELINE.run()).to_numpy().reshape(-1, 12)
    return Finding(
        100 * np.abs(factors / BASELINE.growth_factor - 1).max(axis=1),
        f"From month {phases(BASELINE).explosion} on, the monthly factor is within "
        f"{SETTLED:.0%} of λ*.",
    )


@stepwise_growth.confirmed_by
def _yearly_departures_in_closed_form() -> np.ndarray:
    """The binomial closed form, against a root found by bracketing."""
    pairs = np.array([independent.binomial_sum(month) for month in range(HORIZON + 1)])
    factors = (pairs[1:] / pairs[:-1]).reshape(-1, 12)
    return 100 * np.abs(factors / independent.euler_lotka_root() - 1).max(axis=1)


@stepwise_growth.narrowed(Identity("a surge starts every six months"))
def _early_surges() -> Finding:
    """The claim holds before that month, when each new generation sets off a surge."""
    rising = monthly_factors(BASELINE.run(phases(BASELINE).explosion)).diff() > 0
    starts = rising.index[rising & ~rising.shift(fill_value=False)].tolist()
    return Finding(
        relative_gap(np.diff([0, *starts]), 6),
        f"The monthly factor turns upward in months {', '.join(map(str, starts))}.",
    )


@claim("latency-phase", location="§4.2.1", printed=Number("6 months", hedged=True))
def latency_phase() -> int:
    """A latency phase with little visible growth lasts until about month 6.

    We end it at the first increase in the count. That follows quickly from the six initial ones,
    but another lag would move it.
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


@claim(
    "acceleration-phase", location="§4.2.2", printed=Word("rises", "pairs added in each six months")
)
def acceleration_phase() -> Finding:
    """After the first maturation the growth rate rises, because breeders accumulate.

    The paper ties the rate to the number of breeders, so we read it as the pairs added in a given
    time, and not as growth per pair. We compare the maturation periods from the start on.
    """
    added = np.diff(BASELINE.run().loc[[0, *range(DELAY - 1, HORIZON, DELAY)]])
    return Finding(trend(added), f"The first four add {', '.join(map(str, added[:4]))} pairs.")


@claim("explosion-phase", location="§4.2.3", printed=Word("rises", "pairs added in a month"))
def explosion_phase() -> Finding:
    """Once enough breeding cohorts overlap, growth is explosive and faster than linear.

    The paper places this in the later months, so we take the second half of the five years. The
    rule has no threshold there: the "blow-up" is exponential growth seen on a linear scale. The
    phase is distinct in that growth per pair has settled.
    """
    added = BASELINE.run().diff()
    return Finding(
        trend(added.loc[HORIZON // 2 :]),
        f"Growth is faster than linear from month {(added > 1).idxmax()}.",
    )


@claim(
    "faster-than-exponential",
    location="§4.3",
    printed=Bound("late growth rate ÷ the exponential rate ln λ*", above=1 + NUMERICAL_ZERO),
    impact="notation",
)
def faster_than_exponential() -> list[float]:
    """A linear delay recurrence can grow exponentially, or faster than that, when its leading root
    exceeds 1.

    Every solution of a linear recurrence with constant coefficients stays below some
    exponential. The kindest reading is a repeated leading root, which multiplies the exponential
    by a power of t. That is still below any larger exponential, and the paper's models have no such
    root. We count this as a slip of wording, on which no
    conclusion rests: the first half of the sentence is right, and is all that the argument needs.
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
    location="§1.1, §1.5, §4.3, §6.3",
    printed=Bound("growth factor with the delay ÷ without", above=1),
    impact="conclusion",
)
def delay_drives_growth() -> Finding:
    """The delay is itself a cause of growth: it amplifies growth, and a model that ignores it can
    underestimate growth in the long run.

    With the same fertility and survival, and young that breed in the month after they hatch,
    the population grows faster. Reproduction drives the growth and the delay brakes it, as the
    paper's own §3.5 and Appendix B observe. Where the paper calls the delay a driver because
    it governs the growth rate, the statement holds, and has its own entry.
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
    location="§1.5; §3.5; Appendix B",
    printed=Bound("size of the response to delay ÷ to fertility", above=1),
)
def delay_against_fertility() -> list[float]:
    """Growth is governed by the timing of reproduction, and not by the size of fertility alone.

    We take the paper's baseline at each of its delays, 4 to 8 months. One more month of delay
    takes more from the growth factor than dividing the fertility by the same ratio does.
    """
    ratios = []
    for k in STUDIED_DELAYS:
        models = PigeonModel(k), PigeonModel(k + 1), PigeonModel(k, fertility=k / (k + 1))
        usual, later, fewer = (model.growth_factor for model in models)
        ratios.append((usual - later) / (usual - fewer))
    return ratios


@claim(
    "lagged-term",
    location="§4.3",
    printed=Bound("response of λ* to the lagged term ÷ to the immediate one", above=1),
)
def lagged_term() -> float:
    """Long-run growth is controlled by the lagged term, not by the immediate one.

    Growth needs both: with either term taken away, the baseline's growth factor is 1. A small cut
    in the immediate term, which carries the survivors, lowers λ* more than the same cut in the
    lagged one.
    """
    cut = 1e-6
    lagged, immediate = PigeonModel(fertility=1 - cut), PigeonModel(mortality=cut)
    usual = BASELINE.growth_factor
    return (usual - lagged.growth_factor) / (usual - immediate.growth_factor)


@lagged_term.confirmed_by
def _ratio_of_the_terms() -> float:
    """Differentiating 1 = (1 − d)/λ + r/λᵏ, which gives the ratio λ to the power 1 − k."""
    return float(independent.euler_lotka_root() ** (1 - DELAY))


@lagged_term.narrowed(Word("the lagged one", "the term that can give growth by itself"))
def _growth_from_one_term() -> str:
    """The claim holds for where growth comes from. In the form of Appendix C, survival alone never
    makes a flock grow, and the lagged term alone does if r exceeds 1.
    """
    alone = {
        "the immediate one": [PigeonModel(mortality=d, fertility=0) for d in (0, 0.5)],
        "the lagged one": [PigeonModel(mortality=1, fertility=r) for r in (0.5, 2)],
    }
    growing = (name for name, models in alone.items() if any(m.run()[HORIZON] > 1 for m in models))
    return " and ".join(growing) or "neither"


@claim(
    "lifetime-output",
    location="§2.1",
    printed=Identity("a pair's lifetime offspring are the same at every delay"),
    basis="definition",
)
def lifetime_output() -> float:
    """A delay spreads reproductive output differently over time, without reducing it.

    In Appendix C a breeder leaves r/d recruits, since neither rate depends on the delay. That is
    built into the model. If the young died while they waited, a longer delay would leave fewer.
    """

    def offspring(delay: int, mortality: float) -> float:
        alive = impulse_response(PigeonModel(delay, mortality, fertility=0), 2_000).to_numpy()
        return float(PigeonModel(delay, mortality).recurrence.array_rule()(0, 0, alive).sum())

    totals = np.array([[offspring(k, d) for d in (0.01, 0.1, 0.9)] for k in (2, 6, 12, 24)])
    return relative_gap(totals / totals[0], 1)


@claim(
    "delay-and-stability",
    location="§2.2, §4.3",
    printed=Bound("pairs of rates at which the delay decides between growth and decline", above=0),
)
def delay_and_stability() -> int:
    """The delay fundamentally changes the stability properties, from those of a first-order rule.

    It does not change which flocks are stable. With or without it, a flock grows if r exceeds d and
    declines if r falls short.
    """
    rates = [(d, r) for d in (0, 0.1, 0.5, 0.9) for r in (0.05, 0.3, 0.7, 1)]
    return sum(
        len({PigeonModel(k, *each).growth_factor > 1 for k in (1, DELAY)}) > 1 for each in rates
    )


@delay_and_stability.narrowed(Bound("growing, oscillating modes", above=0))
def _oscillating_modes() -> int:
    """It does bring oscillation, as §2.2 says. A first-order rule has one real root, and the
    baseline also has a complex pair outside the unit circle.
    """
    roots = BASELINE.recurrence.roots
    return int(np.sum((np.abs(roots) > 1) & (np.abs(roots.imag) > 1e-9)))


@untestable("field-evidence", location="§3.1, §4.1, §4.6", printed="no data")
def field_evidence() -> None:
    """The rates are realistic, and real flocks grow like this until they are limited.

    A test needs counts and measured rates. The paper uses none, and leaves calibration to future
    work (§6.2).
    """


@untestable("other-systems", location="Abstract, §4.7, §5.6", printed="no data")
def other_systems() -> None:
    """The theory carries over to other species, and to economic systems with a gestation lag.

    A test needs data from such a system, or a model of one. The paper has neither, and leaves
    other species to future work (§6.2).
    """
