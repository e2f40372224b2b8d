"""The herring gull: eqs. (23) to (29c), Fig. 11."""

import cmath
import math
from functools import cache

import numpy as np
import sympy as sp
from scipy.integrate import quad

from delaypop.ledger import Bound, Finding, Formula, Identity, Word, relative_gap, trend
from delaypop.models.network import DelayNetwork

from .. import algebra, experiments
from ..model import Envelope, Gull, Whale
from ..symbols import J, N, delta, gamma, m, n, t
from ._ledger import DIFFERENCE, claim, untestable

b, sigma, theta, s, transform = sp.symbols("b sigma theta s L_J")


def _uneven_history(times: np.ndarray) -> np.ndarray:
    """Three years with no common seasonal shape."""
    return 1.5 + np.sin(4.1 * times) + 0.4 * np.cos(9 * times)


def _short_season(times: np.ndarray) -> np.ndarray:
    """The seasonal history, with the same peaks and troughs but narrower peaks."""
    smooth = experiments.smooth_history(times)
    return smooth * (0.5 + (experiments.seasonal_history(times) / smooth - 0.5) ** 4)


@cache
def _wave() -> Envelope:
    return Envelope(0, 1, 0.7 * cmath.exp(0.3j), cmath.log(Gull().roots[1]))


@claim(
    "order-of-equation",
    location=f"{DIFFERENCE}, before Fig. 11",
    printed=Identity("order = longest delay / greatest common divisor"),
)
def order_of_equation() -> Finding:
    """The order of the difference equation, and so the dimension of its state, is the longest
    delay over the greatest common divisor of the delays.

    We read the longest delay as the longest in the difference equation, which may pass through
    several delay lines. It is compared with the number of roots found.
    """
    counted, predicted = [], []
    for network in (Gull().network, Whale().simple, Whale().with_ovulation):
        step = network.step or math.nan
        cycles = network.modes()["frequency"] * step
        counted.append(np.where(np.isclose(cycles, 0) | np.isclose(cycles, 0.5), 1, 2).sum())
        longest = max(loop.delay.subs(network.parameters) for loop in network.loops)
        predicted.append(float(longest) / step)
    note = "The orders are {} for the gull, and {} and {} for our whales of Figs. 8 and 9."
    return Finding(relative_gap(counted, predicted), note.format(*counted))


@claim(
    "gull-survival",
    location=f"{DIFFERENCE}, after eq. (23)",
    printed=Formula(sp.exp(-sp.Rational(17, 6) * delta)),
)
def gull_survival() -> sp.Expr:
    """Survival from fledging at two months to age 3 is γ = exp(−17δ/6)."""
    return Gull().network.edges[0].gain / n


@claim(
    "gull-equation",
    location=f"{DIFFERENCE}, eq. (23), Fig. 11",
    printed=Formula(n * gamma * J(t - 3) + sp.exp(-delta) * J(t - 1)),
)
def gull_equation() -> sp.Expr:
    """The rate of nesting is the sum of recruits and of last year's surviving breeders."""
    return algebra.gull_balance().rhs


@claim(
    "gull-polynomial",
    location=f"{DIFFERENCE}, eq. (24)",
    printed=Formula(m**3 - sp.exp(-delta) * m**2 - n * gamma),
)
def gull_polynomial() -> sp.Expr:
    """The gull's characteristic polynomial is this cubic."""
    return algebra.gull_polynomial()


@claim(
    "gull-positive-root",
    location=f"{DIFFERENCE}, after eq. (24)",
    printed=Bound("positive real roots", below=1, inclusive=True),
)
def gull_positive_root() -> list[int]:
    """By Descartes's rule, at most one root is real and positive.

    There is always exactly one, since the cubic is negative at zero.
    """
    roots = [Gull(size, rate).roots for size in (0.01, 0.4, 10) for rate in (0, 0.1, 1)]
    return [int(((each.imag == 0) & (each.real > 0)).sum()) for each in roots]


