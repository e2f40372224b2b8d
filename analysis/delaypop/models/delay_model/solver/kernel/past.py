"""Read the delayed terms from the stored pieces of the solution.

Each term has a cursor, which passes a marked piece only between steps. So within a step a term
stays on one side of every jump, whatever rounding does.
"""

import math

from delaypop.models.delay_model.solver.kernel.memory import (
    Memory,
    call,
    floats,
    inlined,
    larger,
    smaller,
)
from delaypop.models.delay_model.solver.layout import COEFFICIENTS, HEADER, MARK

NUDGE = 1e-14  # relative; times that differ by less are the same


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
def seek(m: Memory, term: int, time: float, newest: int) -> int:
    """Move a term's cursor as near to `time` as the marks allow, and say where its piece starts."""
    number = smaller(larger(m.cursors[term], m.run.oldest), newest)
    while number < newest and m.ring[piece(m, number + 1)] <= time:
        if m.ring[piece(m, number + 1) + MARK]:
            break
        number += 1
    while m.ring[piece(m, number)] > time and number > m.run.oldest:
        if m.ring[piece(m, number) + MARK]:
            break
        number -= 1
    m.cursors[term] = number
    return piece(m, number)


@inlined
def read_terms(m: Memory, time: float, newest: int) -> None:
    """Complete `arguments`, which has the states at `time`."""
    states = m.run.states
    m.arguments[0] = m.run.start + time
    for term in range(m.run.fixed):
        then, source = time - m.lags[term], m.sources[term]
        if m.lags[term] == 0:
            m.arguments[1 + states + term] = m.arguments[1 + source]
        else:
            m.arguments[1 + states + term] = value(m, seek(m, term, then, newest), source, then)
    lags = floats(m.run.results)
    for _ in range(m.run.nesting):  # each pass gets one more level of delays within delays right
        call(m.run.delays, m.arguments, lags, 0)
        for term in range(m.run.fixed, m.run.terms):
            lag, source = lags[term - m.run.fixed], m.sources[term]
            then = time - lag
            at = seek(m, term, then, newest)
            m.run.overlapped |= then > m.run.time
            if overrun(m, term, time, lag, newest) > 0:
                m.run.blocked = 1
                width = 1 / m.ring[at + 1]  # a piece says nothing of times far from it
                then = smaller(larger(then, m.ring[at] - width), m.ring[at] + 2 * width)
            found = m.arguments[1 + source] if lag == 0 else value(m, at, source, then)
            m.arguments[1 + states + term] = found if math.isfinite(lag) else math.nan


@inlined
def margin(m: Memory, time: float, lag: float) -> float:
    return NUDGE * (abs(m.run.start) + time + abs(lag))


@inlined
def overrun(m: Memory, term: int, time: float, lag: float, newest: int) -> float:
    """How far a varying delay reaches past a mark, before its history, or into the future."""
    then, slack, number = time - lag, margin(m, time, lag), m.cursors[term]
    excess = larger(-lag, -m.lags[term] - then) - slack
    if number < newest and m.ring[piece(m, number + 1) + MARK]:
        excess = larger(excess, then - m.ring[piece(m, number + 1)])
    if number > m.run.oldest and m.ring[piece(m, number) + MARK]:
        excess = larger(excess, m.ring[piece(m, number)] - then - 2 * slack)
    return excess


@inlined
def pass_marks(m: Memory, term: int, then: float) -> float:
    """Move a term's cursor all the way to `then`. Return the largest mark that it passed."""
    number, mark = smaller(larger(m.cursors[term], m.run.oldest), m.run.newest + 1), 0.0
    while number <= m.run.newest and m.ring[piece(m, number + 1)] <= then:
        number += 1
        mark = larger(mark, m.ring[piece(m, number) + MARK])
    while number > m.run.oldest and m.ring[piece(m, number)] > then:
        mark = larger(mark, m.ring[piece(m, number) + MARK])
        number -= 1
    m.cursors[term] = number
    return mark


@inlined
def next_echo(m: Memory, limit: float) -> float:
    """The first time up to `limit` at which a fixed delay brings a mark round, or infinity."""
    found = math.inf
    for term in range(m.run.fixed):
        number = larger(m.cursors[term], m.run.oldest)
        while number < m.run.last_mark and m.lags[term] > 0:
            number += 1
            at = piece(m, number)
            echo = m.ring[at] + m.lags[term]
            if echo > limit:
                break
            if m.ring[at + MARK]:
                found = smaller(found, echo)
                break
    return found
