"""A network's edges: reading them, and putting numbers to their symbols."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from delaypop.models.equations import TIME, parse
from delaypop.models.network.divisors import simple_fraction
from delaypop.models.ranges import finite_number

Node = str | int


class Edge(NamedTuple):
    """Flow from `source` reaches `target` after `delay`, multiplied by `gain`."""

    source: Node
    target: Node
    gain: sp.Expr
    delay: sp.Expr


class Loop(NamedTuple):
    """A closed path: its nodes in order, the product of its gains and the sum of its delays."""

    nodes: tuple[Node, ...]
    gain: sp.Expr
    delay: sp.Expr


def read_edges(rows: Any, names: Collection[str]) -> tuple[Edge, ...]:
    """Edges from rows of four, in which one name is one symbol throughout."""
    if hasattr(rows, "itertuples"):
        named = set(Edge._fields) <= set(rows.columns)
        rows = (rows[list(Edge._fields)] if named else rows).itertuples(index=False)
    if isinstance(rows, str | Mapping) or not isinstance(rows, Iterable):
        raise ValueError(f"edges must be a list of (source, target, gain, delay), not {rows!r}")
    rows = [_four(row) for row in rows]
    # The caller's own symbols come back in the results, assumptions and all.
    own = {
        sp.Symbol(symbol.name): symbol
        for row in rows
        for value in row[2:]
        for symbol in getattr(value, "free_symbols", ())
    }
    edges = []
    for source, target, gain, delay in rows:
        where = f"of {source!r} → {target!r}"
        gain = _constant(gain, f"the gain {where}", names).xreplace(own)
        delay = _constant(delay, f"the delay {where}", names).xreplace(own)
        if delay.is_Float and (fraction := simple_fraction(float(delay))) is not None:
            delay = sp.Rational(fraction)
        edges.append(Edge(_node(source), _node(target), gain, delay))
    return tuple(edges)


def substituted(value: sp.Expr, parameters: Mapping[str, Any]) -> sp.Expr:
    known = {s: sp.sympify(parameters[s.name]) for s in value.free_symbols if s.name in parameters}
    return sp.sympify(value.xreplace(known))


def evaluated(edge: Edge, parameters: Mapping[str, Any]) -> Edge:
    """The edge with every known parameter put in, and checked as far as they allow."""
    gain, delay = substituted(edge.gain, parameters), substituted(edge.delay, parameters)
    where = f"{edge.source!r} → {edge.target!r}"
    for what, value in ("gain", gain), ("delay", delay):
        if not value.free_symbols:
            finite_number(value, f"the {what} of {where}")
    if delay.is_negative:
        raise ValueError(f"{where} has a negative delay, {edge.delay}: no flow can arrive early")
    return edge._replace(gain=gain, delay=delay)


def _four(row: Any) -> tuple[Any, ...]:
    if isinstance(row, str | Mapping) or not isinstance(row, Collection) or len(row) != 4:
        raise ValueError(f"an edge is (source, target, gain, delay), not {row!r}")
    return tuple(row)


def _node(name: Any) -> Node:
    if isinstance(name, bool) or not isinstance(name, str | int | np.integer):
        raise ValueError(f"a node is named by text or a whole number, not {name!r}")
    return str(name) if isinstance(name, str) else int(name)


def _constant(value: Any, what: str, names: Collection[str]) -> sp.Expr:
    written = isinstance(value, str | sp.Expr)
    expression = parse(value if written else finite_number(value, what), names)
    if expression.has(TIME) or expression.atoms(AppliedUndef):
        raise ValueError(f"{what} must be constant, but {value} depends on time or on a flow")
    return expression
