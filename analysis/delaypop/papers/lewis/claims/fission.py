"""Binary fission: eqs. (6) to (8) and (19) to (22), Figs. 3 to 5."""

import math
from functools import cache

import numpy as np
import sympy as sp
from scipy.integrate import cumulative_simpson

from delaypop.ledger import Bound, Finding, Formula, Identity, Number, Word, relative_gap, trend

from .. import experiments
from ..model import Fission
from ..symbols import T, alpha
from ._ledger import DELAYS, DIFFERENCE, claim, untestable

CELLS = Fission()
PER_INTERVAL = 200
TIMES = np.arange(5 * PER_INTERVAL + 1) * CELLS.interval / PER_INTERVAL


@cache
def _simulated_rate() -> np.ndarray:
    flows = CELLS.network.simulate(lambda time: float(CELLS.fission_rate(time)), TIMES)
    return flows["fission"].to_numpy()


def _simulated(resting: float = 0) -> np.ndarray:
    return 1 + resting + cumulative_simpson(_simulated_rate(), x=TIMES, initial=0)


def _detrended() -> np.ndarray:
    return _simulated() * np.exp(-CELLS.biotic_potential() * TIMES)


@claim("fission-potential", location=f"{DELAYS}, eqs. (6), (8)", printed=Formula(sp.log(2) / 10))
def fission_potential() -> sp.Expr:
    """Bacteria that divide every 10 minutes have a biotic potential of log 2/10 per minute."""
    (root,) = sp.solveset(CELLS.network.characteristic(alpha).subs(T, 10), alpha, sp.S.Reals)
    return root


@untestable("fission-substitution", location=f"{DELAYS}, after Fig. 5", printed="exponent damaged")
def fission_substitution() -> None:
    """Substituting exp(αt) into eq. (8) gives the equation for α.

    The scan shows t + 10 in the exponent. The derived form is α·exp(αt) = 2α·exp(α(t − 10)), which
    gives the result on the paper's next line. The sign may be the scan's.
    """


@claim(
    "fission-doubling", location=f"{DELAYS}, eqs. (7), (8)", printed=Identity("N(t) = 2N(t − 10)")
)
def fission_doubling() -> float:
    """If every cell divides, the population doubles in 10 minutes, as the rate of fission does."""
    cells = _simulated()
    return relative_gap(cells[PER_INTERVAL:], 2 * cells[:-PER_INTERVAL])


@claim(
    "fission-construction",
    location=f"{DELAYS}, Figs. 3, 5",
    printed=Identity("construction = simulation"),
)
def fission_construction() -> float:
    """One 10-minute segment of N, which cannot fall, gives the whole future when it is repeated
    and doubled each time."""
    return relative_gap(CELLS.population(TIMES), _simulated())


@claim(
    "fission-constant",
    location=f"{DELAYS}, Fig. 5",
    printed=Identity("A = cells that never divide"),
)
def fission_constant() -> float:
    """The first segment says what share of the cells divides, and A is 0 if all of them do.

    Integrating eq. (8) shows that 2N(t − 10) − N(t) never changes. That constant is A.
    """
    resting = [0, 0.5, 3]
    found = [2 * cells[-1 - PER_INTERVAL] - cells[-1] for cells in map(_simulated, resting)]
    return relative_gap(np.add(found, _simulated()[-1]), np.add(resting, _simulated()[-1]))


@claim(
    "fission-bounds",
    location=f"{DELAYS}, Fig. 5",
    printed=Identity("the same two bounds in every interval"),
)
def fission_bounds() -> Finding:
    """Two exponentials, found from the first segment, bound the population precisely."""
    intervals = _detrended()[:-1].reshape(-1, PER_INTERVAL)
    extremes = np.column_stack([intervals.min(axis=1), intervals.max(axis=1)])
    low, high = extremes[0]
    note = f"In our example B₁ = {low:.3f} and B₂ = {high:.3f}."
    return Finding(relative_gap(extremes, extremes[0]), note)


