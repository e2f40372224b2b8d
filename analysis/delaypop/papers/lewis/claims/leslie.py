"""The relationship to the Leslie model: eqs. (30) to (32)."""

import math
from dataclasses import replace

import numpy as np
import sympy as sp

from delaypop.ledger import Bound, Finding, Formula, Identity, Word, relative_gap, trend

from .. import algebra, experiments
from ..model import Gull, Whale
from ..symbols import delta, gamma, gamma_0, lam, n, n_0
from ._ledger import LESLIE, claim, untestable

SURVIVAL = sp.exp(-delta)
FIRST_YEAR = gamma_0 * sp.exp(-sp.Rational(5, 6) * delta)
CUBIC = lam**3 - SURVIVAL * lam**2 - n * gamma
FLOWS = sp.Matrix([[SURVIVAL, 0, n * gamma], [1, 0, 0], [0, 1, 0]])
OLDEST = 5


@claim("flow-matrix", location=f"{LESLIE}, eq. (30)", printed=Formula(FLOWS))
def flow_matrix() -> sp.Matrix:
    """This 3 by 3 matrix moves three successive rates of nesting on by a year."""
    return algebra.flow_matrix()


@claim(
    "leslie-survival",
    location=f"{LESLIE}, eq. (31) and after",
    printed=Formula(FIRST_YEAR * n_0 * SURVIVAL**2),
)
def leslie_survival() -> sp.Expr:
    """With γ′ = γ₀·exp(−5δ/6) for the first year, a nest's recruits are nγ = γ′n₀·exp(−2δ)."""
    return Gull().network.edges[0].gain.subs(n, n_0 * gamma_0)


@claim(
    "leslie-polynomial",
    location=f"{LESLIE}, eq. (31)",
    printed=Formula(
        lam ** (OLDEST + 1)
        - sum(FIRST_YEAR * n_0 * SURVIVAL**j * lam ** (OLDEST - j) for j in range(2, OLDEST + 1))
    ),
)
def leslie_polynomial() -> sp.Expr:
    """The Leslie matrix has this polynomial, shown here for ages 0 to 5.

    We built the matrix from the prose and from the equation for eggs above it, since the scan has
    lost some of its entries.
    """
    return algebra.polynomial(algebra.leslie_matrix(OLDEST))


@claim("leslie-limit", location=f"{LESLIE}, after eq. (31)", printed=Formula(CUBIC))
def leslie_limit() -> Finding:
    """With no oldest age, the Leslie matrix gives the same polynomial as the delay lines.

    The geometric series that is summed converges only where |λ| > exp(−δ). The dominant root always
    lies there. The complex pair may not, and is then no limit of the finite matrices' eigenvalues.
    The conclusion stands, because eq. (32) reaches the cubic with no limit.
    """
    gull = Gull()
    note = (
        f"Our gull's pair has modulus {abs(gull.roots[1]):.3f}, and exp(−δ) is {gull.survival:.3f}."
    )
    return Finding(algebra.leslie_limit(), note)


@untestable("cohort-matrix", location=f"{LESLIE}, eq. (32) and after", printed="partly legible")
def cohort_matrix() -> None:
    """A 3 by 3 matrix projects yearlings, two-year-olds and adults, and an eigenvector puts it in
    standard Leslie form.

    Only the bottom row can be read with confidence, and it agrees. The derived rows are
    (0, 0, nγ·exp(2δ)), (exp(−δ), 0, 0) and (0, exp(−δ), exp(−δ)). An eigenvector has
    N_A = N₂·exp(−δ)/(λ − exp(−δ)). The matrix in standard form is illegible.
    """


@claim("cohort-polynomial", location=f"{LESLIE}, after eq. (32)", printed=Formula(CUBIC))
def cohort_polynomial() -> sp.Expr:
    """Three cohorts are enough to give the same cubic.

    The quartic on the line before it is λ times the cubic, as comes from also counting the eggs.
    """
    return algebra.polynomial(algebra.cohort_matrix())


@claim("similar-matrices", location=f"{LESLIE}, eqs. (30), (32)", printed=Formula(FLOWS))
def similar_matrices() -> sp.Matrix:
    """The matrix of flows and the matrix of cohorts are similar.

    They are, in the strict sense: the value is Q⁻¹LQ, where L is eq. (32) and Q turns three years
    of nesting into the cohorts that they leave.
    """
    change = algebra.change_of_basis()
    return change.LUsolve(algebra.cohort_matrix() * change).expand()


@claim(
    "no-stable-ages",
    location=f"Abstract; {LESLIE}",
    printed=Identity("delay lines = age classes, from any start"),
)
def no_stable_ages() -> float:
    """Delay lines of unequal length need no assumption of a stable age distribution.

    We started 30 yearly age classes at random, and gave the delay lines their first three years.
    """
    gull, start = Gull(), np.random.default_rng(0).exponential(size=30)
    adults = gull.leslie(30).project(start, 25).loc[:, 3:].sum(axis=1).to_numpy()
    return relative_gap(gull.network.simulate(adults[:3], range(23))["J"], adults[3:])


@claim(
    "common-divisor",
    location=f"{LESLIE}, after eq. (32)",
    printed=Identity("the matrix grows at the biotic potential"),
)
def common_divisor() -> float:
    """Any linear model whose delays have a common divisor has an equivalent matrix.

    The state is the contents of the delay lines, cut into steps. We checked the three whales.
    """
    rates = [math.log(n.to_matrix(1 / 12).growth_rate) * 12 for n in Whale().networks.values()]
    return relative_gap(rates, list(experiments.whale_potentials().values()))


@claim(
    "whale-step",
    location=f"{LESLIE}, last paragraph",
    printed=Bound("common divisor, in months", below=1, inclusive=True),
)
def whale_step() -> Finding:
    """The delays of Fig. 9 have a common divisor of at most a month, so its matrix is large.

    We read the delays as the paper lists them, with a month for ovulation.
    """
    networks = [Whale(gestation=months / 12).with_ovulation for months in (11, 11.5, 12)]
    rows = len(networks[0].states())
    note = f"Cut into months, our whale's {len(networks[0].loops)} loops give {rows} rows."
    return Finding([12 * (network.step or 0) for network in networks], note)


@claim(
    "delay-and-degree",
    location=f"{LESLIE}, last paragraph",
    printed=Word("rises", "size of the matrix, as T₁ grows"),
)
def delay_and_degree() -> str:
    """Lengthening a delay changes the degree of the polynomial and not its coefficients, whereas
    the transcendental equation carries the delay as a parameter."""
    whales = [replace(Whale(), maturity=years) for years in (5, 6, 7)]
    return trend([len(whale.with_ovulation.states()) for whale in whales])


@untestable(
    "unequal-delays", location=f"{LESLIE}, last paragraph", printed="very distinct advantages"
)
def unequal_delays() -> Finding:
    """With unequal delays, the delay-line model has distinct advantages over a matrix.

    The paper gives no values and no measure of advantage, so we measured one on our whale. Only the
    delay lines are both small and exact, but a coarse matrix can be close if well built.
    """
    costs = experiments.matrix_costs()
    exact, yearly = costs.loc[1], costs.loc[12]
    return Finding(
        None,
        f"An exact monthly matrix has {exact['rows, rounded']:.0f} rows. A yearly one has "
        f"{yearly['rows, rounded']:.0f}, and misses the biotic potential by "
        f"{abs(yearly['error, rounded']):.0f}% if delays are rounded. If each is shared between "
        f"the two nearest years, {yearly['rows, shared']:.0f} rows miss by "
        f"{abs(yearly['error, shared']):.1f}%.",
    )
