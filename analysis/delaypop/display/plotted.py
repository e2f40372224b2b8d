"""The numbers that a figure plots, as text that nbval can compare. It compares no images."""

import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

UNREPEATABLE = "unrepeatable"  # the `gid` of an artist that chaos makes differ between processors
_STRETCHES = 8
_DIGITS = 3  # below the leading digit of an axis's span, which is about one pixel


def plotted(figure: Figure) -> str:
    """A line for each coordinate of each curve: its extremes, then its means in turn.

    Every point counts towards a mean. Rounding is to the scale of the axis, so that a value that is
    zero but for rounding errors reads as zero on any processor.
    """
    return "\n".join(
        f"{number} {name}: {_summary(values, limits, log)}"
        for number, axes in enumerate(figure.axes, start=1)
        if axes.axison and axes.get_label() != "<colorbar>"
        for name, values, limits, log in _coordinates(axes)
    )


def _coordinates(axes: Axes) -> Iterator[tuple[str, np.ndarray, tuple[float, float], bool]]:
    for artist in [*axes.images, *axes.collections]:
        if isinstance(artist, AxesImage | QuadMesh) and artist.get_gid() != UNREPEATABLE:
            yield "colour", np.ma.asarray(artist.get_array()), artist.get_clim(), False
    for points, joined in _points(axes):
        x, y = points.T if joined else np.sort(points.T)  # roots come in no fixed order
        yield "x", x, axes.get_xlim(), axes.get_xscale() == "log"
        yield "y", y, axes.get_ylim(), axes.get_yscale() == "log"


def _points(axes: Axes) -> Iterator[tuple[np.ndarray, bool]]:
    for line in axes.lines:
        yield np.asarray(line.get_xydata()), line.get_linestyle() != "None"
    for shape in axes.collections:
        if shape.get_offset_transform() == axes.transData:
            yield np.asarray(shape.get_offsets()), False
        elif not isinstance(shape, QuadMesh):
            yield np.vstack([np.empty((0, 2)), *(p.vertices for p in shape.get_paths())]), False
    if bars := [bar.get_bbox().get_points() for group in axes.containers for bar in group]:
        yield np.vstack(bars), True


def _summary(values: np.ndarray, limits: tuple[float, float], log: bool) -> str:
    values = np.ma.masked_invalid(np.ma.asarray(values, dtype=float)).compressed()
    if log:
        values, limits = np.log10(values[values > 0]), tuple(np.log10(limits))
    if not len(values):
        return "nothing"
    span = float(f"{abs(limits[1] - limits[0]):.3g}") or 1
    decimals = _DIGITS - math.floor(math.log10(span))
    means = [part.mean() for part in np.array_split(values, min(_STRETCHES, len(values)))]
    # The first rounding keeps noise from deciding a tie such as 0.125.
    rounded = np.round([values.min(), values.max(), *means], decimals + 4).round(decimals)
    return " ".join(f"{value:z.{max(decimals, 0)}f}" for value in rounded)
