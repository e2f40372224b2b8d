"""The plot of work against precision, from the stored benchmarks."""

import json

from delaypop.display.palette import BLUE, GUIDE, ORANGE
from delaypop.plotting import BookFigure, canvas, styled
from publishing import ROOT


@styled
def work_precision() -> BookFigure:
    stored = json.loads((ROOT / "book" / "benchmarks" / "core.json").read_text(encoding="utf-8"))
    figure, axes = canvas()
    marks = [{"color": BLUE, "marker": "o"}, {"color": ORANGE, "marker": "s"}]
    for (name, curve), mark in zip(stored["precision"].items(), marks, strict=True):
        axes.loglog(curve["error"], [1000 * s for s in curve["seconds"]], label=name, **mark)
    axes.axvline(stored["target_error"], label="the error in the table", **GUIDE)
    axes.set(xlabel="largest error in N (carrying capacities)", ylabel="time for one solve (ms)")
    axes.invert_xaxis()
    axes.legend()
    return figure.described(
        "**Work against precision.** Each point is one tolerance on the test problem, and accuracy "
        "rises to the right. The gap widens because our method is of fifth order and jitcdde's of "
        "third.",
        alt="Time for one solve against largest error, on logarithmic axes. Both lines rise as the "
        "error falls. The line for delaypop lies below that for jitcdde, and rises more slowly.",
    )
