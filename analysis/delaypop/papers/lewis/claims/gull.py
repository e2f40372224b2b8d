"""The herring gull: eqs. (23) to (29c), Fig. 11."""

import cmath
import math

import numpy as np
import sympy as sp
from scipy.integrate import simpson

from delaypop.ledger import Bound, Finding, Formula, Identity, Word, relative_gap, trend
from delaypop.ledger.printed import NUMERICAL_ZERO
from delaypop.models.network import DelayNetwork

from .. import algebra, experiments
from ..experiments import GULLS
from ..model import Envelope, Gull, Whale
from ..symbols import alpha, delta, gamma, m, n
from ._ledger import DIFFERENCE, claim, untestable

b, sigma, theta = sp.symbols("b sigma theta")


def _short_season(times: np.ndarray) -> np.ndarray:
    """The seasonal history, with the same peaks and troughs but narrower peaks."""
    smooth = experiments.smooth_history(times)
    return smooth * (0.5 + (experiments.seasonal_history(times) / smooth - 0.5) ** 4)


@claim(
    "order-of-equation",
    location=f"{DIFFERENCE}, before Fig. 11",
    printed=Identity("order = longest delay / greatest common divisor"),
    basis="definition",
)
def order_of_equation() -> Finding:
    """The order of the difference equation, and so the dimension of its state, is the longest
    delay over the greatest common divisor of the delays.

    We read the longest delay as the longest in the difference equation, which may pass through
    several delay lines. That is what order means. It is compared with the number of roots found.
    """
    counted, predicted = [], []
    for network in (Gull().network, *Whale().networks.values()):
        step = network.step or math.nan
        cycles = network.modes()["frequency"] * step
        counted.append(np.where(np.isclose(cycles, 0) | np.isclose(cycles, 0.5), 1, 2).sum())
        lags = [-term.diff(alpha) / term for term in network.characteristic(alpha).args]
        predicted.append(max(float(lag.subs(network.parameters)) for lag in lags) / step)
    note = "The orders are {} for the gull, and {}, {} and {} for our whales of Figs. 8 to 10."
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
    printed=Identity("J(t) = nγ·J(t − 3) + exp(−δ)·J(t − 1)"),
)
def gull_equation() -> Finding:
    """The rate of nesting is the sum of recruits and of last year's surviving breeders.

    We counted birds by age as the paper describes their lives, with no delay line, and put the
    counts of breeders into the printed equation with the printed γ.
    """
    gaps = []
    for gull in GULLS:
        nests, deaths = experiments.counted_adults(gull), gull.death_rate
        recruits = gull.fledglings * math.exp(-17 / 6 * deaths) * nests[:-3]
        gaps.append(relative_gap(nests[3:], recruits + math.exp(-deaths) * nests[2:-1]))
    sizes, rates = zip(*((gull.fledglings, gull.death_rate) for gull in GULLS), strict=True)
    note = f"We took n from {min(sizes)} to {max(sizes)}, and δ from {min(rates)} to {max(rates)}."
    return Finding(max(gaps), note)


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
    return [int(((gull.roots.imag == 0) & (gull.roots.real > 0)).sum()) for gull in GULLS]


@claim(
    "root-magnitudes",
    location=f"{DIFFERENCE}, after eq. (24)",
    printed=Word("rises; is constant; falls", "size of the term, at magnitudes 1.1, 1 and 0.9"),
    basis="definition",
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
    "negative-root",
    location=f"{DIFFERENCE}, after eq. (24)",
    printed=Identity("frequency = 1/2T"),
    basis="definition",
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
    basis="definition",
)
def gull_frequency() -> np.ndarray:
    """A complex pair oscillates at a frequency other than 1/2T.

    Only a negative root turns half a circle in a step. For the gull the period always lies
    between three and four years.
    """
    return np.angle(experiments.gull_roots()["complex"]) / (2 * np.pi)


@claim(
    "gull-solution-form",
    location=f"{DIFFERENCE}, eqs. (25a), (25b)",
    printed=Word("(25a) or (25b)", "form of the solution"),
)
def gull_solution_form() -> str:
    """The solution has one steady term and either two alternating terms, eq. (25a), or one
    oscillation, eq. (25b).

    It is always the second. Form (25a) needs two negative roots, and at negative m all three terms
    of the cubic are negative.
    """
    forms = set()
    for gull in GULLS:
        cycles = gull.network.modes()["frequency"].to_numpy()
        steady, alternating = np.isclose(cycles, 0).sum(), np.isclose(cycles, 0.5).sum()
        forms.add((steady, alternating, len(cycles) - steady - alternating))
    return "(25a) or (25b)" if forms <= {(1, 2, 0), (1, 0, 1)} else "another"


@claim(
    "gull-three-modes",
    location=f"{DIFFERENCE}, after eq. (24)",
    printed=Identity("J = a₁m₁^τ + a₂m₂^τ + a₃m₃^τ"),
)
def gull_three_modes() -> float:
    """The nesting at yearly intervals is a sum of powers of the three roots."""
    start, gaps = [3, 0.5, 1], []
    for gull in GULLS:
        powers = gull.roots ** np.arange(-3, 12)[:, None]
        predicted = powers[3:] @ np.linalg.solve(powers[:3], start)
        gaps.append(relative_gap(gull.network.simulate(start, range(12))["J"], predicted))
    return max(gaps)


