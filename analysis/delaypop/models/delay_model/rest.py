"""A delay model whose states have always had their present values."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from delaypop.models.delay_model.solver.formulas import Formulas
from delaypop.models.delay_model.system import DelaySystem, delay_system
from delaypop.models.equations import TIME, remainder_by_floor

_CORNERS = sp.Piecewise, sp.Heaviside, sp.sign, sp.floor, sp.ceiling


class Rest(NamedTuple):
    """A model's numbers at constant states, with a row for each set of states."""

    rates: np.ndarray
    gross: np.ndarray  # the rates if no term cancelled another: the scale of their rounding
    jacobians: np.ndarray


class RestingSystem:
    """The rates and their derivatives, in the symbols of the user's states."""

    def __init__(self, system: DelaySystem) -> None:
        self.system, self.states, self.parameters = system, system.states, system.parameters
        self.state_symbols = [sp.Symbol(name) for name in system.states]
        self.delays = list(dict.fromkeys([sp.S.Zero, *system.lags]))
        # Real stand-ins for the states and delayed terms, so that abs and max have derivatives.
        stand_ins = {call: sp.Dummy(real=True) for call in (*system.present, *system.terms)}
        self._values = list(stand_ins.values())
        self._plain = [
            rate.xreplace(stand_ins).replace(sp.Mod, remainder_by_floor) for rate in system.rates
        ]
        if any(rate.has(TIME) for rate in self._plain):
            raise ValueError(
                "the equations depend on t itself, so they have no equilibria and no roots"
            )
        names = [*self.states, *(m.source for m in system.means), *(t.name for t in system.terms)]
        self._at_rest = dict(zip(self._values, map(sp.Symbol, names), strict=True))
        self.steady_rates = [rate.xreplace(self._at_rest) for rate in self._plain]

    @cached_property
    def slopes(self) -> dict[tuple[int, int, int], sp.Expr]:
        """The entries of the Jacobians that are not zero, by delay, row and column."""
        size = len(self._plain)
        columns = [*range(size), *self.system.sources.tolist()]
        delays = [0] * size + [self.delays.index(lag) for lag in self.system.lags]
        inputs = [rate.free_symbols for rate in self._plain]
        slopes: dict[tuple[int, int, int], sp.Expr] = {}
        for value, column, delay in zip(self._values, columns, delays, strict=True):
            for row, rate in enumerate(self._plain):
                if value in inputs[row]:
                    entry = _derivative(rate, value).xreplace(self._at_rest)
                    slopes[delay, row, column] = slopes.get((delay, row, column), 0) + entry
        return slopes

    @property
    def jacobians(self) -> list[sp.Matrix]:
        """For each of `delays`, how the rates respond to the states that long ago."""
        matrices = [sp.zeros(len(self._plain)) for _ in self.delays]
        for (delay, row, column), entry in self.slopes.items():
            matrices[delay][row, column] = entry
        return matrices

    def at_rest(self, states: np.ndarray, parameters: np.ndarray) -> Rest:
        """`steady_rates` and `jacobians` in numbers, for each row of states and of parameters."""
        size = len(self._plain)
        parameters = np.broadcast_to(parameters, (len(states), len(self.parameters)))
        values = self._compiled(np.hstack([states, parameters]))
        rates, gross, slopes = np.split(values, [size, 2 * size], axis=1)
        jacobians = np.zeros((len(states), len(self.delays), size, size))
        jacobians[:, *np.array(list(self.slopes), dtype=int).reshape(-1, 3).T] = slopes
        return Rest(rates, gross, jacobians)

    def slopes_at(self, states: np.ndarray, parameters: np.ndarray) -> np.ndarray:
        """The Jacobians alone. They are NaN where a state is, or where it lies on a switch."""
        jacobians = self.at_rest(states, parameters).jacobians
        undefined = np.isnan(states).any(axis=1)
        if any(formula.has(*_CORNERS) for formula in (*self.slopes.values(), *self.steady_rates)):
            nudge = 1e-9 * (np.abs(states) + 1e-100) * (1 + np.arange(states.shape[1]) / 7)
            above, below = (self.at_rest(states + side * nudge, parameters) for side in (1, -1))
            gap = np.abs(above.jacobians - below.jacobians).max(axis=(1, 3))
            bends = gap > 1e-5 * np.abs(jacobians).max(axis=(1, 3)) + 1e-50
            smooth = 4 * np.einsum("rtij,r->ri", np.abs(jacobians), nudge.max(axis=1))
            jumps = np.abs(above.rates - below.rates) > smooth + 1e-6 * above.gross + 1e-50
            undefined |= (bends | jumps).any(axis=1)
        jacobians[undefined] = np.nan
        return jacobians

    def delay_values(self, parameters: np.ndarray) -> np.ndarray:
        """`delays` in numbers, for each row of parameter values."""
        lags = np.hstack([np.zeros((len(parameters), 1)), self.system.lag_values(parameters)])
        return lags[:, [[sp.S.Zero, *self.system.lags].index(delay) for delay in self.delays]]

    @cached_property
    def _compiled(self) -> Formulas:
        formulas = [*self.steady_rates, *map(_gross, self.steady_rates), *self.slopes.values()]
        return Formulas(formulas, self.state_symbols + self.system.parameter_symbols)


@lru_cache(maxsize=128)
def for_equilibria(system: DelaySystem) -> RestingSystem:
    """The system at rest, without the delays that vary or are spread: at rest they do nothing."""
    definition = system.definition
    if definition.pulses or definition.tables:
        kind = "pulses" if definition.pulses else f"the table {definition.tables[0]}"
        raise ValueError(f"a model with {kind} depends on t, so it has no equilibria and no roots")
    if system.means or system.fixed < len(system.terms):
        rates = tuple(
            rate.xreplace({call: call.func(TIME) for call in rate.atoms(AppliedUndef)})
            for rate in definition.rates
        )
        system = delay_system(definition._replace(rates=rates))
    return RestingSystem(system)


@lru_cache(maxsize=128)
def for_roots(system: DelaySystem) -> RestingSystem:
    """The system at rest with all its delays, and a state for each stage of a `Gamma`."""
    plain = for_equilibria(system)
    if system.fixed < len(system.terms):
        raise ValueError(f"the delay in {system.terms[-1]} varies; roots need constant delays")
    if windows := [mean.name for mean in system.means if not mean.stages]:
        raise ValueError(f"roots are not found for the Window in {windows[0]}: try a Gamma")
    return RestingSystem(system) if system.means else plain


def _gross(rate: sp.Expr) -> sp.Expr:
    if rate.is_Add or rate.is_Mul:
        return rate.func(*map(_gross, rate.args), evaluate=False)
    return sp.Abs(rate, evaluate=False)


def _derivative(rate: sp.Expr, value: sp.Symbol) -> sp.Expr:
    real = {s: sp.Dummy(real=True) for s in rate.free_symbols if not s.is_real}
    slope = rate.xreplace(real).diff(value).xreplace({new: old for old, new in real.items()})
    # Steps (floor, sign) are flat wherever they have a slope at all.
    slope = slope.replace(
        lambda node: isinstance(node, sp.Subs | sp.Derivative | sp.DiracDelta), lambda _: sp.S.Zero
    )
    # SymPy writes the slope of N^n as n N^n / N, which is undefined at N = 0.
    if any(not power.exp.is_number for power in slope.atoms(sp.Pow)):
        slope = sp.powsimp(slope, combine="exp", deep=True)
    return slope
