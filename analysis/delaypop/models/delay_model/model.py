"""`DelayModel`: the one class through which users reach this folder."""

import warnings
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp
from numpy.typing import ArrayLike

from delaypop.models.delay_model import linear
from delaypop.models.delay_model.equilibria import find_equilibria
from delaypop.models.delay_model.linear import Equilibrium, Point
from delaypop.models.delay_model.solver.history import read_past
from delaypop.models.delay_model.solver.integration import Integrator, Problem, Settings
from delaypop.models.delay_model.solver.sweep import SweepWarning, run_all
from delaypop.models.delay_model.system import delay_system
from delaypop.models.equations import TIME, Number, Parameters, parameter_values, parse
from delaypop.models.ranges import FINITE, increasing_times
from delaypop.models.stability import StabilityChart
from delaypop.models.stability.roots import MAX_ROOTS, characteristic_roots

History = Mapping[str, float | Callable[[float], float]]

RTOL = 1e-9
MAX_STEPS = 100_000_000


class DelayModel:
    """Differential equations in which rates depend on the states at fixed times in the past.

    Parameters
    ----------
    equations
        The rate of change of each state. `N` and `N(t)` are the present value, and `N(t - tau)` an
        earlier one. A delay is a number or a formula in the parameters.
    parameters
        The value of each other name.

    Examples
    --------
    >>> logistic = DelayModel({"N": "r*N*(1 - N(t - tau)/K)"}, {"r": 1.8, "K": 1, "tau": 1})
    >>> round(float(logistic.solve(history={"N": 0.5}, times=[0, 1]).loc[1, "N"]), 6)
    1.229802
    >>> logistic.equilibria()
    [{'N': 0.0}, {'N': 1.0}]
    >>> round(1.8 * logistic.critical_delay("tau", at={"N": "K"}), 6)
    1.570796
    """

    def __init__(
        self, equations: Mapping[str, str | sp.Expr], parameters: Parameters | None = None
    ) -> None:
        if not isinstance(equations, Mapping) or not equations:
            raise ValueError("equations must map each state to its rate, as in {'N': '-N(t - 1)'}")
        self._parameters = parameter_values(parameters)
        self.states: tuple[str, ...] = tuple(str(getattr(key, "name", key)) for key in equations)
        if len(set(self.states)) < len(self.states) or not all(map(str.isidentifier, self.states)):
            raise ValueError(f"each state needs a plain name of its own, unlike {self.states}")
        rates = tuple(parse(rate, {*self.states, *self._parameters}) for rate in equations.values())
        self._system = delay_system(self.states, rates, tuple(self._parameters))
        self._values = np.array([[float(value) for value in self._parameters.values()]])
        self._lags = self._system.lag_values(self._values)
        self._columns = pd.Index(self.states)

    @property
    def parameters(self) -> Mapping[str, Number]:
        """The parameters' values. `with_parameters` changes them."""
        return MappingProxyType(self._parameters)

    @property
    def equations(self) -> list[sp.Eq]:
        """The equations that are solved, for typesetting."""
        return [
            sp.Eq(sp.Derivative(state, TIME), rate, evaluate=False)
            for state, rate in zip(self._system.present, self._system.rates, strict=True)
        ]

    def with_parameters(self, /, **changes: Number) -> "DelayModel":
        """The same equations with some parameters changed. Nothing is compiled again."""
        self._system.refuse_unknown_parameters(changes)
        return DelayModel(self._rates, self._parameters | changes)

    def solve(
        self,
        history: History,
        times: ArrayLike,
        *,
        initial: Mapping[str, float] | None = None,
        rtol: float = RTOL,
        atol: float | None = None,
        max_step: float | None = None,
        max_steps: int = MAX_STEPS,
    ) -> pd.DataFrame:
        """Integrate the equations.

        Parameters
        ----------
        history
            Each state up to the start, as a number or as a function of time on the same clock.
        times
            The times of the output, the start first.
        initial
            Values to which states jump at the start.
        rtol, atol
            Each step keeps its error below `atol + rtol * abs(state)`. By default `atol` is `rtol /
            1000`, less if all states start below 1, and zero for a state whose rate is proportional
            to it, so that a population is followed through any crash.
        max_step, max_steps
            Limits on the length of a step and on their number. Set the first if a formula in `t`
            has pulses that a long step could miss.

        Returns
        -------
        pandas.DataFrame
            A row for each time and a column for each state.

        Raises
        ------
        IntegrationError
            On blow-up, an undefined rate or stiffness, with the time and the cause.
        """
        settings = Settings(rtol, atol, max_step, max_steps)
        problem = self._problem(history, initial, times, self._lags, settings)
        output = np.empty((len(problem.times), len(self.states)))
        Integrator(problem, len(self._parameters)).run(self._values[0], self._lags[0], output)
        index = pd.Index(problem.times, name=TIME.name, copy=False)
        return pd.DataFrame(output, index=index, columns=self._columns.view(), copy=False)

    def sweep(
        self,
        values: Mapping[str, ArrayLike],
        history: History,
        times: ArrayLike,
        *,
        initial: Mapping[str, float] | None = None,
        rtol: float = RTOL,
        atol: float | None = None,
        max_step: float | None = None,
        max_steps: int = MAX_STEPS,
        progress: bool | None = None,
    ) -> np.ndarray:
        """Solve for many parameter values, on all cores.

        Parameters
        ----------
        values
            Lists of one length, by parameter, delays included: run i takes entry i of each.
        history, times, initial, rtol, atol, max_step, max_steps
            As for `solve`.
        progress
            Whether to show progress. By default a long sweep shows it in a terminal.

        Returns
        -------
        numpy.ndarray
            Of shape (runs, times, states). A run that fails is NaN from there on, and one
            `SweepWarning` reports all such runs.
        """
        changes = self._system.parameter_lists(values)
        rows = self._system.varied(self._values, changes)
        lags = self._system.lag_values(rows)
        settings = Settings(rtol, atol, max_step, max_steps)
        problem = self._problem(history, initial, times, lags, settings)
        output, failures = run_all(problem, rows, lags, progress)
        if failures:
            warnings.warn(SweepWarning.about(failures, changes), stacklevel=2)
        return output

    def equilibria(self) -> list[dict[str, float]]:
        """The constant solutions, in increasing order, negative ones included.

        They are found by Newton's method from hundreds of starting points of every size, which is
        a search and not a proof that there are no others. Equilibria that are not isolated raise
        ValueError; `symbolic_equilibria` describes them. Too many to list raise RuntimeError.
        """
        found = find_equilibria(self._system, self._values[0])
        return [dict(zip(self.states, row, strict=True)) for row in found.tolist()]

    def symbolic_equilibria(self) -> list[dict[str, sp.Expr]]:
        """The equilibria as formulas in the parameters, where SymPy can solve for them.

        In a family of equilibria, a state that is free to take any value stands for itself.
        """
        symbols, rates = self._system.state_symbols, self._system.steady_rates
        try:
            solutions = sp.solve(rates, symbols, dict=True) if any(r != 0 for r in rates) else [{}]
        except NotImplementedError:
            raise RuntimeError("SymPy finds no formula for the equilibria") from None
        return [{s.name: solution.get(s, s) for s in symbols} for solution in solutions]

    def linearisation(self, at: Point | None = None) -> dict[sp.Expr, sp.Matrix]:
        """The matrix that multiplies a small disturbance at each delay, zero first, in symbols.

        `at` gives states as numbers or formulas. Those left out stay as symbols.
        """
        point = linear.formulas(self._system, {} if at is None else at)
        matrices = [matrix.xreplace(point) for matrix in self._system.jacobians]
        return dict(zip(self._system.delays, matrices, strict=True))

    def characteristic(self, at: Point | None = None, symbol: sp.Symbol | None = None) -> sp.Expr:
        """The characteristic function det(sI − Σ A exp(−s delay)) of `linearisation(at)`."""
        s = sp.Symbol("s") if symbol is None else symbol
        if s.name in (*self.states, *self._parameters):
            raise ValueError(f"the model already uses the name {s}: pass another symbol")
        matrix = s * sp.eye(len(self.states))
        for delay, jacobian in self.linearisation(at).items():
            matrix -= jacobian * sp.exp(-s * delay)
        return matrix.det(method="berkowitz")

    def roots(
        self, at: Equilibrium = None, *, min_real: float, max_roots: int = MAX_ROOTS
    ) -> np.ndarray:
        """The characteristic roots at an equilibrium.

        Parameters
        ----------
        at
            Each state as a number or a formula in the parameters, or a function that takes the
            parameters as a dict and returns that map. A linear model needs none.
        min_real, max_roots
            As for `characteristic_roots`.

        Returns
        -------
        numpy.ndarray
            The roots, rightmost first.
        """
        matrices, delays = linear.linear_systems(self._system, at, self._values)
        return characteristic_roots(matrices[0], delays[0], min_real, max_roots=max_roots)

    def rightmost_root(self, at: Equilibrium = None) -> complex:
        """The root that decides stability: the equilibrium is stable if its real part is < 0."""
        return complex(linear.rightmost(self._system, at, self._values)[0])

    def stability_chart(
        self, grid: Mapping[str, ArrayLike], at: Equilibrium = None
    ) -> StabilityChart:
        """The rightmost root at every pair of values of two parameters.

        Parameters
        ----------
        grid
            The values of each of the two, the x axis first.
        at
            As for `roots`. Give formulas or a function if the equilibrium moves.

        Returns
        -------
        StabilityChart
        """
        return linear.chart(self._system, at, self._values, grid)

    def critical_delay(
        self, delay: str, at: Equilibrium = None, *, between: tuple[float, float] | None = None
    ) -> float:
        """The smallest value of a parameter at which stability is lost, or gained.

        Parameters
        ----------
        delay
            The name of the delay, or of any other parameter.
        at
            As for `roots`.
        between
            The range to scan, at 200 points, so a narrower window of instability can be missed. By
            default it runs from zero to 1,000 times the model's time scale.

        Returns
        -------
        float

        Raises
        ------
        ValueError
            If stability never changes.
        """
        if between is not None:
            ends = FINITE.array(between, "between")
            if ends.shape != (2,) or ends[0] >= ends[1]:
                raise ValueError(f"between must be a pair, from low to high, not {between!r}")
            between = float(ends[0]), float(ends[1])
        return linear.critical_value(self._system, at, self._values, str(delay), between)

    def __repr__(self) -> str:
        rates = {name: str(rate) for name, rate in self._rates.items()}
        return f"DelayModel({rates}, {self._parameters})"

    def __reduce__(self) -> tuple[Any, ...]:
        return DelayModel, (self._rates, self._parameters)  # machine code cannot be pickled

    def _repr_latex_(self) -> str:
        lines = r" \\ ".join(f"{sp.latex(e.lhs)} &= {sp.latex(e.rhs)}" for e in self.equations)
        return rf"$\begin{{aligned}}{lines}\end{{aligned}}$"

    @property
    def _rates(self) -> dict[str, sp.Expr]:
        return dict(zip(self.states, self._system.written, strict=True))

    def _problem(
        self, history: History, initial: Any, times: Any, lags: np.ndarray, settings: Settings
    ) -> Problem:
        times, sources = increasing_times(times), self._system.sources
        reach = [0.0] * len(self.states)
        for source, lag in zip(sources.tolist(), lags.max(axis=0).tolist(), strict=True):
            reach[source] = max(reach[source], lag)
        tolerances = settings.rtol, settings.atol
        past = read_past(self.states, history, initial, float(times[0]), reach, tolerances)
        rates, proportional = self._system.compiled_rates, self._system.proportional
        return Problem(self.states, rates, sources, proportional, past, times, settings)
