"""Find every switch in a formula, and hold it in one position for the length of a step.

A switch has a *mode*, such as the sign of `t - 5` or the value of `floor(t)`, which is an argument
of the compiled formulas. They are then smooth within a step, and the kernel ends the step where a
mode stops being right. A pulse, and a stretch between two rows of a table, are modes too.
"""

from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from delaypop.models.delay_model.solver.formulas import BySign, Entry, Otherwise
from delaypop.models.equations import TIME

START, RTOL, ATOL = sp.Dummy("start"), sp.Dummy("rtol"), sp.Dummy("atol")
# A state rounded above this is not stopped at each unit, but left to the error control.
MANY = 100_000
ROUNDING = 4e-16
EARLY = 2e-14  # relative; a pulse fires this early, so that an output at its time comes after it


class Switch(NamedTuple):
    mode: sp.Symbol
    excess: sp.Expr  # positive once the mode is wrong
    right_mode: sp.Expr  # or, for a table, the next one towards it
    echoes: bool = True  # whether the solution has a corner there, which the delays pass on
    table: str | None = None
    due: sp.Expr = TIME  # the exact time of a pulse that is firing


class Place(NamedTuple):
    """Where a table's `rows` times start among the arguments. Its values follow them."""

    first: sp.Symbol
    rows: sp.Symbol


