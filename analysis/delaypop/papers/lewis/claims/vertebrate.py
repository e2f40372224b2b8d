"""The vertebrate models: eqs. (9) to (13a), Figs. 6 and 7."""

import numpy as np
import sympy as sp
from scipy.integrate import simpson
from sympy.core.function import AppliedUndef

from delaypop.ledger import Finding, Formula, Identity, Word, relative_gap

from .. import algebra, experiments
from ..model import Vertebrate
from ..symbols import T_1, T_2, N, alpha, k, t
from ._ledger import DIFFERENTIAL, claim, untestable


def _integral_gap(animal: Vertebrate) -> float:
    """How far a solution of the differential form lies from the integral over its own past."""
    per_year = 50
    times = np.arange(30 * per_year + 1) / per_year
    females = animal.solve(times, lambda time: 1 + 0.5 * np.sin(time)).to_numpy()
    first, span = round(animal.maturity * per_year), round(animal.reproductive_span * per_year)
    lags, nows = first + np.arange(span + 1), np.arange(12, 31) * per_year
    alive = females[nows[:, None] - lags] * np.exp(-animal.death_rate * lags / per_year)
    return relative_gap(females[nows], animal.birth_rate * simpson(alive, dx=1 / per_year))


@claim(
    "vertebrate-derivative",
    location=f"{DIFFERENTIAL}, eqs. (9)–(11a)",
    printed=Formula(k * (N(t - T_1) - N(t - T_1 - T_2))),
)
def vertebrate_derivative() -> sp.Expr:
    """Differentiating the integral of past births gives this rate of change of N."""
    born = sp.Symbol("u")
    return sp.Integral(k * N(born), (born, t - T_1 - T_2, t - T_1)).diff(t)


@claim(
    "vertebrate-diagram",
    location=f"{DIFFERENTIAL}, eq. (11), Fig. 6",
    printed=Identity("Fig. 6 obeys eq. (11)"),
)
def vertebrate_diagram() -> float:
    """The diagram with one integrator is completely equivalent to the integral equation.

    This holds when the integrator starts at the contents of the delay line T₂, of which the paper
    says that it is the running total. From any other start the two differ by a constant for ever.
    """
    return _integral_gap(Vertebrate(death_rate=0))


@claim(
    "vertebrate-potential",
    location=f"{DIFFERENTIAL}, eq. (12)",
    printed=Formula(k * sp.exp(-alpha * T_1) * (1 - sp.exp(-alpha * T_2))),
)
def vertebrate_potential() -> Finding:
    """The biotic potential α equals this function of itself and the two delays.

    It does. The equation also has the root α = 0, which differentiation brought in, and which is
    the larger real root when a female bears fewer than one daughter (kT₂ < 1). The paper does not
    say to take the largest root, so this is a caution and no discrepancy.
    """
    animal = experiments.DECLINING
    daughters = animal.birth_rate * animal.reproductive_span
    return Finding(
        algebra.vertebrate_potential(deaths=False).rhs,
        f"At kT₂ = {daughters:g} our example declines at {-animal.biotic_potential():.4f} a year.",
    )


@claim(
    "vertebrate-deaths",
    location=f"{DIFFERENTIAL}, Fig. 7",
    printed=Identity("the three flows give the surviving productive females"),
)
def vertebrate_deaths() -> float:
    """With a constant death rate, each delay T takes a gain exp(−δT), and the productive
    females change by maturation, less senescence, less death."""
    return _integral_gap(Vertebrate())


@untestable(
    "vertebrate-deaths-equation", location=f"{DIFFERENTIAL}, eq. (13)", printed="partly legible"
)
def vertebrate_deaths_equation() -> None:
    """Those three flows give a differential-difference equation.

    The derived form is dN/dt = k·exp(−δT₁)·N(t − T₁) − k·exp(−δ(T₁ + T₂))·N(t − T₁ − T₂) − δN(t).
    The scan shows these three terms and their delays, but neither k nor the last δ. It drops single
    letters elsewhere, so only the printed page can say whether they were there.
    """


@untestable(
    "vertebrate-deaths-potential", location=f"{DIFFERENTIAL}, eq. (13a)", printed="partly legible"
)
def vertebrate_deaths_potential() -> None:
    """A transcendental equation gives the biotic potential when there are deaths.

    The derived form is α = k·exp(−(α + δ)T₁) − k·exp(−(α + δ)(T₁ + T₂)) − δ. The scan shows the two
    exponentials, but not k or the last term. The derived form is eq. (12) with α + δ for α, so
    deaths lower every root by δ, and the extra root moves to −δ.
    """


@claim(
    "retarded-type",
    location=f"{DIFFERENTIAL}, after eq. (13a)",
    printed=Word("retarded", "type of equation"),
)
def retarded_type() -> str:
    """Loops with both delays and an integrator give differential-difference equations, and those
    of Figs. 6 and 7 are of retarded type."""
    (equation,) = Vertebrate().model.equations
    lags = {t - call.args[0] for call in equation.rhs.atoms(AppliedUndef)} - {0}
    if equation.rhs.has(sp.Derivative):
        return "neutral"
    values = [lag.subs(dict(Vertebrate().model.parameters)) for lag in lags]
    return "retarded" if values and min(values) > 0 else "not retarded"
