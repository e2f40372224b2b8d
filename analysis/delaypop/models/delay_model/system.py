"""The structure of a delay model: what its equations say, whatever the parameters' values."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from delaypop.models.delay_model.solver.formulas import Formulas
from delaypop.models.equations import TIME
from delaypop.models.ranges import FINITE


class Rest(NamedTuple):
    """A model's numbers at constant states, with a row for each set of states."""

    rates: np.ndarray
    gross: np.ndarray  # the rates if no term cancelled another: the scale of their rounding
    jacobians: np.ndarray


class DelaySystem:
    """Checked equations and their compiled forms, shared by models that differ only in values."""

    def __init__(
        self, states: Sequence[str], rates: Sequence[sp.Expr], parameters: Sequence[str]
    ) -> None:
        self.states, self.parameters = tuple(states), tuple(parameters)
        self.state_symbols = [sp.Symbol(name) for name in states]
        self.parameter_symbols = [sp.Symbol(name) for name in parameters]
        self.present = [sp.Function(name)(TIME) for name in states]
        self._refuse_unknown_names(rates)
        self.written = tuple(rates)
        bare = dict(zip(self.state_symbols, self.present, strict=True))
        self.rates = [rate.xreplace(bare) for rate in rates]
        calls = set().union(*(rate.atoms(AppliedUndef) for rate in self.rates))
        self.terms = sorted(calls - set(self.present), key=sp.default_sort_key)
        self.lags = [self._lag(term) for term in self.terms]
        self.sources = np.array([self.states.index(t.name) for t in self.terms], dtype=np.int64)
        self.delays = list(dict.fromkeys([sp.S.Zero, *self.lags]))
        # Real stand-ins for the states and delayed terms, so that abs and max have derivatives.
        self._values = [sp.Dummy(real=True) for _ in (*self.present, *self.terms)]
        stand_ins = dict(zip([*self.present, *self.terms], self._values, strict=True))
        self._plain = [rate.xreplace(stand_ins) for rate in self.rates]

    @cached_property
    def compiled_rates(self) -> Formulas:
        """The rates, from the time, the states, the delayed terms and the parameters."""
        return Formulas(self._plain, [TIME, *self._values, *self.parameter_symbols])

    @cached_property
    def proportional(self) -> np.ndarray:
        """Which states are a factor of their own rate, as in N′ = N × (anything)."""
        pairs = zip(self._plain, self._values, strict=False)
        return np.array([_has_factor(rate, value) for rate, value in pairs])

    def refuse_unknown_parameters(self, names: Iterable[str]) -> None:
        if unknown := sorted(set(names) - set(self.parameters)):
            raise ValueError(f"the model has no parameter called {', '.join(unknown)}")

    def parameter_lists(self, values: Mapping[Any, Any]) -> dict[str, np.ndarray]:
        """Lists of values for some of the parameters, checked."""
        if not hasattr(values, "items") or not len(values):
            raise ValueError("give lists of values by parameter, as in {'r': [1, 2, 3]}")
        self.refuse_unknown_parameters(str(name) for name, _ in values.items())
        lists = {
            str(key): FINITE.array(x, f"the values of {key}").copy() for key, x in values.items()
        }
        for name, array in lists.items():
            if array.ndim != 1 or not len(array):
                raise ValueError(f"the values of {name} must be a list of at least one number")
        return lists

    def varied(self, base: np.ndarray, changes: Mapping[str, np.ndarray]) -> np.ndarray:
        """Copies of one row of parameter values, with row i taking entry i of each change."""
        lengths = {name: len(values) for name, values in changes.items()}
        if len(set(lengths.values())) > 1:
            raise ValueError(f"the lists of values must have one length, not {lengths}")
        rows = np.repeat(base, max(lengths.values()), axis=0)
        for name, values in changes.items():
            rows[:, self.parameters.index(name)] = values
        return rows

    def lag_values(self, parameters: np.ndarray) -> np.ndarray:
        """The delay of each term, for each row of parameter values."""
        lags = self._compiled_lags(parameters)
        # 0.3 - 0.1 - 0.2 is a delay of zero, not a look into the future.
        lags[(lags < 0) & (lags > -1e-15 * np.abs(lags).max(initial=1))] = 0
        valid = (lags >= 0) & (lags < np.inf)
        if not valid.all():
            row, term = np.argwhere(~valid)[0]
            values = ", ".join(
                f"{symbol} = {value:g}"
                for symbol, value in zip(self.parameter_symbols, parameters[row], strict=True)
                if self.lags[term].has(symbol)
            )
            fault = "negative, so it looks forward" if lags[row, term] < 0 else "not finite"
            raise ValueError(
                f"the delay in {self.terms[term]} is {fault}" + (f" ({values})" if values else "")
            )
        return lags

    @cached_property
    def steady_rates(self) -> list[sp.Expr]:
        """The rates when every state has always had its present value."""
        if any(rate.has(TIME) for rate in self._plain):
            raise ValueError(
                "the equations depend on t itself, so they have no equilibria and no roots"
            )
        return [rate.xreplace(self._at_rest) for rate in self._plain]

    @cached_property
    def jacobians(self) -> list[sp.Matrix]:
        """For each of `delays`, how the rates respond to the states that long ago, at rest."""
        size = len(self.steady_rates)
        matrices = [sp.zeros(size, size) for _ in self.delays]
        columns = [*range(size), *self.sources.tolist()]
        lags = [sp.S.Zero] * size + self.lags
        for value, column, lag in zip(self._values, columns, lags, strict=True):
            for row, rate in enumerate(self._plain):
                entry = _derivative(rate, value).xreplace(self._at_rest)
                matrices[self.delays.index(lag)][row, column] += entry
        return matrices

    def at_rest(self, states: np.ndarray, parameters: np.ndarray) -> Rest:
        """`steady_rates` and `jacobians` in numbers, for each row of states and of parameters."""
        size = len(self.states)
        parameters = np.broadcast_to(parameters, (len(states), len(self.parameters)))
        values = self._compiled_rest(np.hstack([states, parameters]))
        rates, gross, jacobians = np.split(values, [size, 2 * size], axis=1)
        return Rest(rates, gross, jacobians.reshape(-1, len(self.delays), size, size))

    def delay_values(self, parameters: np.ndarray) -> np.ndarray:
        """`delays` in numbers, for each row of parameter values."""
        lags = np.hstack([np.zeros((len(parameters), 1)), self.lag_values(parameters)])
        return lags[:, [[sp.S.Zero, *self.lags].index(delay) for delay in self.delays]]

    @cached_property
    def _compiled_lags(self) -> Formulas:
        return Formulas(self.lags, self.parameter_symbols)

    @cached_property
    def _compiled_rest(self) -> Formulas:
        entries = [entry for matrix in self.jacobians for entry in matrix]
        gross = [_gross(rate) for rate in self.steady_rates]
        symbols = self.state_symbols + self.parameter_symbols
        return Formulas(self.steady_rates + gross + entries, symbols)

    @cached_property
    def _at_rest(self) -> dict[sp.Symbol, sp.Symbol]:
        symbols = self.state_symbols + [self.state_symbols[source] for source in self.sources]
        return dict(zip(self._values, symbols, strict=True))

    def _lag(self, term: sp.Expr) -> sp.Expr:
        if len(term.args) != 1:
            raise ValueError(f"{term} must have the form {term.name}(t - delay)")
        lag = sp.expand_mul(TIME - term.args[0])
        if lag.atoms(AppliedUndef):
            raise ValueError(f"the delay in {term} is state-dependent; delays must be constant")
        if lag.has(TIME):
            raise ValueError(
                f"the delay in {term} varies with time: write {term.name}(t - delay), "
                "with a constant delay"
            )
        return lag

    def _refuse_unknown_names(self, rates: Sequence[sp.Expr]) -> None:
        if TIME.name in self.states:
            raise ValueError("t is time, and cannot be a state")
        if both := sorted(set(self.states) & set(self.parameters)):
            raise ValueError(f"{', '.join(both)} cannot be both a state and a parameter")
        called = {call.name for rate in rates for call in rate.atoms(AppliedUndef)}
        if unknown := sorted(called - set(self.states)):
            raise ValueError(
                f"{', '.join(unknown)} is called like a function, but is no state and no known "
                "function: an equation or a * may be missing"
            )
        names = {symbol.name for rate in rates for symbol in rate.free_symbols}
        if missing := sorted(names - {TIME.name, *self.states, *self.parameters}):
            raise ValueError(f"the parameter {', '.join(missing)} is missing: give it a value")


@lru_cache(maxsize=128)
def delay_system(
    states: tuple[str, ...], rates: tuple[sp.Expr, ...], parameters: tuple[str, ...]
) -> DelaySystem:
    """The one DelaySystem of these equations, so that they are compiled once in a process."""
    return DelaySystem(states, rates, parameters)


def _has_factor(rate: sp.Expr, value: sp.Symbol) -> bool:
    if rate.is_Add or rate.is_Mul:
        return (all if rate.is_Add else any)(_has_factor(part, value) for part in rate.args)
    base, exponent = rate.as_base_exp()
    return base == value and bool(exponent.is_number and exponent >= 1)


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
