"""What the chapters display, in forms that nbval compares."""

import inspect
import math
import os
from collections.abc import Mapping
from typing import Any

import pandas as pd
import sympy as sp
from IPython.display import display

from delaypop.display.explorer import Explorer
from delaypop.display.markup import escape, pipe_table, with_subscripts
from delaypop.display.plotted import plotted
from delaypop.ledger import Ledger
from delaypop.ledger.render import conclusion_table, folding_line, tally, verdict_label
from delaypop.plotting import BookFigure

_NUMBERS = "text/x-plotted-numbers"  # no viewer shows this type


def say(text: str) -> None:
    """Prose that holds computed numbers."""
    _markdown(inspect.cleandoc(text))


def equations(*rows: sp.Basic | sp.MatrixBase | str) -> None:
    """Typeset SymPy objects, or LaTeX, one to a line."""
    lines = (row if isinstance(row, str) else sp.latex(row) for row in rows)
    _markdown("\n\n".join(f"$$\n{line}\n$$" for line in lines))


def show(figure: BookFigure) -> None:
    """A figure above its caption."""
    if not (figure.caption and figure.alt):
        raise ValueError("a figure needs a caption and alt text: call its described method")
    # The site asks for SVG. JupyterLab would not show that in a notebook that has yet to be run.
    if os.environ.get("DELAYPOP_FIGURES") == "svg":
        images: dict[str, Any] = {"image/svg+xml": figure._svg()}
        metadata = {"alt": figure.alt, "phone": figure._for_a_phone()._svg()}
    else:
        images, metadata = {"image/png": figure._repr_png_()}, {"alt": figure.alt}
    bundle = images | {_NUMBERS: plotted(figure), "text/plain": figure.alt}
    display(bundle, metadata=dict.fromkeys(images, metadata), raw=True)
    _markdown(f"**Figure.** {figure.caption}")


def explore(explorer: Explorer, **position: float) -> None:
    """A still of an explorer. The site puts the sliders in its place."""
    show(explorer.still(**position))
    _markdown('<div class="explorer"></div>')


def table(frame: pd.DataFrame, caption: str, formats: Mapping[str, str] | None = None) -> None:
    """A captioned table. `formats` maps a column to a format such as ",.2f".

    Other floats get four significant digits. The index is shown if it has a name.
    """
    frame = frame.reset_index(drop=not any(frame.index.names))
    columns = [[_cell(v, (formats or {}).get(name)) for v in frame[name]] for name in frame]
    numeric = [all(map(pd.api.types.is_number, frame[name])) for name in frame]
    body = pipe_table([escape(str(name)) for name in frame], zip(*columns, strict=True), numeric)
    _markdown(f"**Table.** {caption}\n\n{body}")


def conclusions(ledger: Ledger) -> None:
    """A paper's main conclusions, and how each fared."""
    _markdown(f"**Table.** The main conclusions.\n\n{conclusion_table(ledger.conclusions())}")


def verdicts(ledger: Ledger, *names: str) -> None:
    """The named claims, as lines that open. The findings link to this place as their evidence."""
    lines = "\n".join(folding_line(ledger[name]) for name in names)
    _markdown(f'<blockquote class="claims">\n{lines}\n</blockquote>')


def ledger_table(ledger: Ledger) -> None:
    """Every claim of a paper, a row each. The book leaves this to its findings page."""
    entries = [claim.entry() for claim in ledger]
    rows = [
        [f"`{e.id}`", with_subscripts(f"{e.location}: {e.claim}"), verdict_label(e)]
        for e in entries
    ]
    header = ["id", "the claim, in our words", "verdict"]
    _markdown(f"{tally(entries)}.\n\n{pipe_table(header, rows)}")


def _markdown(text: str) -> None:
    display({"text/markdown": text}, raw=True)


def _cell(value: Any, spec: str | None) -> str:
    if isinstance(value, sp.Basic | sp.MatrixBase):
        return escape(f"${sp.latex(value)}$")
    if isinstance(value, str):
        return escape(value)
    if pd.isna(value):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value == math.inf:
        return "∞"
    if isinstance(value, float):
        # "z" drops the sign of a negative zero, which rounding noise would decide.
        sign = "+" if (spec or "").startswith("+") else ""
        return format(value, f"{sign}z{(spec or '.4g').removeprefix('+')}")
    return format(value, spec or "")
