"""The classical forms: eqs. (1) to (5), Figs. 1 and 2."""

import sympy as sp

from delaypop.ledger import Finding, Formula, Identity, Word, relative_gap, trend

from .. import experiments
from ..model import Fission, Insect, Whale
from ..symbols import N, alpha, delta, t
from ._ledger import DELAYS, INTRODUCTION, claim, untestable

age, migration, N_0 = sp.symbols("chi r N_0")


def _loss_rate(density: sp.Expr) -> sp.Expr:
    return sp.simplify((density.diff(t) + density.diff(age)) / density)


@claim(
    "malthus-solution",
    location=f"{DELAYS}, eq. (1), Fig. 4",
    printed=Formula(N_0 * sp.exp(alpha * t)),
)
def malthus_solution() -> sp.Expr:
    """One value of N fixes the solution of the Malthusian equation for all time."""
    return sp.dsolve(N(t).diff(t) - alpha * N(t), ics={N(0): N_0}, hint="separable").rhs


@claim(
    "classical-forms",
    location=f"{INTRODUCTION}, eqs. (1)–(5), Fig. 2",
    printed=Identity("the forms give one growth rate"),
)
def classical_forms() -> Finding:
    """The Leslie equation approximates the renewal equation, von Foerster's makes its ageing
    explicit, and a delay turns the Malthusian equation into Tognetti and Mazanov's.

    We solved each form by its own method for one life history, and extrapolated to a step of zero.
    """
    rate = Insect().biotic_potential()
    gap = relative_gap(experiments.classical_rates().iloc[:, -1], rate)
    return Finding(gap, f"The closed form is {rate:.5f} per day.")


@claim("pure-delay-line", location=f"{DELAYS}, eq. (4), Fig. 1", printed=Formula(sp.Integer(0)))
def pure_delay_line() -> sp.Expr:
    """Without deaths, a waveform of any shape travels along the age axis unchanged, at speed one.

    The value is ∂N/∂t + ∂N/∂χ for an arbitrary function of t − χ, where χ is age. The scan has
    lost the signs of eq. (4), which we take from eq. (4a).
    """
    return _loss_rate(N(t - age))


@claim("losses-on-the-line", location=f"{DELAYS}, eq. (4a)", printed=Formula(-delta - migration))
def losses_on_the_line() -> sp.Expr:
    """Death and migration add the terms δN and rN, and shrink the waveform as it advances.

    The value is (∂N/∂t + ∂N/∂χ)/N for any stream of births thinned by exp(−(δ + r)χ). This is also
    why a delay T takes a gain exp(−δT) in Fig. 7.
    """
    return _loss_rate(N(t - age) * sp.exp(-(delta + migration) * age))


@claim(
    "infinite-state",
    location=INTRODUCTION,
    printed=Word("rises", "number of modes, as the search widens"),
)
def infinite_state() -> Finding:
    """A continuous delay line has no finite set of state variables.

    A model with finitely many has as many modes. Here the count of modes keeps pace with the
    highest frequency searched.
    """
    counts = [len(Fission().network.modes(limit)) for limit in (1, 10, 100)]
    return Finding(trend(counts), f"Fig. 3 has {counts[-1]:,} up to 100 cycles a minute.")


@untestable("mean-delays", location=INTRODUCTION, printed="no less justified")
def mean_delays() -> Finding:
    """Replacing a random delay by its mean is as justified as using mean natality.

    This is a judgement, with no stated criterion. It has a measurable cost, since early breeders
    add more to a growing population than late ones take away.
    """
    fixed, spread = (experiments.spread_maturity(years) for years in (0, 2))
    return Finding(
        None,
        f"For our whale, spreading maturity two years either side of {Whale().maturity} raises the "
        f"biotic potential by {spread / fixed - 1:.2%}.",
    )
