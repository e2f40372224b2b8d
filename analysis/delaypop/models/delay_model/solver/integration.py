"""Drive the kernel through one run: its memory, its stops, and the reasons why it fails."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from delaypop.models.delay_model.solver import layout
from delaypop.models.delay_model.solver.formulas import Formulas
from delaypop.models.delay_model.solver.history import Past
from delaypop.models.delay_model.solver.kernel_cache import kernel
from delaypop.models.ranges import NON_NEGATIVE, POSITIVE, finite_number

ORDER = 5  # a jump is smoothed once by each delay, and is invisible beyond this derivative
MAX_STOPS = 20_000  # beyond this many, jumps in high derivatives are left to the error control
MAX_RING_BYTES = 2**30
STIFF_SHARE = 20  # a stiff run may take one part in this many of max_steps
HOPELESS = 10  # a run on course for this many times max_steps is stopped at once
SMALLEST_RTOL = 1e-14
TINY = 1e-300


class IntegrationError(RuntimeError):
    """A run that cannot go on. `time` says where it stopped."""

    def __init__(self, message: str, time: float = np.nan) -> None:
        super().__init__(message)
        self.time = time


@dataclass(frozen=True)
class Settings:
    """The error allowed in a step, and the limits on steps."""

    rtol: float
    atol: float | None
    max_step: float | None
    max_steps: int

    def __post_init__(self) -> None:
        if not SMALLEST_RTOL <= finite_number(self.rtol, "rtol") < 1:
            raise ValueError(f"rtol must lie between {SMALLEST_RTOL} and 1, not {self.rtol}")
        if self.atol is not None:
            NON_NEGATIVE.require(atol=self.atol)
        if self.max_step is not None:
            POSITIVE.require(max_step=self.max_step)
        if finite_number(self.max_steps, "max_steps") < 1:
            raise ValueError(f"max_steps must be at least 1, not {self.max_steps}")


@dataclass(frozen=True)
class Problem:
    """What all the runs of a sweep share."""

    states: Sequence[str]
    rates: Formulas
    sources: np.ndarray
    proportional: np.ndarray  # the states whose rate vanishes with them
    past: Past
    times: np.ndarray
    settings: Settings


class Integrator:
    """One thread's memory, used again for run after run."""

    def __init__(self, problem: Problem, parameters: int) -> None:
        self.problem = problem
        states, terms, settings = len(problem.states), len(problem.sources), problem.settings
        self._advance = kernel()
        self._times = problem.times - problem.times[0]
        self._arguments = np.zeros(1 + states + terms + parameters)
        self._lags, self._cursors = np.zeros(terms), np.zeros(terms, dtype=np.int64)
        self._work = np.zeros((layout.WORK_ROWS, states))
        self._work[layout.ATOL] = max(problem.past.atol, TINY)
        if settings.atol is None:
            # These never cross zero, and may recover from any depth, so every digit counts.
            self._work[layout.ATOL, problem.proportional] = TINY
        pieces = problem.past.pieces
        self._ring = np.zeros((max(256, 2 << len(pieces).bit_length()), pieces.shape[1]))
        self._stops, self._stops_for = np.zeros(0), b"none"
        self._record = np.zeros(1, layout.RUN)
        self._fresh: dict[str, Any] = dict.fromkeys(layout.RUN.names or (), 0)
        self._fresh.update(states=states, terms=terms, outputs=len(self._times), next_output=1)
        self._fresh.update(capacity=len(self._ring), newest=len(pieces) - 1, start=problem.times[0])
        self._fresh.update(rtol=settings.rtol, max_step=settings.max_step or np.inf)
        self._fresh.update(function=problem.rates.address)
        self._share(arguments=self._arguments, lags=self._lags, sources=problem.sources)
        self._share(cursors=self._cursors, ring=self._ring, work=self._work, times=self._times)

    def run(
        self,
        parameters: np.ndarray,
        lags: np.ndarray,
        output: np.ndarray,
        cancelled: threading.Event | None = None,
    ) -> None:
        """Fill `output`, a row for each time. After a failure, the rows not reached are NaN."""
        self._share(output=output)
        self._reset(parameters, lags)
        output[0] = self.problem.past.initial
        run, checked = self._record[0], (0.0, 0, 0)
        while (status := self._advance(self._record.ctypes.data)) != layout.DONE:
            if cancelled is not None and cancelled.is_set():
                return
            if status == layout.FULL:
                cause = self._grow()
            elif status == layout.PAUSED:
                cause = self._why_too_slow(*checked)
                checked = run["time"], run["attempts"], run["stiff_steps"]
            else:
                cause = self._why_stuck(status)
            if cause:
                output[run["next_output"] :] = np.nan
                time = float(run["start"] + run["time"])
                raise IntegrationError(f"stopped at t = {time:.8g}: {cause}", time)

    def _share(self, **arrays: np.ndarray) -> None:
        """Put the arrays' addresses among the fields with which each run starts."""
        self._fresh.update({name: array.ctypes.data for name, array in arrays.items()})

    def _reset(self, parameters: np.ndarray, lags: np.ndarray) -> None:
        past = self.problem.past
        # Start again in the first rows of the ring, so that no run depends on an earlier one.
        self._ring[: len(past.pieces)] = past.pieces
        self._work[layout.STATE] = past.initial
        self._arguments[len(self._arguments) - len(parameters) :] = parameters
        if lags.tobytes() != self._stops_for:
            self._lags[:], self._stops_for = lags, lags.tobytes()
            self._stops = _stops(past, lags, self._times[-1])
            self._share(stops=self._stops)
        self._record[0] = tuple(self._fresh.values())

    def _grow(self) -> str | None:
        run, old = self._record[0], self._ring
        capacity = run["capacity"]
        if 2 * capacity * old[0].nbytes > MAX_RING_BYTES:
            return "the steps within one delay outgrow memory, so the equations may be stiff"
        numbers = np.arange(run["oldest"], run["newest"] + 1)
        if 2 * capacity > len(old):
            self._ring = np.zeros((2 * capacity, old.shape[1]))
            self._share(ring=self._ring)
            run["ring"] = self._fresh["ring"]
        self._ring[numbers % (2 * capacity)] = old[numbers % capacity]
        run["capacity"] = 2 * capacity
        return None

    def _why_too_slow(self, time: float, attempts: int, stiff_steps: int) -> str | None:
        """Judge the steps taken since the run stood at these three counts."""
        run, limit = self._record[0], self.problem.settings.max_steps
        taken = run["attempts"] - attempts
        step = (run["time"] - time) / taken
        stiff = run["stiff_steps"] - stiff_steps > taken / 4
        remaining = self._times[-1] - run["time"]
        if stiff and remaining > step * limit / STIFF_SHARE:
            return (
                f"the equations are stiff, which holds the step near {step:.1e}; "
                "remove the fastest process, or raise max_steps"
            )
        if run["attempts"] > limit or remaining > step * limit * HOPELESS:
            return (
                f"steps of {step:.1e} cannot finish within max_steps = {limit:,}: the run is too "
                "long, or the equations are stiff or switch back and forth"
            )
        return None

    def _why_stuck(self, status: int) -> str:
        names, slopes, state = (
            self.problem.states,
            self._work[: layout.STATE],
            self._work[layout.STATE],
        )
        where = ", ".join(f"{name} = {value:.4g}" for name, value in zip(names, state, strict=True))
        if status == layout.OVERFLOW:
            return f"{names[int(np.abs(state).argmax())]} blows up beyond floating point ({where})"
        if status == layout.UNDEFINED:
            stage, index = divmod(int(np.isfinite(slopes).argmin()), len(names))
            if np.isnan(slopes[stage, index]):
                return (
                    f"the rate of {names[index]} is not a number (NaN), as from the root or "
                    f"logarithm of a negative value, or 0/0 ({where})"
                )
            return f"the rate of {names[index]} blows up: an overflow, or 1/0 ({where})"
        with np.errstate(over="ignore"):
            fastest = int(np.argmax(np.abs(slopes[0]) / (np.abs(state) + self._work[layout.ATOL])))
        if np.sign(slopes[0, fastest]) == np.sign(state[fastest]):
            return f"{names[fastest]} blows up, and the step shrinks to nothing ({where})"
        return (
            f"the step shrinks to nothing: the rate of {names[fastest]} is singular, "
            f"or the equations are too stiff ({where})"
        )


