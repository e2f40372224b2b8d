"""A network's flows through time: exact simulation, and the matrix that steps them on."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp

from delaypop.models.network.graph import Wire
from delaypop.models.ranges import finite_number

MAX_ARRIVALS = 300_000
MAX_RESPONSE_ENTRIES = 50_000_000
MAX_STATES = 5_000

Contents = Callable[[np.ndarray], Any]


def line_contents(given: Any, start: float, span: float, name: str) -> Contents:
    """What entered a delay line, as a function of times from `start - span` up to `start`."""
    what = f"the history of {name}"
    if callable(given):
        return lambda times: _floats([given(time) for time in times.tolist()], what)
    if isinstance(given, str) or not isinstance(given, Iterable):
        level = float(finite_number(given, what))
        return lambda times: np.full(len(times), level)
    values = _floats(list(given), what)
    if not len(values):
        raise ValueError(f"{what} is empty")
    last = len(values) - 1
    return lambda times: values[
        np.clip(((times - start + span) / span * len(values) + 1e-9).astype(int), 0, last)
    ]


def _floats(values: list[Any], what: str) -> np.ndarray:
    with suppress(ValueError):
        array = np.array(values)
        if array.dtype.kind in "bif" and array.ndim == 1 and np.isfinite(array).all():
            return array.astype(float)
    return np.array([float(finite_number(value, what)) for value in values])


def simulate(
    wires: Sequence[Wire], size: int, contents: Sequence[Contents], times: np.ndarray
) -> np.ndarray:
    """The flow through each node, as the network's response to what its lines first held."""
    elapsed = times - times[0]
    # A time that rounding has left just short of an arrival counts as that arrival.
    slack = 1e-13 * max(np.abs(times).max(), *(float(wire[3]) for wire in wires))
    flows = np.zeros((len(times), size))
    with np.errstate(over="ignore", invalid="ignore"):
        arrivals, responses = _impulse_response(wires, size, elapsed[-1] + slack)
        lasts = np.searchsorted(arrivals, elapsed + slack, side="right")
        for (_, target, gain, exact_delay), entered in zip(wires, contents, strict=True):
            if not (delay := float(exact_delay)):
                continue
            firsts = np.searchsorted(arrivals, elapsed - delay + slack, side="right")
            for row, (first, last) in enumerate(zip(firsts, lasts, strict=True)):
                # Twelve digits, so that a history with a jump is read on the side that was meant.
                when = times[row] - arrivals[first:last] - delay
                when = when.round(-math.ceil(math.log10(slack)))
                flows[row] += gain * entered(when) @ responses[first:last, :, target]
    if not (finite := np.isfinite(flows).all(axis=1)).all():
        raise RuntimeError(f"floating-point overflow at t = {times[finite.argmin()]:g}")
    return flows


def _impulse_response(
    wires: Sequence[Wire], size: int, until: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each time at which a pulse into one node can reach another, and how much of it does."""
    ticks = math.lcm(*(wire[3].denominator for wire in wires))
    gains: dict[int, np.ndarray] = defaultdict(lambda: np.zeros((size, size)))
    for source, target, gain, delay in wires:
        gains[int(delay * ticks)][target, source] += gain
    at_once = np.linalg.inv(np.eye(size) - gains.pop(0, 0))
    lags = list(gains)
    onward = np.array([at_once @ gains[lag] for lag in lags])
    pending, queue = {0: at_once}, [0]
    arrivals: list[float] = []
    responses: list[np.ndarray] = []
    while queue and queue[0] / ticks <= until:
        if len(arrivals) > min(MAX_ARRIVALS, MAX_RESPONSE_ENTRIES / size**2):
            raise RuntimeError(
                f"the delays combine into more than {len(arrivals) - 1:,} arrival times within "
                f"{queue[0] / ticks:.4g} of the start: shorten the run, or use rounded(step)"
            )
        now = heapq.heappop(queue)
        arrivals.append(now / ticks)
        responses.append(pending.pop(now))
        passed = onward @ responses[-1]
        for index in np.flatnonzero(passed.any(axis=(1, 2))):
            if (later := now + lags[index]) not in pending:
                heapq.heappush(queue, later)
            pending[later] = pending.get(later, 0) + passed[index]
    return np.array(arrivals), np.array(responses)


def states(wires: Sequence[Wire], size: int) -> list[tuple[int, int]]:
    """The (node, age in steps) of each flow that the future depends on. Delays are in steps."""
    depths = [max((wire[3] for wire in wires if wire[0] == n), default=0) for n in range(size)]
    if sum(depths) > MAX_STATES:
        raise ValueError(
            f"the matrix would have {sum(depths):,} rows, and may have {MAX_STATES:,}: "
            "use rounded(step) to give the delays a larger common divisor"
        )
    return [(node, age) for node in range(size) for age in range(depths[node])]


def state_matrix(wires: Sequence[Wire], size: int, symbolic: bool) -> np.ndarray:
    """The matrix that moves `states` on by one step. Delays are in steps."""
    kind: Any = object if symbolic else float
    column = {state: index for index, state in enumerate(states(wires, size))}
    at_once, arriving = np.eye(size, dtype=kind), np.zeros((size, len(column)), dtype=kind)
    for source, target, gain, lag in wires:
        if lag:
            arriving[target, column[source, lag - 1]] += gain
        else:
            at_once[target, source] -= gain
    if symbolic:
        arriving = np.array(sp.Matrix(at_once).inv() @ sp.Matrix(arriving))
    else:
        arriving = np.linalg.solve(at_once, arriving)
        if all(wire[2] >= 0 for wire in wires):
            arriving = arriving.clip(min=0)  # rounding can leave a zero just below zero
    matrix = np.zeros((len(column), len(column)), dtype=kind)
    for (node, age), row in column.items():
        if age:
            matrix[row, row - 1] = 1
        else:
            matrix[row] = arriving[node]
    return matrix
