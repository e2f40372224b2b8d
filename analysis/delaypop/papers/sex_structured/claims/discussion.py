"""The claims of the abstract, §3 and §4: what the delays are said to do."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby, product

import numpy as np
import sympy as sp

from delaypop.ledger import Bound, Finding, Identity, Word, relative_gap, trend
from delaypop.ledger.printed import HEDGE_BAND
from delaypop.models.stability.roots import characteristic_roots

from .. import experiments
from ..crowding import us_mothers
from ..experiments import HUMAN, OVERSHOOTING, measured_growth, rightmost, tipping_ratio
from ..life_table import united_states
from ..model import FEMALES, PrintedFemales, PrintedMales, late_growth, stage_root
from ..symbols import MATURITY, MENOPAUSE, P_jf, b_f
from ._ledger import HUMAN_RANGE, claim, untestable

_GAINS_AND_LOSSES = list(product([0.01, 0.04, 0.2], [0.01, 0.04, 0.2]))  # p_j b and d_A, per year
_FIRST_BIRTHS = (10, 12, 30)  # ages at which childbearing might begin

Growth = Callable[[PrintedMales | PrintedFemales], float]


def _state(growth: float) -> str:
    return "unstable" if growth > 0 else "stable"


def _delayed_stable_systems() -> list[PrintedMales | PrintedFemales]:
    """Systems that are stable without their delays, with those delays scaled up and down."""
    systems: list[PrintedMales | PrintedFemales] = []
    for scale, share in product([0.01, 0.1, 1, 4], [0.1, 0.5, 0.9]):
        ages = MATURITY * scale, MENOPAUSE * scale
        systems.append(PrintedMales(0.02 * share / 0.85, 0.85, 0.05, 0.02, ages[0]))
        systems.append(PrintedFemales(0.04, 0.02 * share, 0.05, 0.03, 0.02, *ages))
    return systems


@claim(
    "delay-and-stability",
    location="Abstract; §3; §3.4; §4",
    printed=Bound("highest growth rate that delays give to a stable system, per year", above=0),
    impact="conclusion",
)
def delay_and_stability() -> float:
    """Even small delays can destabilise the male and the female system, unless mortality or limited
    fertility balances them.

    No delay appears in either condition for stability: a system that is stable without its delays
    is stable with delays of any length. Too little mortality does make a system diverge, as the
    paper says, but it does so with no delay at all, and faster. The value is the worst case among
    delays from a hundredth to four times the paper's; to be stable at all, the females among them
    need a p_f far below the human range. If survival falls as the delay grows, a longer delay moves
    a system towards the stable side. The statement is true of eq. (1), where the delayed feedback
    is negative. In our repaired females the two ages move the threshold, but only because they set
    the years of breeding.
    """
    return max(map(rightmost, _delayed_stable_systems()))


@delay_and_stability.confirmed_by
def _delay_by_a_run() -> float:
    """Lambert's W picks the least stable system, and we measure its growth in a run."""
    worst = max(_delayed_stable_systems(), key=lambda s: s.growth_rate)
    return measured_growth(worst, years=6000)


@claim(
    "delay-and-growth",
    location="Abstract; §3.4; §4",
    printed=Bound("error of a 100-year forecast without the delay, in %", above=100 * HEDGE_BAND),
    basis="example",
)
def delay_and_growth() -> Finding:
    """The delays change the dynamics, so that a forecast that neglects them can mislead.

    They slow growth and decline alike. We forecast our example males with and without the delay,
    and call an error misleading if it exceeds the band that this book allows a round figure. The
    effect that the paper claims on stability has its own entry.
    """
    delayed, instant = PrintedMales(), PrintedMales(maturity=0)
    right, wrong = (males.solve([0, 100])["P_A"].iloc[-1] for males in (delayed, instant))
    return Finding(
        100 * abs(wrong / right - 1),
        f"They grow by {delayed.growth_rate:.2%} a year with it and {instant.growth_rate:.2%} "
        "without.",
    )


@claim(
    "mortality-offset",
    location="§3.2; §3.4",
    printed=Word("unstable, then stable", "with too little mortality, and with enough"),
)
def mortality_offset() -> Finding:
    """Unless mortality is high enough to offset recruitment, the populations diverge.

    We sort the systems of the human range by whether each adult death rate exceeds the recruitment
    term of its equation. For juveniles any positive rate is enough. The males fall on both sides,
    and the printed females always have too little mortality: they too are stable once both adult
    death rates exceed p_f, but that is far outside the range. Sections 3 and 4 say that what
    mortality offsets is the delays. They play no part in this, and that has its own entry.
    """
    states: dict[bool, set[str]] = {False: set(), True: set()}
    for males in experiments.human_males():
        states[males.adult_mortality > males.recruitment].add(_state(rightmost(males)))
    for females in experiments.human_females():
        deaths = min(females.childbearing_mortality, females.menopausal_mortality)
        states[deaths > females.survival].add(_state(rightmost(females)))
    return Finding(", then ".join(" or ".join(sorted(s)) for s in states.values()), HUMAN_RANGE)