@claim(
    "fission-intersections",
    location=f"{DELAYS}, after Fig. 5",
    printed=Bound("crossings in each interval", above=1, inclusive=True),
)
def fission_intersections() -> np.ndarray:
    """An exponential between the bounds meets the true curve every 10 minutes."""
    levels = np.linspace(*CELLS.bounds(), 12)[1:-1]
    crossed = np.diff(_detrended() > levels[:, None])
    return crossed.reshape(len(levels), -1, PER_INTERVAL).sum(axis=2)


@claim(
    "fission-error",
    location=f"{DELAYS}, after Fig. 5",
    printed=Bound("largest error, in per cent", below=100, inclusive=True),
)
def fission_error() -> np.ndarray:
    """Such an exponential is never in error by more than 100%.

    N cannot fall, and N·exp(−αt) repeats every interval, so that product can lose at most a factor
    exp(10α) = 2. Hence B₂ ≤ 2B₁, whatever the first segment. The limit is approached as fission
    becomes synchronous, so no smaller figure would do.
    """
    return experiments.fission_errors().to_numpy()


@claim(
    "fission-divergence",
    location=f"{DELAYS}, after Fig. 5",
    printed=Word("rises", "factor of error, as time passes"),
)
def fission_divergence() -> str:
    """With any other exponent, the largest error grows without limit.

    We followed exponents 5% too high and 5% too low over 10, 100 and 1,000 minutes. The error is a
    ratio, since the difference grows even with the right exponent.
    """
    ends = np.array([10, 100, 1000])
    fitted = np.exp(np.outer([0.95, 1.05], CELLS.biotic_potential() * ends))
    return trend(np.abs(np.log(fitted / CELLS.population(ends))).min(axis=0))


@claim(
    "interval-and-rate",
    location=f"{DIFFERENCE}, opening",
    printed=Bound("reciprocal of the interval over the true rate", above=1),
)
def interval_and_rate() -> float:
    """The reciprocal of a reproductive interval only approximates the rate, and for binary fission
    does so rather grossly."""
    return 1 / CELLS.interval / CELLS.biotic_potential()


@claim("fission-root", location=f"{DIFFERENCE}, eqs. (19), (20)", printed=Number("2"))
def fission_root() -> float:
    """In units of the fission interval, solutions are powers of the root m = 2."""
    return CELLS.network.to_matrix().growth_rate


@claim(
    "fission-sampled",
    location=f"{DIFFERENCE}, eqs. (21), (22)",
    printed=Identity("y(t₀ + t) = y(t₀)·exp(t·log 2/T) at whole intervals"),
)
def fission_sampled() -> float:
    """From any starting time, the rates one interval apart double, and lie on one exponential."""
    rates = _simulated_rate()[:-1].reshape(-1, PER_INTERVAL)
    return relative_gap(rates, np.outer(np.exp(math.log(2) * np.arange(len(rates))), rates[0]))


@claim(
    "fission-integrated-bounds",
    location=f"{DIFFERENCE}, after eq. (22)",
    printed=Bound("margin by which the integrated bounds enclose N", above=0, inclusive=True),
)
def fission_integrated_bounds() -> Finding:
    """Integrating the bounds of dN/dt, which multiplies them by T/log 2, gives the upper and
    lower bounds of all the exponentials that meet N.

    This holds if a bound need not touch the curve, as the paper says later of the gull, and if
    every cell divides. They are not the closest bounds, although the paper likens them to those of
    Fig. 5, which are. Integration smooths the peaks of dN/dt, so N stays well inside.
    """
    margins = []
    for cells in (Fission(synchrony=level) for level in (1, 2, 12, 100)):
        (low, high), (lower, upper) = cells.bounds(), cells.integrated_bounds()
        margins += [low - lower, upper - high]
    excess = CELLS.integrated_bounds()[1] / CELLS.bounds()[1]
    return Finding(margins, f"In our example the upper one is {excess:.1f} times that of Fig. 5.")
