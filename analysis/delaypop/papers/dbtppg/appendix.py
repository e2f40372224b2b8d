"""Appendix A as printed, set against the rule printed above it."""

import pandas as pd

from delaypop.datasets import published
from delaypop.models.recurrence import Recurrence
from delaypop.models.recurrence.table_check import compare_table

from .model import PigeonModel


def printed_pairs() -> pd.Series:
    """The 61 rows, as text, by month."""
    table = published("dbtppg_appendix_a")
    return table["pairs"].set_axis(table["month"].astype(int))


def comparison() -> pd.DataFrame:
    """Printed beside computed, and the rule that gives each row from the printed rows before it."""
    general = PigeonModel().recurrence
    rule = Recurrence(general.rule.subs(general.parameters))
    table = compare_table(printed_pairs(), rule).table.rename_axis("month")
    return table.assign(printed=table["printed"].map(int), computed=table["computed"].map(int))


def side_by_side() -> pd.DataFrame:
    """Every row, folded into two halves as the paper has them."""
    rows = comparison()[["printed", "computed"]].reset_index()
    middle = (len(rows) + 1) // 2
    later = rows.iloc[middle:].reset_index(drop=True).astype(object).add_suffix(" ")
    return rows.iloc[:middle].join(later)


def stretches() -> pd.DataFrame:
    """The runs of months that one rule explains, or that none does."""
    rows = comparison().reset_index()
    rows["ratio"] = rows["printed"].astype(float) / rows["printed"].astype(float).shift()
    rows = rows[rows["status"] != "start"]
    runs = rows.groupby((rows["follows"] != rows["follows"].shift()).cumsum())
    summary = runs.agg(
        first=("month", "min"),
        last=("month", "max"),
        rule=("follows", "first"),
        lowest=("ratio", "min"),
        highest=("ratio", "max"),
    )
    summary["rule"] = summary["rule"].replace("", "none of those tried")
    return summary.set_axis(
        ["from month", "to month", "rule that gives the rows", "lowest ratio", "highest ratio"],
        axis=1,
    ).reset_index(drop=True)