@claim(
    "root-magnitudes",
    location=f"{DIFFERENCE}, after eq. (24)",
    printed=Word("rises; is constant; falls", "size of the term, at magnitudes 1.1, 1 and 0.9"),
)
def root_magnitudes() -> str:
    """A term grows, stays constant or fades as its root's magnitude is above, at or below one.

    We simulated a positive root, a negative root and a complex pair at each of three magnitudes.
    """
    words = []
    for size in (1.1, 1, 0.9):
        loops = [(size, 1), (-size, 1), (-(size**2), 2)]
        runs = [DelayNetwork([(0, 0, *loop)]).simulate(1, range(0, 20, 4))[0] for loop in loops]
        words.append(" or ".join(sorted({trend(run.abs()) for run in runs})))
    return "; ".join(words)


@claim(
    "negative-root", location=f"{DIFFERENCE}, after eq. (24)", printed=Identity("frequency = 1/2T")
)
def negative_root() -> float:
    """A negative root is an oscillation of frequency 1/2T, where T is the common divisor.

    The gull has no negative root, so we used one that first breeds at age 2.
    """
    return relative_gap(Gull(maturity=2).network.modes()["frequency"].iloc[-1], 1 / 2)


@claim(
    "gull-frequency",
    location=f"{DIFFERENCE}, after eq. (24)",
    printed=Bound("frequency of the complex pair, in cycles a year", above=0, below=0.5),
)
def gull_frequency() -> np.ndarray:
    """A complex pair oscillates at a frequency other than 1/2T.

    For the gull its period always lies between three and four years.
    """
    return np.angle(experiments.gull_roots()["complex"]) / (2 * np.pi)


@claim(
    "gull-solution-form",
    location=f"{DIFFERENCE}, eqs. (25a), (25b)",
    printed=Bound("oscillatory terms", above=1, below=2, inclusive=True),
)
def gull_solution_form() -> list[int]:
    """The solution has one steady term and either two alternating terms, eq. (25a), or one
    oscillation, eq. (25b).

    The statement holds, but always through eq. (25b). Form (25a), and with it (26a), needs two
    negative roots, and there are none: at negative m, all three terms of the cubic are negative.
    The paper lists both cases and does not say that both occur.
    """
    gulls = [Gull(size, rate) for size in (0.01, 0.4, 10) for rate in (0, 0.1, 1)]
    return [int((gull.network.modes()["frequency"] > 0).sum()) for gull in gulls]


@claim(
    "gull-three-modes",
    location=f"{DIFFERENCE}, eqs. (24), (25b)",
    printed=Identity("J = a₁m₁^τ + a₂m₂^τ + a₃m₃^τ"),
)
def gull_three_modes() -> float:
    """The nesting at yearly intervals is a sum of powers of the three roots."""
    start, powers = [3, 0.5, 1], Gull().roots ** np.arange(-3, 20)[:, None]
    predicted = powers[3:] @ np.linalg.solve(powers[:3], start)
    return relative_gap(Gull().network.simulate(start, range(20))["J"], predicted)


@claim(
    "gull-envelope",
    location=f"{DIFFERENCE}, eqs. (26a), (26b)",
    printed=Bound("least relative margin between J and its envelope", above=0, inclusive=True),
)
def gull_envelope() -> list[float]:
    """Two curves, each an exponential plus an oscillation, form the envelope of J.

    Such curves solve eq. (23), whose gains are positive, so a pair that encloses the first three
    years encloses all later ones. They touch J every year if each year has the same seasonal
    shape. Otherwise they are bounds that need not touch it again.
    """
    histories = experiments.smooth_history, experiments.seasonal_history, _uneven_history
    tables = [experiments.gull_run(history).nesting for history in histories]
    return [np.diff(table.div(table["actual"], axis=0)).min() for table in tables]


@claim(
    "gull-envelope-limits",
    location=f"{DIFFERENCE}, before eq. (27a)",
    printed=Bound("ratio of adults, for two histories with one envelope", above=1),
)
def gull_envelope_limits() -> np.ndarray:
    """The envelope of J does not determine the envelope of N.

    A long nesting season and a short one can have the same peaks and troughs, and yet leave
    different numbers of birds at every date.
    """
    histories = experiments.seasonal_history, _short_season
    longer, shorter = (experiments.gull_run(history).adults["actual"] for history in histories)
    return (longer / shorter).to_numpy()


