"""A delay model near an equilibrium, as the linear systems that `stability` judges."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from delaypop.models.delay_model.equilibria import linearise
from delaypop.models.delay_model.solver.formulas import Formulas
from delaypop.models.delay_model.solver.history import by_state
from delaypop.models.delay_model.system import DelaySystem
from delaypop.models.equations import parse
from delaypop.models.ranges import finite_number
from delaypop.models.stability.characteristic import Characteristic
from delaypop.models.stability.charts import StabilityChart, first_crossing
from delaypop.models.stability.roots import rightmost_roots

Point = Mapping[str, float | str | sp.Expr]
Equilibrium = Point | Callable[[dict[str, float]], Point] | None

_compiled = lru_cache(maxsize=32)(Formulas)


def formulas(system: DelaySystem, at: Mapping[Any, Any]) -> dict[sp.Symbol, sp.Expr]:
    """The states in `at` as expressions, keyed by their symbols."""
    names = {*system.states, *system.parameters}
    given = by_state(at, system.states, "at")
    return {sp.Symbol(name): parse(value, names) for name, value in given.items()}


def linear_systems(
    system: DelaySystem, at: Equilibrium, rows: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The matrices and delays of the linearisation, for each row of parameter values."""
    delays = system.delay_values(rows)
    if at is not None:
        return linearise(system, _states(system, at, rows), rows), delays
    if any(matrix.has(*system.state_symbols) for matrix in system.jacobians):
        raise ValueError("the model is not linear, so `at` must say which equilibrium is meant")
    matrices = system.at_rest(np.zeros((len(rows), len(system.states))), rows).jacobians
    if not np.isfinite(matrices).all():
        raise ValueError("a coefficient of the equations is undefined at these parameter values")
    return matrices, delays


def rightmost(system: DelaySystem, at: Equilibrium, rows: np.ndarray) -> np.ndarray:
    """The rightmost root for each row of parameter values."""
    return rightmost_roots(*linear_systems(system, at, rows))


def chart(
    system: DelaySystem, at: Equilibrium, base: np.ndarray, grid: Mapping[Any, Any]
) -> StabilityChart:
    """The work of `DelayModel.stability_chart`."""
    axes = system.parameter_lists(grid)
    if len(axes) != 2:
        raise ValueError(f"a stability chart needs two parameters, not {len(axes)}")
    (x_name, x), (y_name, y) = axes.items()
    rows = system.varied(base, {x_name: np.tile(x, len(y)), y_name: np.repeat(y, len(x))})
    return StabilityChart(x_name, x, y_name, y, rightmost(system, at, rows).reshape(len(y), len(x)))


def critical_value(
    system: DelaySystem,
    at: Equilibrium,
    base: np.ndarray,
    name: str,
    between: tuple[float, float] | None,
) -> float:
    """The work of `DelayModel.critical_delay`."""
    system.refuse_unknown_parameters([name])

    def growth_rates(values: np.ndarray) -> np.ndarray:
        return rightmost(system, at, system.varied(base, {name: values})).real

    if between is None:
        rate = Characteristic(*linear_systems(system, at, base)).rate[0]
        edges = [0, *np.geomspace(1, 1_000, 7) / rate]
    else:
        edges = list(between)
    for low, high in pairwise(edges):
        if (crossing := first_crossing(growth_rates, low, high)) is not None:
            return crossing
    verdict = "unstable" if growth_rates(np.array(edges[:1]))[0] > 0 else "never unstable"
    raise ValueError(
        f"there is no critical value: the equilibrium is {verdict} "
        f"for {name} from {edges[0]:.4g} to {edges[-1]:.4g}"
    )


def _states(system: DelaySystem, at: Any, rows: np.ndarray) -> np.ndarray:
    def in_order(point: Mapping[Any, Any]) -> list[Any]:
        given = by_state(point, system.states, "at")
        if missing := [name for name in system.states if name not in given]:
            raise ValueError(f"at gives no value for {', '.join(missing)}")
        return [given[name] for name in system.states]

    if callable(at):
        points = [at(dict(zip(system.parameters, row, strict=True))) for row in rows.tolist()]
        values = [[finite_number(x, "each state in at") for x in in_order(p)] for p in points]
        return np.array(values, dtype=float)
    expressions = tuple(in_order(formulas(system, at)))
    for expression in expressions:
        if expression.free_symbols - set(system.parameter_symbols) or expression.has(AppliedUndef):
            raise ValueError(f"at may use only numbers and parameters, unlike {expression}")
    if all(expression.is_Number for expression in expressions):
        return np.tile(np.array(expressions, dtype=float), (len(rows), 1))
    return _compiled(expressions, tuple(system.parameter_symbols))(rows)
