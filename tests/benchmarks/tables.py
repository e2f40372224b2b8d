"""Time the reader and the commands on long tables, beside pandas' own readers.

Run it with `python -m tests.benchmarks.tables`. Times are CPU seconds, without Python's start.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from tabulate import tabulate

from delaypop import check_table, fit
from delaypop.tables import read_series
from publishing import ROOT

SAVED = ROOT / "book" / "benchmarks" / "tables.md"
SIZES = (10_000, 100_000)


def save_tables(rows, folder):
    random = np.random.default_rng(0)
    counts, smooth = [100.0] * 3, [1.234567] * 6
    for _ in range(rows):
        counts.append(counts[-1] * np.exp(0.5 * (1 - counts[-3] / 500) + random.normal(0, 0.1)))
        smooth.append(0.5 * smooth[-1] + 0.5001 * smooth[-6])
    tables = {"counts": np.round(counts, 1), "rounded": np.round(smooth, 2), "exact": range(rows)}
    for name, values in tables.items():
        pd.Series(values[:rows], name="n").rename_axis("t").to_csv(folder / f"{name}.csv")
    pd.read_csv(folder / "counts.csv").to_excel(folder / "counts.xlsx", index=False)


TASKS = {
    "read CSV": ("counts.csv", read_series),
    "read xlsx": ("counts.xlsx", read_series),
    "check-table, exact": ("exact.csv", lambda p: check_table(p, "P(t-1) + P(t-6) - P(t-7)")),
    "check-table, rounded": ("rounded.csv", lambda p: check_table(p, "0.5*P(t-1) + 0.5001*P(t-6)")),
    "check-table, all wrong": ("counts.csv", lambda p: check_table(p, "0.5*P(t-1) + 0.5*P(t-6)")),
    "fit, 20 lags": ("counts.csv", fit),
}


def seconds(task, path):
    start = time.process_time()
    task(path)
    return time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", action="store_true", help="store the table in the book")
    save = parser.parse_args().save
    times, peers = {name: [] for name in TASKS}, {}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for rows in SIZES:
            save_tables(rows, folder)
            for name, (file, task) in TASKS.items():
                times[name].append(seconds(task, folder / file))
                peer = pd.read_excel if file.endswith("xlsx") else pd.read_csv
                peers[name] = seconds(peer, folder / file)
    header = ["task", *(f"{rows:,} rows" for rows in SIZES), "growth", "times pandas' read"]
    body = [
        [name, f"{few:.2f} s", f"{many:.1f} s", f"×{many / few:.0f}", f"{many / peers[name]:,.0f}"]
        for name, (few, many) in times.items()
    ]
    report = tabulate(body, header, "pipe", stralign="right", colalign=["left"]) + "\n"
    print(report)
    if save:
        SAVED.write_text(report, encoding="utf-8")


if __name__ == "__main__":
    main()