@untestable(
    "gull-adult-bounds", location=f"{DIFFERENCE}, eqs. (27a), (27b)", printed="partly legible"
)
def gull_adult_bounds() -> Finding:
    """Accumulating nγ times each envelope of J, less deaths, bounds the population N.

    A nest adds its nγ adults three years later, so the derived form is dN/dt = nγ·J_env(t − 3) −
    δN, and that does bound the adults. The scan shows no such delay, here or in eq. (28). Without
    it the curves bound the adults of three years later, and need not bound the present population.
    The equations are damaged, and the paper does not say which birds N counts. Growth rates and
    frequencies are the same either way.
    """
    adults, fledged = experiments.undelayed_bound(Gull())
    return Finding(
        None,
        f"For our gull in steady growth, both undelayed bounds are {adults:.2f} times the adult "
        f"females, and {fledged:.2f} times all fledged females.",
    )


@claim(
    "gull-transform",
    location=f"{DIFFERENCE}, eq. (28)",
    printed=Formula(n * gamma * transform / (s + delta)),
)
def gull_transform() -> sp.Expr:
    """The Laplace transform of the bound is that of the envelope, L_J, times nγ/(s + δ).

    This follows from eq. (27a) as the scan shows it, with N starting at zero. Any other start adds
    to the term in exp(−δt). A delay of three years in eq. (27a) would add a factor exp(−3s).
    """
    balance = N(t).diff(t) - n * gamma * J(t) + delta * N(t)
    image, unknown = sp.laplace_transform(balance, t, s, noconds=True), sp.Dummy()
    names = {sp.LaplaceTransform(N(t), t, s): unknown, sp.LaplaceTransform(J(t), t, s): transform}
    return sp.solve(image.subs(names).subs(N(0), 0), unknown, simplify=False)[0]


@claim(
    "gull-smoothing",
    location=f"{DIFFERENCE}, after eq. (28)",
    printed=Bound("gain of the oscillation over that of the steady term", below=1),
)
def gull_smoothing() -> np.ndarray:
    """Passing from nests to birds favours the slower components."""
    roots = experiments.gull_roots()
    steady, wave = (
        np.abs(np.log(roots[kind]) + roots["death_rate"]) for kind in ("real", "complex")
    )
    return (steady / wave).to_numpy()


@claim(
    "gull-filtered-wave",
    location=f"{DIFFERENCE}, eq. (29a)",
    printed=Identity("a shifted wave plus d′·exp(−δt)"),
)
def gull_filtered_wave() -> float:
    """An oscillation keeps its frequency and its growth rate, shifts in phase, and gains a term in
    exp(−δt). So J alone gives the biotic potential and the frequencies of N."""
    loss, times = Gull().death_rate, np.arange(1, 9.0)
    shifted = _wave().accumulated(loss)
    stocks = [quad(lambda u, t=t: _wave()(u) * math.exp(loss * (u - t)), 0, t)[0] for t in times]
    return relative_gap(stocks, shifted(times) - shifted(0) * np.exp(-loss * times))


@claim(
    "gull-amplitude",
    location=f"{DIFFERENCE}, eq. (29b)",
    printed=Formula(b / sp.sqrt((sigma + delta) ** 2 + theta**2)),
)
def gull_amplitude() -> sp.Expr:
    """The oscillation's amplitude b changes to this value. Its growth rate is σ in our notation."""
    cosine, sine = sp.symbols("p q")
    wave, carrier = sp.exp(sigma * t), theta * t
    stock = wave * (cosine * sp.cos(carrier) + sine * sp.sin(carrier))
    excess = sp.expand((stock.diff(t) + delta * stock) / wave - sp.cos(carrier))
    parts = [excess.coeff(sp.cos(carrier)), excess.coeff(sp.sin(carrier))]
    ((first, second),) = sp.linsolve(parts, cosine, sine)
    return b / sp.sqrt(sp.cancel(1 / (first**2 + second**2)))


@untestable("gull-phase", location=f"{DIFFERENCE}, eq. (29c)", printed="partly legible")
def gull_phase() -> Finding:
    """The shift in phase is an inverse tangent.

    Its sign and its denominator are lost. The derived form is ψ = −arg(σ + δ + iθ), a lag. That is
    −tan⁻¹(θ/(σ + δ)) if σ + δ is positive, and π less if it is negative.
    """
    pole = _wave().wave_rate + Gull().death_rate
    return Finding(None, f"Our gull has σ + δ = {pole.real:.3f} and ψ = {-cmath.phase(pole):.3f}.")