@claim(
    "survival-and-mortality",
    location="§3.1",
    printed=Word("decides stability", "p_j relative to d_A"),
    basis="example",
)
def survival_and_mortality() -> str:
    """The stability of the males is sensitive to juvenile survival in relation to adult mortality.

    At our example birth rate, we rank human values of the two by p_j / d_A. Stability changes
    once along that ranking. The threshold is p_j / d_A = 1 / b.
    """
    pairs = sorted(product(HUMAN["p"], HUMAN["d_A"]), key=lambda pair: pair[0] / pair[1])
    states = [_state(rightmost(PrintedMales(survival=p, adult_mortality=d))) for p, d in pairs]
    return "decides stability" if len(list(groupby(states))) == 2 else "does not decide stability"


def _unstable_side(growth: Growth) -> str:
    sides = {"low": min(HUMAN["p"]), "high": max(HUMAN["p"])}
    unstable = [side for side, p in sides.items() if growth(PrintedMales(0.03, p)) > 0]
    return f"unstable at {' and '.join(unstable) or 'no'} survival"


@claim(
    "threshold-direction",
    location="§3.1",
    printed=Word("unstable at low survival", "the male system"),
    impact="conclusion",
    basis="example",
)
def threshold_direction() -> str:
    """The males diverge or oscillate when p_j fails to exceed d_A by enough.

    They diverge when p_j is high, above d_A / b. Below that they settle to zero, the equilibrium.
    The sentence is right as a condition for dying out, and §4 may count a decline as instability.
    But then growth is instability too, so a high p_j would be no cure; and in §3.2 and §3.4 it is
    too little mortality that destabilises.
    """
    return _unstable_side(rightmost)


@threshold_direction.confirmed_by
def _direction_by_runs() -> str:
    """We run the male system at the lowest and the highest human p_j, and see which run grows."""
    return _unstable_side(measured_growth)


@claim(
    "male-oscillations",
    location="Abstract; §3.1; §4",
    printed=Bound(
        "lead of an oscillating root over the real root, per year", above=0, inclusive=True
    ),
    impact="conclusion",
)
def male_oscillations() -> float:
    """The male model shows sustained oscillations, like those born at a Hopf bifurcation.

    Its rightmost root is always real, and so is that of the female model. Stability is lost through
    λ = 0, never through a complex pair, and ripples fade relative to the trend. A complex pair can
    cross the axis once the real root is positive, but growth then outruns it. The value is the best
    case for p_j b and d_A from 0.01 to 0.2 a year. Damped ripples do occur. §3.1 mentions a
    numerical analysis, but gives no rates or output; if it means the nonlinear runs of §3.3, those
    cannot be tested.
    """
    return max(
        (stage_root(gain, loss, MATURITY, branch=1) - stage_root(gain, loss, MATURITY)).real
        for gain, loss in _GAINS_AND_LOSSES
    )


@male_oscillations.confirmed_by
def _oscillations_by_a_root_search() -> float:
    """We find the roots with the general root finder, which does not use Lambert's W."""
    leads = []
    for gain, loss in _GAINS_AND_LOSSES:
        roots = np.asarray(
            characteristic_roots([[[-loss]], [[gain]]], [0, MATURITY], min_real=-0.4)
        )
        oscillating = np.abs(roots.imag) > 1e-6
        leads.append(roots[oscillating].real.max() - roots[~oscillating].real.max())
    return max(leads)


def _most_fertile() -> list[PrintedFemales]:
    return [f for f in experiments.human_females() if f.birth_rate == max(HUMAN["b"])]


def _steadied_by_fertility(growth: Growth) -> int:
    return sum(growth(replace(f, birth_rate=0)) < 0 < growth(f) for f in _most_fertile())


@claim(
    "female-fertility",
    location="§3.2; §3.4",
    printed=Bound("female systems that become stable when births stop", above=0),
    impact="conclusion",
)
def female_fertility() -> Finding:
    """A reduction in fertility can keep the female population stable.

    The birth rate b_f is in neither equation for adult women, so they multiply even if no girl is
    born. This follows from the factor missing in eq. (26). The statement is true of the males,
    and of the female system as we repair it.
    """
    return Finding(_steadied_by_fertility(rightmost), HUMAN_RANGE)


@female_fertility.confirmed_by
def _fertility_by_runs() -> int:
    """We run each system with and without births, and see whether it grows."""
    return _steadied_by_fertility(measured_growth)