def _stops(past: Past, lags: np.ndarray, end: float) -> np.ndarray:
    """The times to land on: where a jump or a seam of the history comes round, then the end."""
    delays = tuple(sorted({lag for lag in lags.tolist() if lag > 0}))
    stops = _echoes(past.jumps, delays, end)
    if len(past.pieces) > 1:  # so that no step strides over a feature of the history
        stops = _distinct(np.append(stops, np.add.outer(past.pieces[1:, 0], delays)), end)
    return np.concatenate([stops, [end]])


@lru_cache(maxsize=16)
def _echoes(jumps: tuple[float, ...], delays: tuple[float, ...], end: float) -> np.ndarray:
    latest, found = np.array([*jumps, 0.0]), np.zeros(0)
    for order in range(ORDER + 1):
        if order and len(found) + len(latest) * len(delays) > MAX_STOPS:
            break
        latest = _distinct(np.add.outer(latest, delays), end)
        found = np.append(found, latest)
    return _distinct(found, end)


def _distinct(times: np.ndarray, end: float) -> np.ndarray:
    """The times inside the run, in order, without those that differ only by rounding."""
    inside = np.sort(times[(times > 0) & (times < end * (1 - 2e-15))])
    keep = np.ones(len(inside), dtype=bool)
    keep[1:] = inside[1:] - inside[:-1] > 2e-15 * inside[1:]
    return inside[keep]
