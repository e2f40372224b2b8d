"""Dormand and Prince's 5(4) Runge–Kutta pair for delay equations, compiled by Numba.

The kernel allocates nothing and raises nothing, so its machine code runs without Numba.
`layout` describes its memory, and `integration` drives it.
"""

import math
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from delaypop.models.delay_model.solver import layout
from delaypop.models.delay_model.solver.layout import ATOL, COEFFICIENTS, HEADER, STATE

NODES = np.array([0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
WEIGHTS = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
# The multiple of θ²(1 − θ)² that lifts the cubic through a step's ends to fourth order.
BULGE = np.array(
    [
        -12715105075 / 11282082432,
        0,
        87487479700 / 32700410799,
        -10690763975 / 1880347072,
        701980252875 / 199316789632,
        -1453857185 / 822651844,
        69997945 / 29380423,
    ]
)
NUDGE = 1e-14  # relative; picks the side of a jump that rounding would leave to chance
SMALLEST_STEP = 1e-15  # relative to the time
LARGEST_STATE = 1e300
MAX_PASSES = 8

OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}, "_nrt": False}
UNWRAPPED: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
inlined = numba.njit(forceinline=True, **OPTIONS, **UNWRAPPED)


class Memory(NamedTuple):
    """The run, with the addresses that every step needs as pointers."""

    run: Any
    function: Any
    arguments: Any
    lags: Any
    sources: Any
    cursors: Any
    ring: Any
    work: Any


def _pointer_to(kind: Any) -> Any:
    pointer = types.CPointer(kind)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(pointer))

    return intrinsic(lambda _, address: (pointer(address), generate))


floats, integers = _pointer_to(types.float64), _pointer_to(types.int64)


@intrinsic
def call(_: Any, function: Any, arguments: Any, results: Any, offset: Any) -> Any:
    """Call the C function `function(arguments, results + offset)`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [values[1].type] * 2)
        target = builder.inttoptr(values[0], kind.as_pointer())
        builder.call(target, [values[1], builder.gep(values[2], [values[3]])])

    return types.void(function, arguments, results, types.int64), generate


# Numba's own min and max can raise, which would tie the machine code to Numba.
@inlined
def smaller(a: Any, b: Any) -> Any:
    return b if b < a else a


@inlined
def larger(a: Any, b: Any) -> Any:
    return b if b > a else a


@inlined
def piece(m: Memory, number: int) -> int:
    """Where a piece starts in the ring."""
    return (number & (m.run.capacity - 1)) * (HEADER + COEFFICIENTS * m.run.states)


@inlined
def value(m: Memory, at: int, state: int, time: float) -> float:
    x = (time - m.ring[at]) * m.ring[at + 1]
    c, ring = at + HEADER + COEFFICIENTS * state, m.ring
    return ring[c] + x * (ring[c + 1] + x * (ring[c + 2] + x * (ring[c + 3] + x * ring[c + 4])))


@inlined
def slope(m: Memory, stage: int, time: float, side: float, newest: int) -> None:
    """Evaluate the equations at the state in `arguments`, on one `side` of any jump."""
    states = m.run.states
    m.arguments[0] = m.run.start + time
    for term in range(m.run.terms):
        lag, source = m.lags[term], m.sources[term]
        if lag == 0:
            m.arguments[1 + states + term] = m.arguments[1 + source]
            continue
        probe = time - lag + side * NUDGE * (time + lag)
        number = smaller(larger(m.cursors[term], m.run.oldest), newest)
        while number < newest and m.ring[piece(m, number + 1)] <= probe:
            number += 1
        while number > m.run.oldest and m.ring[piece(m, number)] > probe:
            number -= 1
        m.cursors[term] = number
        m.arguments[1 + states + term] = value(m, piece(m, number), source, time - lag)
    call(m.function, m.arguments, m.work, stage * states)  # type: ignore[call-arg]


@inlined
def combine(m: Memory, weights: Any, stages: int, state: int) -> float:
    total = 0.0
    for stage in range(stages):
        total += weights[stage] * m.work[stage * m.run.states + state]
    return total


@inlined
def attempt(m: Memory, step: float, newest: int) -> tuple[float, float]:
    """Write a trial piece. Return its error, and its change since the last trial, in tolerances."""
    for stage in range(1, 7):
        for i in range(m.run.states):
            change = step * combine(m, WEIGHTS[stage], stage, i)
            m.arguments[1 + i] = m.work[STATE * m.run.states + i] + change
        slope(m, stage, m.run.time + NODES[stage] * step, -1.0, newest)
    states, ring, at = m.run.states, m.ring, piece(m, m.run.newest + 1)
    ring[at], ring[at + 1] = m.run.time, 1 / step
    error = moved = 0.0
    for i in range(states):
        before, after = m.work[STATE * states + i], m.arguments[1 + i]
        first, last = step * m.work[i], step * m.work[6 * states + i]
        rise, bulge = after - before, step * combine(m, BULGE, 7, i)
        if not math.isfinite(rise + bulge):
            return math.nan, 0.0
        weight = 1 / (m.work[ATOL * states + i] + m.run.rtol * larger(abs(before), abs(after)))
        error = larger(error, abs(step * combine(m, ERROR, 7, i)) * weight)
        c = at + HEADER + COEFFICIENTS * i
        old_rise = ring[c + 1] + ring[c + 2] + ring[c + 3] + ring[c + 4]
        moved = larger(moved, (abs(rise - old_rise) + abs(bulge - ring[c + 4]) / 16) * weight)
        ring[c], ring[c + 1], ring[c + 4] = before, first, bulge
        ring[c + 2] = 3 * rise - 2 * first - last + bulge
        ring[c + 3] = first + last - 2 * rise - 2 * bulge
    return error, moved


@inlined
def settle(m: Memory, step: float, overlaps: bool, restarted: bool) -> float:
    """The error of a step. One longer than a delay reads its own piece, so it is iterated."""
    newest = m.run.newest  # the first pass extrapolates the last piece
    if overlaps and restarted:  # which says nothing beyond a jump, so follow the tangent
        newest += 1
        at = piece(m, newest)
        m.ring[at], m.ring[at + 1] = m.run.time, 1.0
        for i in range(m.run.states):
            c = at + HEADER + COEFFICIENTS * i
            m.ring[c], m.ring[c + 1] = m.work[STATE * m.run.states + i], m.work[i]
            m.ring[c + 2] = m.ring[c + 3] = m.ring[c + 4] = 0.0
    for passes in range(MAX_PASSES):
        error, moved = attempt(m, step, newest)
        if not overlaps or math.isnan(error) or (passes > 0 and moved < 0.03):
            return error
        newest = m.run.newest + 1
    m.run.stiff_steps += 4  # one failure to settle holds back the next few steps too
    return 20.0  # about halves the step


@inlined
def is_stiff(m: Memory) -> bool:
    """Whether step × fastest rate is near 1, judged from the two stages at the step's end."""
    slopes = gap = 0.0
    for i in range(m.run.states):
        slopes += abs(m.work[6 * m.run.states + i] - m.work[5 * m.run.states + i])
        gap += abs(combine(m, WEIGHTS[6], 6, i) - combine(m, WEIGHTS[5], 5, i))
    return slopes > 0.5 * gap


