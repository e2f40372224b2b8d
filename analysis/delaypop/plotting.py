"""The book's one figure style."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from delaypop.display.palette import COLOURS, GUIDE, LINES
from delaypop.display.palette import COMPUTED as COMPUTED  # readers draw with it

WIDTH = 7.2  # inches: the width of the page's text
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "figure.facecolor": "white",
    "font.size": 10,
    "image.cmap": "cividis",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.7,
}

Arguments = ParamSpec("Arguments")


class BookFigure(Figure):
    """A figure that carries its caption (Markdown) and its alt text."""

    caption = ""
    alt = ""

    def described(self, caption: str, *, alt: str = "") -> "BookFigure":
        self.caption, self.alt = caption, alt or self.alt
        return self

    def _repr_png_(self) -> bytes:
        """The figure as Jupyter shows it, whether or not pyplot has been imported."""
        image = io.BytesIO()
        with style():
            # Unlike savefig, this lays the figure out once and not twice.
            FigureCanvasAgg(self).print_png(image, metadata={"Software": None})
        return image.getvalue()


@contextmanager
def style() -> Iterator[None]:
    """Apply the book's style without changing the reader's own settings."""
    with mpl.rc_context(_STYLE):
        yield


def styled(draw: Callable[Arguments, BookFigure]) -> Callable[Arguments, BookFigure]:
    """Run a figure function in the book's style."""

    @wraps(draw)
    def draw_in_style(*args: Arguments.args, **kwargs: Arguments.kwargs) -> BookFigure:
        with style():
            return draw(*args, **kwargs)

    return draw_in_style


def canvas(
    rows: int = 1, columns: int = 1, *, height: float = 3.4, **options: Any
) -> tuple[BookFigure, Any]:
    """A figure as wide as the page, and its axes. `options` go to `Figure.subplots`."""
    figure = BookFigure(figsize=(WIDTH, height), dpi=130, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def lines(axes: Axes, frame: pd.DataFrame, label: str = "{}", **options: Any) -> None:
    """A curve for each column, labelled with its name."""
    for name, (colour, dash) in zip(frame, LINES, strict=False):
        axes.plot(frame[name], color=colour, linestyle=dash, label=label.format(name), **options)


def complex_plane(axes: Axes, radius: float = 1, label: str | None = None) -> None:
    """Axes for roots, with a circle about the origin."""
    circle = radius * np.exp(2j * np.pi * np.linspace(0, 1, 200))
    axes.plot(circle.real, circle.imag, **GUIDE, label=label)
    axes.set(xlabel="real part", ylabel="imaginary part")
    axes.set_aspect("equal", adjustable="datalim")
