"""The fin whale: eqs. (14a) to (18), Figs. 8 to 10."""

from dataclasses import replace

import sympy as sp

from delaypop.ledger import Finding, Formula, Identity, Number, Numbers, relative_gap

from .. import algebra, experiments
from ..model import Whale
from ._ledger import DIFFERENCE, claim, untestable

from ..symbols import (  # isort: skip
    T_1, T_G, T_L, T_O, P, P_first, P_later, alpha, beta, gamma_1, gamma_G, gamma_L, gamma_O, t,
)  # fmt: skip


@claim(
    "whale-equation",
    location=f"{DIFFERENCE}, eq. (14a), Fig. 8",
    printed=Formula(
        gamma_1 * gamma_G * P(t - T_G - T_1) / 2 + gamma_G * gamma_L * P(t - T_G - T_L)
    ),
)
def whale_equation() -> sp.Expr:
    """The rate of impregnation is the sum of maturing females and of mothers ending lactation."""
    return algebra.whale_balances()["14a"].rhs


@claim(
    "whale-potential",
    location=f"{DIFFERENCE}, eq. (14b)",
    printed=Formula(
        gamma_1 * gamma_G * sp.exp(-alpha * (T_G + T_1)) / 2
        + gamma_G * gamma_L * sp.exp(-alpha * (T_G + T_L))
    ),
)
def whale_potential() -> sp.Expr:
    """The biotic potential makes this sum equal to one.

    The scan leaves a gap where each exponent has its minus sign.
    """
    return algebra.potential_equation(Whale().simple).rhs


@claim("whale-loops", location=f"{DIFFERENCE}, Figs. 9, 10", printed=Numbers(["3", "4"]))
def whale_loops() -> list[int]:
    """The model with ovulation has three loops, and that with first pregnancies four.

    The figures are lost, so the loops counted are those of our reconstructions from the prose.
    """
    return [len(Whale().with_ovulation.loops), len(Whale().with_first_pregnancy.loops)]


@claim(
    "whale-adult-loops",
    location=f"{DIFFERENCE}, after eq. (15)",
    printed=Formula(
        gamma_O * (1 - beta) * sp.exp(-alpha * T_O)
        + gamma_G * gamma_L * beta * sp.exp(-alpha * (T_G + T_L))
    ),
)
def whale_adult_loops() -> sp.Expr:
    """Failed ovulations (loop b) and repeat pregnancies (loop c) add these two terms to the
    equation for the biotic potential."""
    return algebra.potential_equation(Whale().with_ovulation).rhs.subs(gamma_1, 0)


@untestable(
    "whale-ovulation-equation", location=f"{DIFFERENCE}, eq. (15)", printed="partly legible"
)
def whale_ovulation_equation() -> None:
    """Summing the three loops of Fig. 9 gives its difference equation and its biotic potential.

    The term for loop a is garbled in both. The derived form is P(t)/β = ½γ₁γ_Gγ_O·P(t − T_G − T₁ −
    T_O) + (1 − β)γ_O·P(t − T_O)/β + γ_Gγ_L·P(t − T_G − T_L), so that loop a adds
    ½βγ₁γ_Gγ_O·exp(−α(T_G + T₁ + T_O)) to the terms of the other two loops.
    """


@untestable("whale-first-pregnancies", location=f"{DIFFERENCE}, eq. (16)", printed="partly legible")
def whale_first_pregnancies() -> Finding:
    """Loops a and b of Fig. 10 give the rate of first pregnancies, P′.

    The derived form is P′(t)/β′ = ½γ₁γ_Gγ′_O·(P′ + P″)(t − T_G − T₁ − T′_O) + (1 − β′)γ′_O·P′(t −
    T′_O)/β′. In loop a the scan shows the survival γ′_O, but a delay of T_G + T₁ without T′_O, here
    and in eq. (18). The figure, which would say where that delay sits, is lost. The two readings
    are one model if T₁ runs to the first ovulation.
    """
    whale = Whale()
    sooner = replace(whale, maturity=whale.maturity - whale.first_ovulation)
    return Finding(
        None,
        f"At the same T₁ our whale has α = {experiments.whale_potentials()[10]:.4f} per year with "
        f"the delay and {sooner.with_first_pregnancy.biotic_potential():.4f} without it.",
    )


@claim(
    "whale-later-pregnancies",
    location=f"{DIFFERENCE}, eq. (17)",
    printed=Formula(
        gamma_G * gamma_L * (P_first(t - T_G - T_L) + P_later(t - T_G - T_L))
        + (1 - beta) * gamma_O * P_later(t - T_O) / beta
    ),
)
def whale_later_pregnancies() -> sp.Expr:
    """Loops c and d of Fig. 10 give the rate of later pregnancies: P″/β is this sum.

    The scan interleaves the equation with the next column, from which we separated it.
    """
    return algebra.whale_balances()["17"].rhs


@untestable("whale-elimination", location=f"{DIFFERENCE}, eq. (18)", printed="partly legible")
def whale_elimination() -> None:
    """Solving eq. (17) for P′ and substituting it into eq. (16) leaves one equation in P″.

    The delays can mostly be read, and the coefficients mostly cannot. The derived solution is
    P′(t) = [P″(t + T_G + T_L) − (1 − β)γ_O·P″(t + T_G + T_L − T_O)]/(βγ_Gγ_L) − P″(t). The chapter
    lists the terms that it leads to. Their sum is a multiple of the network's characteristic.
    """


@claim("whale-ten-terms", location=f"{DIFFERENCE}, after eq. (18)", printed=Number("10"))
def whale_ten_terms() -> Finding:
    """Eq. (18) gives a 10-term equation for the biotic potential.

    That counts the terms as eq. (18) writes them: three for each of the three P′ in eq. (16), and
    one for its P″. Two are equal and opposite, and can be seen in the scan.
    """
    terms = algebra.eliminated_terms()
    return Finding(len(terms), f"Collecting them leaves {len(sp.Add(*terms).args)}.")


@claim(
    "whale-nesting",
    location=f"{DIFFERENCE}, Figs. 8–10",
    printed=Identity("each model contains the one before"),
)
def whale_nesting() -> float:
    """Fig. 9 adds ovulation to the model of Fig. 8, and Fig. 10 adds first pregnancies to Fig. 9.

    Fig. 10 gives the potential of Fig. 9 when first ovulations are like the others. Fig. 9 gives
    that of Fig. 8 when conception is certain and ovulation costs neither time nor lives.
    """
    whale, potentials = Whale(), experiments.whale_potentials()
    alike = replace(
        whale,
        first_ovulation=whale.ovulation,
        first_ovulation_survival=whale.ovulation_survival,
        first_conception=whale.conception,
    )
    certain = replace(whale, ovulation=0, ovulation_survival=1, conception=1)
    reduced = [alike.with_first_pregnancy, certain.with_ovulation]
    return relative_gap([n.biotic_potential() for n in reduced], [potentials[9], potentials[8]])


@untestable("whale-biology", location=f"{DIFFERENCE}, Fig. 10", printed="up to a year; 1 month")
def whale_biology() -> None:
    """Baleen whales ovulate as seldom as yearly before their first calf and monthly after it, and
    their seasonal breeding can be modelled by letting β vary in time.

    The intervals are cited from field work whose data the paper does not give, and it specifies no
    seasonal model. We use both intervals as given. If β varied in time, the characteristic
    equations would no longer apply.
    """
