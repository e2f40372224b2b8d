"""Find where a step must end, and make the changes that are due there.

A *guard* is a number that turns positive when something is due. Each switch has one, and so has
each varying delay.
"""

import math

from delaypop.models.delay_model.solver import layout
from delaypop.models.delay_model.solver.kernel.memory import (
    Memory,
    call,
    floats,
    inlined,
    integers,
    larger,
    smaller,
)
from delaypop.models.delay_model.solver.kernel.past import (
    NUDGE,
    margin,
    overrun,
    pass_marks,
    piece,
    read_terms,
    value,
)
from delaypop.models.delay_model.solver.kernel.step import follow_tangent
from delaypop.models.delay_model.solver.layout import MARK, SAMPLES, STATE

GOLDEN = 0.381966
LAST = len(SAMPLES)  # the row of `excesses` for any other reading


@inlined
def guard_count(m: Memory) -> int:
    return m.run.switches + m.run.terms - m.run.fixed


@inlined
def read_guards(m: Memory, time: float, row: int) -> bool:
    """Fill a row of `excesses` from the trial piece, and say whether anything is due."""
    run, newest = m.run, m.run.newest + 1
    results, excesses, first = floats(run.results), floats(run.excesses), row * guard_count(m)
    for i in range(run.states):
        m.arguments[1 + i] = value(m, piece(m, newest), i, time)
    read_terms(m, time, newest)
    for j in range(run.terms - run.fixed):
        excesses[first + run.switches + j] = overrun(m, run.fixed + j, time, results[j], newest)
    if run.switches:
        call(run.guards, m.arguments, results, 0)
    for k in range(run.switches):
        mode = m.arguments[1 + run.states + run.terms + k]
        same_kind = math.isnan(mode) == math.isnan(results[2 * k + 1])
        excesses[first + k] = results[2 * k] if same_kind else 1.0
    due = False
    for k in range(guard_count(m)):
        due |= excesses[first + k] > 0
    return due


@inlined
def crest(m: Memory, guard: int, low: float, high: float) -> float:
    """Climb a guard's hump between two times. Return a time when anything is due, or infinity."""
    best, height = low, -math.inf
    for _ in range(40):
        far = high if high - best > best - low else low
        time = best + GOLDEN * (far - best)
        if read_guards(m, time, LAST):
            return time
        found = floats(m.run.excesses)[LAST * guard_count(m) + guard]
        if found > height:
            best, height, time = time, found, best
        low, high = (time, high) if time < best else (low, time)
    return math.inf


@inlined
def first_event(m: Memory, end: float) -> float:
    """The first time in the trial step at which something is due, or infinity."""
    start, excesses, count = m.run.time, floats(m.run.excesses), guard_count(m)
    step, high, rows = end - start, math.inf, 0
    while rows < LAST and high == math.inf:
        time = end if rows == LAST - 1 else start + SAMPLES[rows] * step
        if read_guards(m, time, rows) and rows:
            high = time
        rows += 1
    for row in range(1, rows - 1):  # a guard may have risen through zero and fallen again
        for k in range(count):
            here = row * count + k
            left, top, right = excesses[here - count], excesses[here], excesses[here + count]
            if left <= top > right and top + 1e4 * (top - smaller(left, right)) > 0:
                around = start + SAMPLES[row - 1] * step, start + SAMPLES[row + 1] * step
                high = smaller(high, crest(m, k, *around))
    if high == math.inf:
        return high
    low, rounding = start, 2e-16 * (abs(m.run.start) + start) + 1e-40
    for _ in range(100):
        middle = (low + high) / 2
        if high - low <= rounding or not low < middle < high:
            break
        low, high = (low, middle) if read_guards(m, middle, LAST) else (middle, high)
    # A little later, so that events which only rounding parts happen together.
    return smaller(high + 10 * rounding, end)


@inlined
def restart(m: Memory) -> int:
    """Fire the pulses, flip the switches and pass the marks that are due now.

    Returns PAUSED, or the reason why the run cannot go on.
    """
    run, results = m.run, floats(m.run.results)
    modes, at = 1 + run.states + run.terms, piece(m, run.newest + 1)
    mark = float(run.depth) if run.time == 0 else m.ring[at + MARK]
    pulse, changed = 0 if run.time > 0 else run.pulses, True
    while changed:
        follow_tangent(m)
        m.ring[at + MARK], changed = mark, False
        read_guards(m, run.time, LAST)
        if pulse < run.pulses:  # before all else, since a pulse reads the values just before it
            if results[2 * pulse + 1] > m.arguments[modes + pulse]:
                m.arguments[modes + run.switches], mark = pulse, run.depth
                call(run.jump, m.arguments, results, 0)
                for i in range(run.states):
                    if not math.isfinite(results[i]):
                        run.culprit = i
                        return layout.BAD_PULSE
                    m.work[STATE * run.states + i] = results[i]
            pulse, changed = pulse + 1, True
            continue
        for k in range(run.switches):
            mode, right = m.arguments[modes + k], results[2 * k + 1]
            if mode != right and not (math.isnan(mode) and math.isnan(right)):
                m.arguments[modes + k], changed = right, True
                mark = larger(mark, (run.depth - 1.0) * integers(run.echoes)[k])
                run.flips += run.time > 0
        if changed:
            continue
        if run.nesting:
            call(run.delays, m.arguments, results, 0)
        for term in range(run.terms):
            if term < run.fixed:
                lag, slack = m.lags[term], NUDGE * (run.time + m.lags[term])
            else:
                lag = results[term - run.fixed]
                slack = margin(m, run.time, lag)
            passed = pass_marks(m, term, run.time - lag + slack) if lag or term >= run.fixed else 0
            mark, changed = larger(mark, passed - 1.0), changed | (passed > 0)
    if mark:
        run.last_mark = run.newest + 1
    for k in range(guard_count(m)):
        if floats(run.excesses)[LAST * guard_count(m) + k] > 0:
            run.culprit = k
            return layout.OUTSIDE
    return layout.PAUSED