class Switches:
    """The switches of all the formulas that have been `held`, inner ones first."""

    def __init__(self, states: set[sp.Symbol], tables: Mapping[str, Place]) -> None:
        self.found: dict[tuple, Switch] = {}
        self._states, self._tables = states, tables
        self._held: dict[sp.Basic, sp.Basic] = {}

    def held(self, formula: sp.Expr) -> sp.Expr:
        """The formula in modes. Where that is undefined just past a switch, the true one serves."""
        held, live = self._hold(formula), self.live(formula)
        return held if held == live else Otherwise(held, live)

    def live(self, formula: sp.Expr) -> sp.Expr:
        """The formula with only its tables in modes."""
        return formula.xreplace({call: self._hold(call) for call in self._table_calls(formula)})

    def every(self, period: sp.Expr, first: sp.Expr | None) -> Switch:
        """A mode that counts the periods."""
        mode, origin = sp.Dummy(), first or 0
        early = TIME + EARLY * (abs(TIME) + abs(START) + abs(origin))
        count = sp.floor((early - origin) / period, evaluate=False)
        count = count if first is None else BySign(count, -1, 0, count)
        return Switch(mode, BySign(count - mode, -1, -1, 1), count, due=origin + count * period)

    def at(self, place: Place) -> Switch:
        """A mode that counts the times of a list, which ends in infinity."""
        mode, early = sp.Dummy(), TIME + EARLY * (abs(TIME) + abs(START))
        excess = early - Entry(place.first + mode)
        return Switch(mode, excess, mode + BySign(excess, 0, 1, 1), due=Entry(place.first + mode))

    def _hold(self, node: sp.Basic) -> sp.Basic:
        if node not in self._held:
            self._held[node] = self._rebuild(node) if self._moves(node) else node
        return self._held[node]

    def _rebuild(self, node: sp.Basic) -> sp.Basic:
        if not node.args:
            return node
        if isinstance(node, sp.Piecewise):  # SymPy cannot rebuild one of its pairs alone
            return sp.Piecewise(*(map(self._hold, pair) for pair in node.args))
        a, *others = args = [self._hold(argument) for argument in node.args]
        if isinstance(node, AppliedUndef):
            return self._interpolated(node.name, a)
        if node.is_Relational:
            gap = a - others[0]
            if isinstance(node, sp.Eq | sp.Ne) and gap.has(TIME):
                raise ValueError(
                    f"{node.lhs} equals {node.rhs} only for an instant, in which a rate does "
                    "nothing: compare with < or >, or use a Pulse"
                )
            return node.func(self._sign(gap), 0)
        if isinstance(node, sp.Abs):
            return BySign(self._sign(a), -a, a, a)
        if isinstance(node, sp.sign):
            return self._sign(a)
        if isinstance(node, sp.Heaviside):
            return BySign(self._sign(a), 0, others[0], 1)
        if isinstance(node, sp.Max):
            return reduce(lambda x, y: BySign(self._sign(x - y), y, x, x), args)
        if isinstance(node, sp.Min):
            return reduce(lambda x, y: BySign(self._sign(x - y), x, x, y), args)
        if isinstance(node, sp.floor):
            return self._rounded(a)
        if isinstance(node, sp.ceiling):
            return -self._rounded(-a)
        if isinstance(node, sp.Mod):
            return a - others[0] * self._floor(a / others[0])
        self._landmark(node, a)
        return node.func(*args) if args != list(node.args) else node

    def _landmark(self, node: sp.Basic, inner: sp.Expr) -> None:
        """Stop at the middle of a smooth bump in time too, which a long step could stride over."""
        if inner.has(TIME) and not inner.free_symbols & self._states:
            if isinstance(node, sp.sin | sp.cos):
                self._floor(2 * inner / sp.pi, echoes=False)
            elif isinstance(node, sp.exp | sp.tanh | sp.cosh | sp.erf | sp.atan | sp.Pow):
                self._sign(inner, echoes=False)

    def _sign(self, value: sp.Expr, echoes: bool = True) -> sp.Expr:
        mode = sp.Dummy()
        excess = BySign(mode, value, abs(value), -value) - self._slack(value)
        return self._mode(Switch(mode, excess, BySign(value, -1, 0, 1), echoes))

    def _rounded(self, value: sp.Expr) -> sp.Expr:
        if not value.free_symbols & self._states:
            return self._floor(value)
        limited = BySign(value - MANY, BySign(value + MANY, -MANY, value, value), MANY, MANY)
        mode, live = self._floor(limited), sp.floor(value, evaluate=False)
        return BySign(mode - MANY, BySign(mode + MANY, live, live, mode), live, live)

    def _floor(self, value: sp.Expr, echoes: bool = True) -> sp.Expr:
        mode = sp.Dummy()
        excess = _beyond(value, mode, mode + 1) - self._slack(value)
        return self._mode(Switch(mode, excess, sp.floor(value, evaluate=False), echoes))

    def _mode(self, new: Switch) -> sp.Symbol:
        # Whatever rounding does to the excess, a mode that is right is not due to change.
        excess = BySign(
            new.right_mode - new.mode, new.excess, -sp.Abs(new.excess, evaluate=False), new.excess
        )
        return self.found.setdefault((new.right_mode, new.echoes), new._replace(excess=excess)).mode

    def _interpolated(self, name: str, time: sp.Expr) -> sp.Expr:
        first, rows = self._tables[name]
        if (name, time) not in self.found:
            row = sp.Dummy()
            low, high = Entry(first + row), Entry(first + row + 1)
            up = BySign(time - high, 0, 1, 1) * BySign(row + 2 - rows, 1, 0, 0)
            down = BySign(time - low, 1, 0, 0) * BySign(row, 0, 0, 1)
            excess = _beyond(time, low, high) - self._slack(time) - EARLY * abs(START)
            self.found[name, time] = Switch(row, excess, row + Otherwise(up - down, 0), table=name)
        row = first + self.found[name, time].mode
        share = (time - Entry(row)) / (Entry(row + 1) - Entry(row))
        return (1 - share) * Entry(row + rows) + share * Entry(row + rows + 1)

    def _slack(self, value: sp.Expr) -> sp.Expr:
        """How far past a switch its mode may hold, so that noise does not flip it to and fro."""
        return sp.Add(
            ATOL / 100 if value.free_symbols & self._states else 0,
            *(
                sp.Abs(term, evaluate=False)
                * (ROUNDING + RTOL / 100 if term.free_symbols & self._states else ROUNDING)
                for term in sp.Add.make_args(value)
            ),
        )

    def _moves(self, node: sp.Basic) -> bool:
        symbols = node.free_symbols
        return bool(TIME in symbols or symbols & self._states or self._table_calls(node))

    def _table_calls(self, node: sp.Basic) -> list[sp.Expr]:
        return [call for call in node.atoms(AppliedUndef) if call.name in self._tables]


def _beyond(value: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    return BySign(2 * value - low - high, low - value, value - high, value - high)