@inlined
def first_step(m: Memory) -> float:
    """A hundredth of the time in which a state would change by its own size."""
    step = math.inf
    for i in range(m.run.states):
        size = abs(m.work[STATE * m.run.states + i]) + m.work[ATOL * m.run.states + i] / m.run.rtol
        step = smaller(step, 0.01 * size / abs(m.work[i]))
    return step if 0 < step < math.inf else 1e-6


def advance(run: Any) -> int:
    """Step towards the last of `stops`, landing on each, and fill `output` at `times`."""
    arguments, lags, ring = floats(run.arguments), floats(run.lags), floats(run.ring)
    sources, cursors, work = integers(run.sources), integers(run.cursors), floats(run.work)
    stops, times, output = floats(run.stops), floats(run.times), floats(run.output)
    m = Memory(run, run.function, arguments, lags, sources, cursors, ring, work)
    states = run.states
    shortest, longest = math.inf, 0.0
    for term in range(run.terms):
        if lags[term] > 0:
            shortest, longest = smaller(shortest, lags[term]), larger(longest, lags[term])

    restarted, stale = True, True
    for _ in range(layout.ATTEMPTS_PER_CALL):
        if run.next_output == run.outputs:
            return layout.DONE
        while run.oldest + 1 < run.newest and ring[piece(m, run.oldest + 2)] < run.time - longest:
            run.oldest += 1
        if run.newest + 2 - run.oldest >= run.capacity:
            return layout.FULL
        if stale:
            for i in range(states):
                arguments[1 + i] = work[STATE * states + i]
            slope(m, 0, run.time, 1.0, run.newest)
            if run.step == 0:
                run.step = first_step(m)
            stale = False

        stop = stops[run.next_stop]
        step = smaller(run.step, run.max_step)
        if shortest < step < 2 * shortest:  # two plain steps cost less than an iterated one
            step = shortest
        lands = run.time + 1.01 * step >= stop
        end = stop if lands else run.time + step
        step = end - run.time
        error = settle(m, step, step > shortest + NUDGE * end, restarted)
        run.attempts += 1
        factor = 0.2 if math.isnan(error) else smaller(larger(0.9 * error**-0.2, 0.2), 5.0)
        run.step = larger(run.step, step * factor) if lands and error <= 1 else step * factor
        if error <= 1:
            run.stiff_steps += is_stiff(m)
            run.newest += 1
            run.time = end
            run.next_stop += lands
            restarted = stale = lands
            while run.next_output < run.outputs and times[run.next_output] <= end:
                for i in range(states):
                    found = value(m, piece(m, run.newest), i, times[run.next_output])
                    output[run.next_output * states + i] = found
                run.next_output += 1
            for i in range(states):
                work[i], work[STATE * states + i] = work[6 * states + i], arguments[1 + i]
                if abs(arguments[1 + i]) > LARGEST_STATE:
                    return layout.OVERFLOW
        if run.step < SMALLEST_STEP * run.time + 1e-300:
            return layout.UNDEFINED if math.isnan(error) else layout.STALLED
    return layout.PAUSED


def compile_kernel() -> Any:
    """`advance` as a C function."""
    record = numba.from_dtype(layout.RUN)  # passed by address
    return numba.cfunc(types.int64(record), **OPTIONS)(advance)
