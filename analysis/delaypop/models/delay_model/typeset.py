"""A delay model as mathematics, in the terms in which the user wrote it."""

import sympy as sp

from delaypop.models.delay_model.definition import Jump
from delaypop.models.delay_model.system import DelaySystem
from delaypop.models.equations import TIME

TIMES_SHOWN = 6


def equations(system: DelaySystem) -> list[sp.Eq]:
    return [
        sp.Eq(sp.Derivative(state, TIME), system.timed(rate), evaluate=False)
        for state, rate in zip(system.present, system.definition.rates, strict=False)
    ]


def latex(system: DelaySystem) -> str:
    lines = [f"{sp.latex(each.lhs)} &= {sp.latex(each.rhs)}" for each in equations(system)]
    for pulse in system.definition.pulses:
        when = rf"\quad \text{{at }} {_when(pulse)}"
        lines += [
            rf"{sp.latex(sp.Symbol(name))} &\mapsto {sp.latex(new)} {when}"
            for name, new in pulse.changes
        ]
    for name, stages, values in system.definition.spreads:
        ends = ", ".join(map(sp.latex, values))
        gamma = rf"\text{{Gamma}}(\text{{mean }} {ends}, \text{{ shape }} {stages})"
        law = gamma if stages else rf"\text{{Uniform}}({ends})"
        lines.append(rf"{sp.latex(sp.Symbol(name))} &\sim {law}")
    return r"$\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}$"


def _when(pulse: Jump) -> str:
    if pulse.every is None:
        times = [f"{time:g}" for time in pulse.at[:TIMES_SHOWN]]
        more = len(pulse.at) > TIMES_SHOWN
    else:
        first = pulse.every if pulse.first is None else pulse.first
        times, more = [sp.latex(first + k * pulse.every) for k in range(2)], True
    return "t = " + ", ".join(times + [r"\dots"] * more)