@claim(
    "overshoot",
    location="§3.2",
    printed=Word("falls", "the number of older women that a collapse needs, as fertility rises"),
    impact="conclusion",
)
def overshoot() -> Finding:
    """High fertility with low menopausal mortality gives overshoots and collapses.

    Fertility has no effect on the adult women, at any rates. The childbearing class can collapse,
    once and on through zero, but at human rates it is the start that decides: it collapses if there
    are enough older women, and otherwise grows for ever. Low menopausal mortality does lower that
    threshold a little, and from just above it the class rises before it falls. The collapse comes
    from the menopause term, and the repaired system has none.
    """
    low, high = OVERSHOOTING["low"], OVERSHOOTING["high"]
    return Finding(
        trend([tipping_ratio(replace(low, birth_rate=rate)) for rate in HUMAN["b"]]),
        f"At our example rates the threshold is {tipping_ratio(low):.3f} older women for each "
        f"childbearing one with d_mf = {low.menopausal_mortality}, and {tipping_ratio(high):.3f} "
        f"with d_mf = {high.menopausal_mortality}.",
    )


@overshoot.confirmed_by
def _overshoot_by_algebra() -> str:
    """We look in the equations for adult women for b_f, and for the girls whom it affects."""
    adults = sp.Tuple(FEMALES["C_f"], FEMALES["M_f"])
    return "may change" if adults.has(b_f, P_jf) else "is constant"


def _tipped_by_timing(growth: Growth) -> int:
    def state(females: PrintedFemales, age: float) -> str:
        survival = math.exp(-females.juvenile_mortality * age)
        return _state(growth(replace(females, maturity=age, survival=survival)))

    return sum(
        len({state(females, age) for age in _FIRST_BIRTHS}) > 1 for females in _most_fertile()
    )


@claim(
    "reproductive-timing",
    location="§3.2",
    printed=Bound("female systems whose stability changes with the age at maturity", above=0),
    impact="conclusion",
)
def reproductive_timing() -> Finding:
    """The timing of female reproduction is a sensitive control on stability.

    At given rates, timing changes only the speed of growth. We also let a later start cost
    survival, with p_f = exp(−d_jf τ), and the printed system is still unstable across the human
    range. Timing could tip it only where p_f is close to the adults' yearly death rates. The
    statement is true of the system as we repair it.
    """
    women = united_states(children=2.2).females
    return Finding(
        _tipped_by_timing(rightmost),
        f"We move maturity from {min(_FIRST_BIRTHS)} to {max(_FIRST_BIRTHS)}. In the repaired "
        "system, with US death rates and 2.2 children, a move from 12 to 15 at the same b_f takes "
        f"R₀ from {women.net_reproductive_rate:.2f} to "
        f"{replace(women, maturity=15).net_reproductive_rate:.2f}.",
    )


@reproductive_timing.confirmed_by
def _timing_by_runs() -> int:
    """We run each system at each age of maturity, and see whether it grows."""
    return _tipped_by_timing(measured_growth)


@untestable(
    "nonlinear-simulations",
    location="§3.3",
    printed="transient oscillations, limit cycles and chaos",
    basis="reconstruction",
)
def nonlinear_simulations() -> Finding:
    """Simulations with density-dependent births and deaths show oscillations, cycles and chaos.

    The paper gives no nonlinear equations for its stages, no parameter values and no output, so
    these runs cannot be repeated. The statement is plausible: with a form of our own the chapter
    finds all three, but cycles and chaos only far beyond human fertility.
    """
    return Finding(None, f"Cycles start at {us_mothers().hopf()[0]:.0f} daughters for each woman.")


@untestable("wider-implications", location="§1; §3–§3.4", printed="agreement and advice")
def wider_implications() -> None:
    """The results agree with earlier studies, and planners should allow for delays.

    These are summaries of other work, and advice. The paper has no data or forecast to test them
    against, and we did not audit the works that it cites.
    """


@claim(
    "exponential-growth",
    location="§4",
    printed=Bound("runs in which the men increase and later decline", above=0),
    impact="conclusion",
)
def exponential_growth() -> Finding:
    """Juvenile and adult males grow exponentially, but the system tends to exponential decrease.

    No run does both. From the paper's constant history, the men either increase for ever or decline
    from the start.
    """
    times = np.linspace(0, 300, 51)
    steps = [np.diff(males.solve(times)["P_A"]) for males in experiments.human_males()]
    return Finding(sum(bool(step.max() > 0 > step[-1]) for step in steps), HUMAN_RANGE)


@exponential_growth.narrowed(Identity("both stages grow as exp(λt), or both decline so"))
def _growth_or_decline() -> float:
    """The two sentences hold as two cases, which the paper does not separate: growth if p_j b
    exceeds d_A, and decline if it falls short. We run one of each, with high child mortality. If
    the men declined faster than boys die, the boys would decline at their own rate, d_j.
    """
    gaps = []
    for males in (PrintedMales(rate, 0.55, 0.05) for rate in (0.025, 0.05)):
        run = males.solve(np.linspace(0, 600, 41), adults=1000)
        gaps.append(relative_gap([late_growth(run[stage]) for stage in run], males.growth_rate))
    return max(gaps)
