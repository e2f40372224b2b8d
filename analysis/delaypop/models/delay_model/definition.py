"""What a user wrote as a delay model, parsed and checked, apart from the parameters' values."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from delaypop.models.delay_model.features import Gamma, Pulse, Window, whole_shape
from delaypop.models.equations import TIME, advice, parse


class Jump(NamedTuple):
    """A `Pulse`. It fires at the times `at` unless it has a period."""

    changes: tuple[tuple[str, sp.Expr], ...]
    every: sp.Expr | None
    first: sp.Expr | None
    at: tuple[float, ...]


class Spread(NamedTuple):
    """A `Gamma` of `stages` with `values` (mean,), or a `Window` of none with (low, high)."""

    name: str
    stages: int
    values: tuple[sp.Expr, ...]


class Definition(NamedTuple):
    states: tuple[str, ...]
    rates: tuple[sp.Expr, ...]
    parameters: tuple[str, ...]
    tables: tuple[str, ...] = ()
    pulses: tuple[Jump, ...] = ()
    spreads: tuple[Spread, ...] = ()
    shapes: tuple[str, ...] = ()  # parameters that set a number of stages, and so cannot vary

    def formulas(self) -> Iterator[sp.Expr]:
        yield from self.rates
        yield from (formula for pulse in self.pulses for _, formula in pulse.changes)


def define(
    equations: Any,
    parameters: Mapping[str, Any],
    tables: Collection[str],
    pulses: Iterable[Pulse],
    delays: Mapping[str, Gamma | Window],
) -> Definition:
    """Read the arguments of `DelayModel`."""
    if not isinstance(equations, Mapping) or not equations:
        raise ValueError("equations must map each state to its rate, as in {'N': '-N(t - 1)'}")
    states = tuple(map(_name, equations))
    if len(set(states)) < len(states) or not all(map(str.isidentifier, states)):
        raise ValueError(f"each state needs a plain name of its own, as in 'N', unlike {states}")
    _refuse_shared_names(
        {"state": states, "parameter": [*parameters, *tables], "spread delay": delays}
    )
    names = {*states, *parameters, *tables, *delays}

    def constant(value: Any, what: str) -> sp.Expr:
        formula = parse(value, names)
        if formula.has(AppliedUndef) or {s.name for s in formula.free_symbols} - set(parameters):
            raise ValueError(f"{what} may use only numbers and constant parameters, unlike {value}")
        return formula

    def jump(pulse: Pulse) -> Jump:
        changes = tuple((_name(key), parse(new, names)) for key, new in pulse.changes.items())
        if unknown := sorted({name for name, _ in changes} - set(states)):
            raise ValueError(f"a pulse changes {', '.join(unknown)}, which is no state")
        every, first = (
            None if value is None else constant(value, "the timing of a pulse")
            for value in (pulse.every, pulse.first)
        )
        return Jump(changes, every, first, pulse.at or ())  # type: ignore[arg-type]

    def spread(name: str, delay: Gamma | Window) -> Spread:
        what = f"the delay {name}"
        if isinstance(delay, Window):
            return Spread(name, 0, (constant(delay.low, what), constant(delay.high, what)))
        stages = whole_shape(parameters.get(str(delay.shape), delay.shape))
        return Spread(name, stages, (constant(delay.mean, what),))

    return Definition(
        states,
        tuple(parse(rate, names) for rate in equations.values()),
        tuple(parameters),
        tuple(tables),
        tuple(map(jump, pulses)),
        tuple(spread(*named) for named in delays.items()),
        tuple(str(delay.shape) for delay in delays.values() if isinstance(delay, Gamma)),
    )


def checked_features(pulses: Any, delays: Any) -> tuple[list[Pulse], dict[str, Gamma | Window]]:
    """Copies of the arguments `pulses` and `delays`."""
    listed = list(pulses) if isinstance(pulses, Iterable) else [pulses]
    if not all(isinstance(pulse, Pulse) for pulse in listed):
        raise ValueError("pulses must be a list such as [Pulse({'N': '0.7*N'}, every=1)]")
    if not isinstance(delays, Mapping) or not all(
        isinstance(delay, Gamma | Window) for delay in delays.values()
    ):
        raise ValueError("delays must map names to a Gamma or a Window; a fixed one is a parameter")
    return listed, {_name(name): delay for name, delay in delays.items()}


def refuse_unknown_names(definition: Definition) -> None:
    """Every call must be of a state or a table, and every other name must have a meaning."""
    formulas = list(definition.formulas())
    called = {call.name for formula in formulas for call in formula.atoms(AppliedUndef)}
    if unknown := sorted(called - {*definition.states, *definition.tables}):
        raise ValueError(
            f"{', '.join(unknown)} is called like a function, but is no state and no known "
            f"function: an equation or a * may be missing{advice(unknown)}"
        )
    known = {TIME.name, *definition.states, *definition.parameters, *definition.tables}
    known |= {spread.name for spread in definition.spreads}
    if missing := sorted({s.name for formula in formulas for s in formula.free_symbols} - known):
        raise ValueError(
            f"the parameter {', '.join(missing)} is missing: give it a value{advice(missing)}"
        )


def _name(key: Any) -> str:
    return str(getattr(key, "name", key))


def _refuse_shared_names(kinds: Mapping[str, Iterable[str]]) -> None:
    seen: dict[str, str] = {}
    for kind, names in kinds.items():
        for name in names:
            if name == TIME.name:
                raise ValueError(f"t is time, and cannot be a {kind}")
            if seen.setdefault(name, kind) != kind:
                raise ValueError(f"{name} cannot be both a {seen[name]} and a {kind}")
