"""Put visits that slip by a day or two on a regular series of times."""

from dataclasses import replace

import numpy as np

from delaypop.models.ranges import POSITIVE
from delaypop.tables._series import TimeSeries
from delaypop.tables._source import note
from delaypop.tables._times import SECONDS


def evenly_spaced(series: TimeSeries, step: float | None = None) -> TimeSeries:
    """Visits that slip a little, each moved to the nearest of a regular series of times.

    Without a `step`, this is done only where they plainly keep to one, and the table's own spacing
    would leave hardly any two in a row.
    """
    ticks = series.values.index.to_numpy(dtype=np.int64)
    gaps = np.diff(ticks)
    day = SECONDS["day"] / SECONDS[series.unit] if series.unit in SECONDS else None
    if step is not None:
        size = POSITIVE.number(step, "--step") * (day or 1 / series.tick)
        if abs(size - round(size)) > 1e-6 * size or size > ticks[-1] - ticks[0]:
            unit = f"{1 / day:g} days" if day else f"{float(series.tick):g} {series.unit}".strip()
            raise ValueError(
                f"--step {step:g} must be a multiple of {unit} that fits in the series"
            )
        sizes = [round(size)]
    elif len(gaps) > 2 and (usual := round(np.median(gaps))) >= 4 * series.spacing:
        # Times of day slip too, so try whole days and hours first.
        units = [round(unit) for unit in (day or 0, (day or 0) / 24) if 1 < unit < 2 * usual]
        sizes = [*(unit * round(usual / unit) for unit in units), usual, usual - 1, usual + 1]
    else:
        return series
    for size in sizes:
        angle = np.angle(np.exp(2j * np.pi * (ticks - ticks[0]) / size).sum())
        origin = int(ticks[0]) + round(angle * size / (2 * np.pi))
        moved = origin + size * np.rint((ticks - origin) / size).astype(np.int64)
        slip, apart = int(abs(moved - ticks).max()), np.diff(moved).all()
        if apart and (step is not None or slip <= 0.3 * size):
            if slip:
                every, most = (f"{float(n * series.tick):g}" for n in (size, slip))
                note(
                    f"the times are uneven: each was moved by at most {most} to fall every "
                    f"{f'{every} {series.unit}s' if series.unit else every}; see --step"
                )
            return _retimed(series, moved.tolist(), size)
    if step is not None:
        both = " and ".join(str(series.label(int(t))) for t in ticks[np.diff(moved).argmin() :][:2])
        raise ValueError(f"--step {step:g} puts the counts at {both} at one time")
    return series


def _retimed(series: TimeSeries, ticks: list[int], spacing: int) -> TimeSeries:
    """Each value keeps the name of its own time."""
    own = dict(zip(ticks, series.values.index.tolist(), strict=True))
    values = series.values.set_axis(ticks)
    return replace(
        series, values=values, spacing=spacing, label=lambda tick: series.label(own.get(tick, tick))
    )