@claim(
    "gull-envelope",
    location=f"{DIFFERENCE}, eqs. (26a), (26b)",
    printed=Identity("the curves enclose J and touch it every year"),
    basis="example",
)
def gull_envelope() -> Finding:
    """Two curves, each an exponential plus an oscillation, form the envelope of J.

    The paper's envelope is a curve that is periodically tangent to the solution. The gap between J
    and a curve of this form solves eq. (23), whose gains are positive. So an enclosing curve keeps
    touching J only if it does so on one date in three years running, and in general none does. We
    let the peak of nesting come a month later in each of the first three years.
    """
    clearances = experiments.gull_run(experiments.drifting_history).clearances()
    upper = clearances[-1, 1]
    note = f"In the last year of our run the closest upper curve stays {upper:.0%} or more above J."
    return Finding(np.abs(clearances).max(), note)


@gull_envelope.narrowed(Identity("they do so if J is such a curve times a yearly season"))
def _same_seasons() -> float:
    """The curves are a true envelope if J is one such curve times a factor that repeats every year.
    Otherwise they are still bounds, with the right growth rate and frequency."""
    histories = experiments.smooth_history, experiments.seasonal_history, _short_season
    crossing = -experiments.gull_run(experiments.drifting_history).clearances().min()
    return max(crossing, *(np.abs(experiments.gull_run(h).clearances()).max() for h in histories))


@claim(
    "gull-envelope-limits",
    location=f"{DIFFERENCE}, before eq. (27a)",
    printed=Word("one for J; two for N", "envelopes of two populations"),
    basis="example",
)
def gull_envelope_limits() -> Finding:
    """The envelope of J does not determine the envelope of N.

    A long nesting season and a short one can touch the same two curves every year, and yet leave
    different numbers of birds at every date.
    """
    runs = longer, shorter = [
        experiments.gull_run(history) for history in (experiments.seasonal_history, _short_season)
    ]
    apart = relative_gap(*(run.nesting[["lower", "upper"]] for run in runs))
    shared = max(apart, *(np.abs(run.clearances()).max() for run in runs)) < NUMERICAL_ZERO
    excess = (longer.adults["actual"] / shorter.adults["actual"]).min() - 1
    nests, birds = "one" if shared else "not one", "two" if excess > NUMERICAL_ZERO else "one"
    note = f"Our long season leaves at least {excess:.0%} more adults."
    return Finding(f"{nests} for J; {birds} for N", note)


@untestable(
    "gull-adult-bounds",
    location=f"{DIFFERENCE}, eqs. (27a), (27b)",
    printed="no delay of three years",
    basis="example",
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


@untestable("gull-transform", location=f"{DIFFERENCE}, eq. (28)", printed="no factor exp(−3s)")
def gull_transform() -> None:
    """The Laplace transform of the bound is that of the envelope times nγ/(s + δ).

    This follows from eq. (27a) as our copy has it. The derived form has a further factor exp(−3s),
    for the three years between a nest and its recruits. That factor changes no growth rate and no
    frequency.
    """


@claim(
    "gull-smoothing",
    location=f"{DIFFERENCE}, after eq. (28)",
    printed=Bound("gain of the oscillation over that of the steady term", below=1),
)
def gull_smoothing() -> list[float]:
    """Passing from nests to birds, through the factor 1/(s + δ), favours the slower components."""
    stocks = [
        Envelope(1, cmath.log(real).real, 1, cmath.log(wave)).accumulated(deaths.real)
        for deaths, real, wave in experiments.gull_roots().to_numpy()
    ]
    return [abs(stock.wave / stock.level) for stock in stocks]


@claim(
    "gull-filtered-wave",
    location=f"{DIFFERENCE}, eq. (29a)",
    printed=Identity("a shifted wave plus d′·exp(−δt)"),
)
def gull_filtered_wave() -> float:
    """Under the factor 1/(s + δ) an oscillation keeps its frequency and its growth rate, shifts in
    phase, and gains a term in exp(−δt). So J alone gives the biotic potential and the frequencies
    of N."""
    ends, gaps = np.arange(1, 6.0), []
    times = np.linspace(0, ends, 2001)
    for gull in GULLS:
        loss, wave = gull.death_rate, Envelope(0, 1, cmath.rect(0.7, 0.3), cmath.log(gull.roots[1]))
        stocks = simpson(wave(times) * np.exp(loss * (times - ends)), x=times, axis=0)
        shifted = wave.accumulated(loss)
        gaps.append(relative_gap(stocks, shifted(ends) - shifted(0) * np.exp(-loss * ends)))
    return max(gaps)


@claim(
    "gull-amplitude",
    location=f"{DIFFERENCE}, eq. (29b)",
    printed=Formula(b / sp.sqrt((sigma + delta) ** 2 + theta**2)),
    basis="reconstruction",
)
def gull_amplitude() -> sp.Expr:
    """The factor 1/(s + δ) changes an oscillation's amplitude b to this value.

    The form agrees, but our copy garbles both letters in the bracket. We put in the two rates of
    eq. (29a): the oscillation's growth rate, which we call σ, and δ.
    """
    wave = sp.sympify(Envelope(0, 1, b, sigma + sp.I * theta).accumulated(delta).wave)
    return b / sp.sqrt(sp.cancel(b**2 / (wave * wave.subs(sp.I, -sp.I))))


@untestable(
    "gull-phase", location=f"{DIFFERENCE}, eq. (29c)", printed="partly legible", basis="example"
)
def gull_phase() -> Finding:
    """The shift in phase is an inverse tangent.

    Its sign and its denominator are lost. The derived form is ψ = −arg(σ + δ + iθ), a lag. That is
    −tan⁻¹(θ/(σ + δ)) if σ + δ is positive, and π less if it is negative.
    """
    pole = cmath.log(Gull().roots[1]) + Gull().death_rate
    return Finding(None, f"Our gull has σ + δ = {pole.real:.3f} and ψ = {-cmath.phase(pole):.3f}.")
