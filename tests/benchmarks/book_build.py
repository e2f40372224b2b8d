"""Time a clean build against a one-plot book, then each notebook and the audit."""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import nbformat

from delaypop.display.markup import pipe_table
from publishing import ROOT
from publishing.execution import KERNEL, execute

LIMIT = 15
SAVED = ROOT / "book" / "benchmarks" / "build.md"
ONE_PLOT = "import pandas, sympy\nimport matplotlib.pyplot as plt\nplt.plot([0, 1])"


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def python(*arguments):
    result = subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True)
    if result.returncode:
        sys.exit(result.stdout + result.stderr)


def build(source, output):
    call = "from publishing.build import *; sys.exit(build(*map(Path, sys.argv[1:])))"
    python("-c", call, source, output)


def one_plot_book(folder):
    folder.mkdir()
    (folder / "_toc.yml").write_text("format: jb-book\nroot: line\n")
    (folder / "_config.yml").write_text("execute:\n  execute_notebooks: force\n")
    cells = [nbformat.v4.new_markdown_cell("# A line"), nbformat.v4.new_code_cell(ONE_PLOT)]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
    nbformat.write(notebook, folder / "line.ipynb")
    return folder


def measure(scratch):
    peer = one_plot_book(scratch / "peer")
    short = [seconds(build, peer, peer) for _ in range(5)]
    # A clean build compiles everything, as on a new machine.
    os.environ["NUMBA_CACHE_DIR"] = str(scratch / "compiled")
    clean = seconds(build, ROOT, scratch)
    short += [seconds(build, peer, peer) for _ in range(5)]
    # A long build averages over the machine's good and bad moments, so its yardstick must too.
    times = {"the one-plot book": median(short), "a clean build of this book": clean}
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        times[f"`notebooks/{path.name}`"] = seconds(execute, path)
    times["`delaypop audit`"] = seconds(python, "-m", "delaypop", "audit")
    return times, short


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", action="store_true", help="store the figures in the book")
    save = parser.parse_args().save
    with tempfile.TemporaryDirectory() as scratch:
        times, short = measure(Path(scratch))
    peer, book, *_ = times.values()
    rows = [[name, f"{taken:.1f}", f"{taken / peer:.1f}"] for name, taken in times.items()]
    missed = book > LIMIT * peer
    report = (
        f"`make bench` on {os.cpu_count()} cores ({platform.system()}, {platform.machine()}, "
        f"Python {platform.python_version()}). The yardstick is a book whose one notebook imports "
        "pandas, SymPy and Matplotlib and draws a line: the median of five builds before ours and "
        f"five after, which took {min(short):.1f} to {max(short):.1f} seconds. A clean build "
        f"compiles all its code, and its limit is {LIMIT} times that median. "
        f"This run {'misses' if missed else 'meets'} the limit.\n\n"
        + pipe_table(["work", "seconds", "ratio"], rows, [False, True, True])
        + "\n"
    )
    print(report)
    if save:
        SAVED.write_text(report, encoding="utf-8")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
