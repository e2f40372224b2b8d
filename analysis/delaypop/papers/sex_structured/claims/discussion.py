"""The claims of the abstract, §3 and §4: what the delays are said to do."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from delaypop.ledger import Bound, Finding, Identity, Word, relative_gap, trend
from delaypop.models.stability.roots import characteristic_roots

from .. import experiments
from ..life_table import united_states
from ..model import PrintedFemales, PrintedMales, late_growth, stage_root
from ..symbols import MATURITY, MENOPAUSE
from ._ledger import claim, untestable

_GAINS_AND_LOSSES = list(product([0.01, 0.04, 0.2], [0.01, 0.04, 0.2]))  # p_j b and d_A, per year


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
    delays from a hundredth to four times the paper's. If survival falls as the delay grows, a
    longer delay moves a system towards the stable side. The statement is true of eq. (1), where the
    delayed feedback is negative. In our repaired females the two ages move the threshold, but only
    because they set the years of breeding.
    """
    return max(system.growth_rate for system in _delayed_stable_systems())


@delay_and_stability.confirmed_by
def _delay_by_a_run() -> float:
    """The general root finder picks the least stable system, and we measure its growth in a run."""
    worst = max(_delayed_stable_systems(), key=lambda s: s.delay_model.rightmost_root().real)
    return experiments.measured_growth(worst, years=6000)


@claim(
    "delay-and-growth",
    location="Abstract; §3.4; §4",
    printed=Bound("growth rate without the delay, over that with it", above=1),
)
def delay_and_growth() -> list[float]:
    """The delays change the dynamics, so that a forecast that neglects them misleads.

    They slow growth and decline alike. The values are for our example males, at a birth rate below
    replacement and at one above it.
    """
    models = [PrintedMales(birth_rate=rate) for rate in (0.015, 0.04)]
    return [replace(model, maturity=0).growth_rate / model.growth_rate for model in models]


@claim(
    "mortality-offset",
    location="§3; §3.2; §4",
    printed=Word("unstable, then stable", "as mortality rises"),
)
def mortality_offset() -> str:
    """Unless mortality is high enough to offset recruitment, the populations diverge.

    We raise the adult death rates of both systems from half of the recruitment term to twice it.
    Each adult stage needs enough mortality; for juveniles any positive rate will do. This holds
    with or without the delays. For the printed females, enough means a death rate above p_f, so
    adults who live for about a year.
    """
    males, females = PrintedMales(), PrintedFemales()
    words = []
    for share in (0.5, 2):
        rate = share * females.survival
        systems: list[PrintedMales | PrintedFemales] = [
            replace(males, adult_mortality=share * males.recruitment),
            replace(females, childbearing_mortality=rate, menopausal_mortality=2),
            replace(females, childbearing_mortality=2, menopausal_mortality=rate),
        ]
        words.append(" or ".join(sorted({_state(system.growth_rate) for system in systems})))
    return ", then ".join(words)


@claim(
    "survival-and-mortality",
    location="§3.1",
    printed=Identity("stability depends on p_j and d_A through their ratio"),
)
def survival_and_mortality() -> float:
    """The stability of the males turns on the relation of juvenile survival to adult mortality.

    At a given birth rate, the threshold is p_j / d_A = 1 / b. We check that the growth rate is zero
    there, for several values of p_j.
    """
    birth_rate = PrintedMales().birth_rate
    models = [PrintedMales(survival=p, adult_mortality=p * birth_rate) for p in (0.2, 0.5, 0.9)]
    return relative_gap([math.exp(model.growth_rate) for model in models], 1)


def _unstable_side(growth: Callable[[PrintedMales], float]) -> str:
    sides = {"low": PrintedMales(survival=0.01), "high": PrintedMales(survival=0.9)}
    return f"unstable at {' and '.join(s for s, m in sides.items() if growth(m) > 0)} survival"


@claim(
    "threshold-direction",
    location="§3.1",
    printed=Word("unstable at low survival", "the male system"),
    impact="conclusion",
)
def threshold_direction() -> str:
    """The males diverge or oscillate when p_j fails to exceed d_A by enough.

    They diverge when p_j is high, above d_A / b. Below that they settle to zero, the equilibrium.
    The sentence is right as a condition for dying out, and §4 may count a decline as instability.
    But then growth is instability too, so a high p_j would be no cure; and in §3.2 and §3.4 it is
    too little mortality that destabilises.
    """
    return _unstable_side(lambda males: males.growth_rate)


