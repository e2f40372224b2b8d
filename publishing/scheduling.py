"""A Sphinx extension that runs the notebooks side by side, while the other pages are read."""

import gc
import multiprocessing
import os
import subprocess
import sys
from multiprocessing.process import BaseProcess
from multiprocessing.synchronize import Semaphore
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError

from delaypop.papers import PAPERS, audit
from publishing.execution import execute

_COMPILE = "from delaypop.models.delay_model.solver.kernel_cache import kernel; kernel()"
_FORK = sys.platform == "linux"  # it is unsafe on macOS, and Windows has none


def setup(app: Sphinx) -> dict[str, Any]:
    # The matrices are small, so more threads would only take cores from other notebooks.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)  # by default, Python searches the libraries' objects again and again
    compiling = subprocess.Popen([sys.executable, "-c", _COMPILE])  # while Sphinx gets ready
    processes: Any = multiprocessing.get_context("fork" if _FORK else "spawn")
    cores = processes.Semaphore(os.cpu_count() or 1)
    running: dict[str, tuple[BaseProcess, Path]] = {}

    def start(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
        paths = {page: Path(env.doc2path(page)) for page in pages}
        notebooks = [page for page in pages if paths[page].suffix == ".ipynb"]
        # The largest first, so that no long one is left running alone.
        notebooks.sort(key=lambda page: -paths[page].stat().st_size)
        pages[:] = [page for page in pages if page not in notebooks] + notebooks
        for page in notebooks:
            path = paths[page]
            if path.stem in PAPERS:
                audit(path.stem)  # a forked kernel inherits the results, so they are computed once
            gc.freeze()
            result = Path(app.doctreedir, path.name)
            worker = processes.Process(target=_execute_in_turn, args=(path, result, cores))
            worker.start()
            running[page] = worker, result

    def collect(app: Sphinx, page: str, source: list[str]) -> None:
        if page in running:
            worker, result = running.pop(page)
            worker.join()
            if worker.exitcode:
                raise SphinxError(f"{page} failed to run: its error is printed above")
            source[0] = result.read_text(encoding="utf-8")

    def finish(*_: object) -> None:
        compiling.wait()
        gc.freeze()  # or Python takes seconds to exit

    app.connect("env-get-outdated", _every_page)
    app.connect("env-before-read-docs", start, priority=100)
    app.connect("source-read", collect)
    app.connect("build-finished", finish)
    return {"parallel_read_safe": False}


def _execute_in_turn(path: Path, result: Path, cores: Semaphore) -> None:
    with cores:
        notebook = execute(path, "svg", fork=_FORK)
    notebook.metadata["mystnb"] = {"execution_mode": "off"}  # not a second time
    nbformat.write(notebook, result)


def _every_page(app: Sphinx, env: BuildEnvironment, *_: object) -> list[str]:
    """Sphinx cannot see that a module or a data file has changed, so it may reuse nothing."""
    return list(env.found_docs)
