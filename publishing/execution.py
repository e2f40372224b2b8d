"""Execute notebooks. As a Sphinx extension, run them side by side while other pages are read."""

import os
import tempfile
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from traitlets.config import Config

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def execute(path: Path, figures: str = "png") -> nbformat.NotebookNode:
    """The notebook with fresh outputs. It runs in an empty folder, as a reader's download would."""
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        # A socket file is private to this user, unlike a port. Windows has none.
        socket = {"transport": "ipc", "ip": f"{folder}/kernel"} if os.name == "posix" else {}
        client = NotebookClient(
            notebook,
            kernel_name=KERNEL["name"],
            record_timing=False,
            timeout=600,
            config=Config(KernelManager=socket),
        )
        # The matrices are small, so more threads would only take cores from other notebooks.
        settings = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "DELAYPOP_FIGURES": figures}
        return client.execute(cwd=folder, env=settings)


def setup(app: Sphinx) -> dict[str, Any]:
    running: dict[str, Future[nbformat.NotebookNode]] = {}

    def start(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
        pool = ThreadPoolExecutor(os.cpu_count())
        for page in pages:
            if (path := Path(env.doc2path(page))).suffix == ".ipynb":
                running[page] = pool.submit(execute, path, "svg")
        pool.shutdown(wait=False)

    def collect(app: Sphinx, page: str, source: list[str]) -> None:
        if page in running:
            notebook = running.pop(page).result()
            notebook.metadata["mystnb"] = {"execution_mode": "off"}  # not a second time
            source[0] = nbformat.writes(notebook)

    app.connect("env-get-outdated", _every_page)
    app.connect("env-before-read-docs", start, priority=100)
    app.connect("source-read", collect)
    return {"parallel_read_safe": False}


def _every_page(app: Sphinx, env: BuildEnvironment, *_: object) -> list[str]:
    """Sphinx cannot see that a module or a data file has changed, so it may reuse nothing."""
    return list(env.found_docs)