@threshold_direction.confirmed_by
def _direction_by_runs() -> str:
    """We run the male system with p_j below d_A and far above it, and see which run grows."""
    return _unstable_side(experiments.measured_growth)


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


@claim(
    "overshoot", location="§3.2", printed=Word("rises, then collapses", "the childbearing class")
)
def overshoot() -> Finding:
    """High fertility with low menopausal mortality gives overshoots and collapses.

    The printed equations can do this, on a generous reading. The birth rate b_f plays no part, so
    we read fertility as the recruitment term p_f of eq. (26), and high as above d_cf. The collapse
    happens once and goes on through zero to negative numbers. It comes from the menopause term, and
    the repaired system has none.
    """
    runs = experiments.overshoot()
    women, fertile = runs["low"], runs["fertile"]
    rise = "rises" if women.max() > 2 * women.iloc[0] else "does not rise"
    fall = "collapses" if women.iloc[-1] < women.iloc[0] / 2 else "does not collapse"
    return Finding(
        f"{rise}, then {fall}",
        f"In our run the childbearing class peaks at {women.max() / women.iloc[0]:.1f} times its "
        f"starting size, and is negative from year {women.index[women < 0][0]:.0f}. More "
        f"fertility prevents it: with p_f doubled, the class only {trend(fertile)}.",
    )


@claim(
    "reproductive-timing",
    location="§3.2",
    printed=Word("unstable, then stable", "as maturity comes later"),
)
def reproductive_timing() -> Finding:
    """The timing of female reproduction is a sensitive control on stability.

    This holds if a later start costs survival, so that p_f is exp(−d_jf τ). We move maturity from
    12 to 15 in a printed system near its threshold, which takes death rates far above human ones.
    With p_f held fixed, timing changes only the speed of growth.
    """
    near = PrintedFemales(childbearing_mortality=0.87, menopausal_mortality=1)
    later = [
        replace(near, maturity=age, survival=math.exp(-near.juvenile_mortality * age))
        for age in (12, 15)
    ]
    women = united_states(children=2.2).females
    return Finding(
        ", then ".join(_state(system.growth_rate) for system in later),
        "In the repaired system, with US death rates and 2.2 children, the same move at the same "
        f"b_f takes R₀ from {women.net_reproductive_rate:.2f} to "
        f"{replace(women, maturity=15).net_reproductive_rate:.2f}.",
    )


@untestable(
    "nonlinear-simulations",
    location="§3.3",
    printed="transient oscillations, limit cycles and chaos",
)
def nonlinear_simulations() -> None:
    """Simulations with density-dependent births and deaths show oscillations, cycles and chaos.

    The paper gives no nonlinear equations for its stages, no parameter values and no output, so
    these runs cannot be repeated. The statement is plausible: with a form of our own the chapter
    finds all three, but cycles and chaos only far beyond human fertility.
    """


@untestable("wider-implications", location="§1; §3–§3.4", printed="agreement and advice")
def wider_implications() -> None:
    """The results agree with earlier studies, and planners should allow for delays.

    These are summaries of other work, and advice. The paper has no data or forecast to test them
    against, and we did not audit the works that it cites.
    """


@claim("exponential-growth", location="§4", printed=Identity("both stages change as exp(λt)"))
def exponential_growth() -> float:
    """Juveniles and adults grow exponentially, but the system tends to exponential decrease.

    One run cannot do both. We read the two sentences as the two cases: growth if p_j b exceeds d_A,
    and decline if it falls short. Runs of both kinds settle to the rightmost root.
    """
    gaps = []
    for males in (PrintedMales(birth_rate=rate, juvenile_mortality=0.05) for rate in (0.015, 0.04)):
        run = males.solve(np.linspace(0, 600, 41), adults=1000)
        gaps.append(relative_gap([late_growth(run[stage]) for stage in run], males.growth_rate))
    return max(gaps)
