"""Forecasts beside counts, and the woodpigeon's rise beside what the model allows."""

from collections.abc import Mapping

import pandas as pd

from delaypop.against_data.woodpigeons import Trend
from delaypop.display.palette import BLUE, GREEN, GREY, GUIDE, LINES, ORANGE, PURPLE
from delaypop.plotting import BookFigure, canvas, lines, styled

_CURVES = {
    "no delay": (ORANGE, "--"),
    "as printed": (PURPLE, ":"),
    "repaired": (BLUE, "-"),
    "Leslie": (GREEN, "-."),
}


@styled
def denmark(forecasts: pd.DataFrame, counts: pd.DataFrame, start: int) -> BookFigure:
    figure, panels = canvas(1, 3, height=3)
    titles = ["(a) Children, under 12", "(b) Adults, 12 to 44", "(c) The old, from 45"]
    years = start + counts.index
    for axes, stage, title in zip(panels, counts, titles, strict=True):
        thousands = counts[stage] / 1000
        axes.plot(years, thousands, "o", color="black", ms=2.5, label="counted", zorder=3)
        for name, (colour, dash) in _CURVES.items():
            axes.plot(years, forecasts[name, stage] / 1000, color=colour, ls=dash, label=name)
        limits = 0.85 * thousands.min(), 1.12 * thousands.max()
        axes.set(title=title, xlabel="end of year", ylabel="females (thousands)", ylim=limits)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure.described(
        f"**Denmark's females, forecast from {start}** (ours). The equations as printed leave each "
        "panel within a few years. The vertical axes do not start at zero.",
        alt="Counts and four forecasts for each of three ages. One forecast shoots off the top. "
        "The others miss the dip in children, and stay near the counts of adults and the old.",
    )


@styled
def errors_by_start(errors: Mapping[int, pd.DataFrame]) -> BookFigure:
    figure, axes = canvas(height=2.8)
    for (start, each), (colour, dash) in zip(errors.items(), [*LINES, (GREY, "-")], strict=True):
        axes.plot(each["no delay"] - each["repaired"], color=colour, ls=dash, label=f"from {start}")
    axes.axhline(0, **GUIDE)
    axes.set(xlabel="years ahead", ylabel="error saved by the delay\n(percentage points)")
    figure.legend(loc="outside upper center", ncols=5)
    return figure.described(
        "**What the delay is worth** (ours): the mean error of the stages without a delay, less "
        "that of the repaired equations. Above zero the delay helps.",
        alt="Five curves. Most rise above zero at first, and all end near or below it.",
    )


@styled
def woodpigeons(
    eased: pd.DataFrame, more_young: pd.DataFrame, trend: Trend, paper: tuple[float, float]
) -> BookFigure:
    figure, (left, right) = canvas(1, 2, height=3.2, sharey=True)
    observed = f"observed, {trend.first_year} to {trend.last_year}"
    for axes, rises, end in zip((left, right), (eased, more_young), paper, strict=True):
        lines(axes, rises, "counted {}")
        axes.axhline(trend.percent, color="black", lw=1, label=observed)
        axes.axhspan(trend.lower_limit, trend.upper_limit, color=GREY, alpha=0.13, lw=0)
        axes.axvline(end, **GUIDE)
    left.set(xlabel="pressure of adults on a juvenile, $c_{01} = c_{02}$", ylim=(0, 200))
    left.set(ylabel="rise in birds (%)", title="(a) Weaker competition")
    left.invert_xaxis()
    right.set(xlabel=r"daughters a year, $\alpha$", xscale="log", title="(b) More young")
    right.set_xticks([2, 5, 10, 20, 50, 100], ["2", "5", "10", "20", "50", "100"])
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure.described(
        "**The woodpigeon's rise, beside what the model allows** (ours). The shading spans the "
        f"limits of the index, from {trend.lower_limit}% to {trend.upper_limit}%, beyond the top "
        "of the plot. The dotted lines mark where the paper's own ranges end.",
        alt="In both panels the model's rise enters the shaded range but stays below the estimate.",
    )
