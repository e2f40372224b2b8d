"""Compute every position of each explorer's sliders, for `explorer.js` to show."""

import itertools
import json
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from delaypop.display.explorer import Explorer
from delaypop.display.palette import COLOURS
from delaypop.papers import PAPERS


def paper_on(page: str) -> str | None:
    """The paper whose chapter this page is, if any."""
    return next((paper for paper in PAPERS if page == f"notebooks/{paper}"), None)


def explorer_of(paper: str) -> Explorer:
    return import_module(f"delaypop.papers.{paper}.explorer").EXPLORER


def write_data(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for paper in PAPERS:
        data = json.dumps(tabulate(explorer_of(paper)), separators=(",", ":"), allow_nan=False)
        # A script, because a page that is opened from disk may not fetch JSON.
        (folder / f"explorer-{paper}.js").write_text(f"mountExplorer({data});\n", encoding="utf-8")


def tabulate(explorer: Explorer) -> dict[str, Any]:
    """The sliders, and a view for each position, with the last slider moving fastest."""
    names = [slider.name for slider in explorer.sliders]
    positions = itertools.product(*(slider.values for slider in explorer.sliders))
    views = [explorer.view(**dict(zip(names, values, strict=True))) for values in positions]
    return {
        "subject": explorer.subject.replace("*", ""),
        "colours": COLOURS,
        "x": _rounded(explorer.x),
        "xLabel": explorer.x_label,
        "yLabel": explorer.y_label,
        "logY": explorer.log_y,
        "sliders": [
            {
                "label": slider.label,
                "values": [f"{value:g}" for value in slider.values],
                "start": list(slider.values).index(slider.start),
            }
            for slider in explorer.sliders
        ],
        "views": [
            {
                "curves": {name: _rounded(curve) for name, curve in view.curves.items()},
                "readout": dict(view.readout),
            }
            for view in views
        ],
    }


def _rounded(values: ArrayLike) -> list[float]:
    return [float(f"{value:.5g}") for value in np.asarray(values, dtype=float)]
