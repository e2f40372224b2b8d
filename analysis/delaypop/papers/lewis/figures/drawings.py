"""The paper's block diagrams, rebuilt from its captions and prose."""

import sympy as sp

from delaypop.display.diagrams import Block, Link, block_diagram
from delaypop.models.network import DelayNetwork
from delaypop.plotting import BookFigure

from ..symbols import T_1, T_2, alpha, delta, k

_INTEGRATOR = Block("integrator", r"$\int\,dt$")
_WHALES = {
    8: "**The simplest whale** (redraws Fig. 8). Half of all calves are daughters, who return as "
    "mothers after $T_1$. Their mothers return after $T_L$.",
    9: "**The whale with ovulation** (redraws Fig. 9). Loop a runs through the daughters, loop b "
    "is a failed ovulation, and loop c a repeat pregnancy.",
    10: "**The whale with first pregnancies** (redraws Fig. 10). Loop a runs through the daughters "
    "and $P'$, loops b and d are failed ovulations before and after the first pregnancy, and loop "
    "c runs through $P''$. Loop b touches neither c nor d, and loop a does not touch d.",
}


def fission_line(network: DelayNetwork) -> BookFigure:
    figure = network.diagram()
    return figure.described(
        "**Binary fission as a delay line** (redraws Fig. 3). What divides now returns, doubled, "
        f"after $T = {network.parameters['T']:g}$ minutes. {figure.caption}"
    )


def segmented_line() -> BookFigure:
    ageing = [(f"$N_{age}$", f"$N_{age + 1}$", 1, 1) for age in range(4)]
    births = [(f"$N_{age}$", "$N_0$", f"alpha_{age}", 0) for age in range(1, 5)]
    figure = DelayNetwork(ageing + births).diagram()
    return figure.described(
        "**The Leslie model as a segmented delay line** (redraws Fig. 2). Each age class is one "
        "step of delay, and the births $N_0$ are a weighted sum of the classes."
    )


def integrator() -> BookFigure:
    links = [Link("$dN/dt$", "$N$", [_INTEGRATOR]), Link("$N$", "$dN/dt$", [Block("gain", alpha)])]
    return block_diagram(links).described(
        "**The Malthusian model of the same cells** (redraws Fig. 4). An integrator stands where "
        "Fig. 3 has its delay, and the growth rate has to be supplied as a gain."
    )


def vertebrate_lines(*, deaths: bool) -> BookFigure:
    def line(delay: sp.Expr, sign: int) -> list[Block]:
        gain = sign * (sp.exp(-delta * delay) if deaths else sp.S.One)
        return [Block("delay", delay)] + ([] if gain == 1 else [Block("gain", gain)])

    links = [
        Link("births", "maturing", line(T_1, 1)),
        Link("maturing", "$dN/dt$"),
        Link("maturing", "$dN/dt$", line(T_2, -1)),
        Link("$dN/dt$", "$N$", [_INTEGRATOR]),
        Link("$N$", "births", [Block("gain", k)]),
    ]
    if not deaths:
        return block_diagram(links).described(
            "**A deathless vertebrate** (redraws Fig. 6). Females are added as they mature and "
            "subtracted $T_2$ later. The integrator keeps the running total $N$."
        )
    return block_diagram([*links, Link("$N$", "$dN/dt$", [Block("gain", -delta)])]).described(
        "**The same vertebrate with deaths** (redraws Fig. 7). Each delay gains a survival factor, "
        r"and the running total leaks at rate $\delta$."
    )


def whale_lines(network: DelayNetwork, figure: int) -> BookFigure:
    return network.diagram().described(_WHALES[figure])


def gull_lines(network: DelayNetwork) -> BookFigure:
    return network.diagram().described(
        "**The herring gull** (redraws Fig. 11). A nest leads to new nests in two ways: its "
        "daughters breed after three years, and its mother again after one."
    )
