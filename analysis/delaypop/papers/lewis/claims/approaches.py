"""What the paper says of its method as a whole."""

import math

import numpy as np
import sympy as sp

from delaypop.ledger import Finding, Identity, Word, relative_gap

from .. import algebra, experiments
from .. import symbols as s
from ..model import Whale
from ..model.vertebrate import RATE
from ..symbols import T_1, T_2, N, alpha, delta, k, t
from ._ledger import APPROACHES, DELAYS, LESLIE, claim, untestable

LOTKA = "Lotka's equation, and the diagram's characteristic equation"


@claim("direct-potential", location="Abstract", printed=Identity("equation = simulation"))
def direct_potential() -> float:
    """For a simple, linear birth process, the biotic potential can be found directly from the
    diagram's characteristic equation.

    Whatever the values, an exponential solves a linear network exactly when its rate is a root of
    that equation. We compared the root with the long-run growth of a simulation, for every model
    that the paper describes, built from its words and given our values.
    """
    rates = experiments.growth_rates().to_numpy()
    return max(relative_gap(*pair) for pair in rates)


@claim("direct-frequency", location="Abstract", printed=Identity("equation = simulation"))
def direct_frequency() -> float:
    """For a simple, linear birth process, the frequencies of the population's own oscillations can
    be found directly from the characteristic equation.

    A complex root gives such an oscillation, whatever the values. We removed the trend from
    simulations of the gull, over a wide range of n and δ, and measured how far what remains turns
    in a year.
    """
    gaps = []
    for network in (gull.network for gull in experiments.GULLS):
        nests = network.simulate([3, 0.5, 1], range(8))["J"].to_numpy()
        wave = nests[1:] - math.exp(network.biotic_potential()) * nests[:-1]
        (trace, product), *_ = np.linalg.lstsq(np.column_stack([wave[1:-1], -wave[:-2]]), wave[2:])
        turn = np.angle(np.roots([1, -trace, product])).max()
        gaps.append(relative_gap(turn / (2 * math.pi), network.modes()["frequency"][1]))
    return max(gaps)


@claim("impulse-renewal", location=APPROACHES, printed=Word("the same", LOTKA))
def impulse_renewal() -> str:
    """A model of pure delays, with no integrator, is the renewal equation with natality as a
    train of impulses.

    For each of the three whales we summed the daughters expected at every age at which she can
    calve, each discounted by exp(−α × age). The sums are geometric series, so this is for all
    values. Eq. (2) is illegible in our copy, and Lotka's textbook equation stands in for it.
    """

    def wait(survival: sp.Expr, delay: sp.Expr) -> sp.Expr:
        return survival * sp.exp(-alpha * delay)

    later, first = wait(s.gamma_O, s.T_O), wait(s.gamma_O_first, s.T_O_first)
    conceives = s.beta / (1 - (1 - s.beta) * later)
    conceives_first = s.beta_first / (1 - (1 - s.beta_first) * first)
    pregnancies = {
        8: (1, 1),
        9: (later * conceives, conceives),
        10: (first * conceives_first, conceives),
    }
    carries, nurses = wait(s.gamma_G, s.T_G), wait(s.gamma_L, s.T_L)
    for figure, network in Whale().networks.items():
        once, again = pregnancies[figure]
        calves = wait(s.gamma_1, T_1) * once * carries / (1 - nurses * again * carries)
        # Both equations are linear in γ₁, so they agree if they ask the same value of it.
        drawn = network.characteristic(alpha)
        gap = drawn.subs(s.gamma_1, 0) * calves / 2 + s.gamma_1 * drawn.diff(s.gamma_1)
        if sp.expand(sp.numer(sp.together(gap))) != 0:
            return "different"
    return "the same"


@claim("step-renewal", location=APPROACHES, printed=Word("the same", LOTKA))
def step_renewal() -> str:
    """Figs. 6 and 7 are the renewal equation with natality as a sequence of steps.

    Natality steps up to k at maturity and down to zero at senescence. We read Fig. 7 as adding
    deaths to that equation, so that survival multiplies the natality. The diagram's equation is
    Lotka's times α + δ, for all values. Lotka's textbook equation stands in for the illegible
    eq. (2).
    """
    lifetime = -k * sp.exp(-(alpha + delta) * s.chi) / (alpha + delta)  # the integral over age χ
    lotka = 1 - lifetime.subs(s.chi, T_1 + T_2) + lifetime.subs(s.chi, T_1)
    drawn = alpha - algebra.vertebrate_potential(deaths=True).rhs
    return "the same" if sp.cancel(sp.expand((alpha + delta) * lotka - drawn)) == 0 else "different"


@untestable(
    "hybrid-approach", location=f"{APPROACHES}, eq. (5)", printed="quite similar", basis="paper"
)
def hybrid_approach() -> Finding:
    """Delaying rates before the integrator is fundamentally like Tognetti and Mazanov's model,
    which delays numbers after it.

    This is a judgement of likeness, with no stated criterion. Their eq. (5) is dN/dt = kN(t − T),
    and has no term for females who grow old.
    """
    ageless = RATE.subs({delta: 0, N(t - T_1 - T_2): 0}).subs(T_1, s.T)
    return Finding(None, f"Without that term, Fig. 6 gives dN/dt = {ageless}.")


@untestable(
    "cross-references",
    location=f"{DELAYS}, after Fig. 5; {LESLIE}, last paragraph",
    printed="Fig. 4; eq. (13b)",
)
def cross_references() -> None:
    """The exponentials of Fig. 5 approximate the system of Fig. 4, and eq. (13b) is a
    transcendental characteristic equation.

    The context requires Fig. 3, and eq. (13a), since our copy has no eq. (13b). Each differs by one
    character, which may be the scan's. Nothing depends on either.
    """


@untestable("heuristic-value", location=f"Abstract; {APPROACHES}", printed="very heuristic")
def heuristic_value() -> None:
    """Delay lines are easy to picture and often the more natural way to model a lag, though neither
    approach is inherently better. The classical forms are uneconomical for discrete delays, and
    differential-difference equations are hard to analyse.

    These are judgements about modelling, which no computation can settle.
    """
