"""Prepare an executed notebook for the site, where it can do more than in JupyterLab."""

import re
from pathlib import Path

import nbformat
from sphinx.application import Sphinx

from publishing import figures

# The form of citation that a notebook viewer shows as plain text.
CITATION = re.compile(r'<cite data-cite="(\w+)">.*?</cite>', re.DOTALL)
SVG, MARKDOWN = "image/svg+xml", "text/markdown"


def prepare(app: Sphinx, page: str, source: list[str]) -> None:
    if not page.startswith("notebooks/"):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = CITATION.sub(r"{cite:t}`\1`", cell.source)
        else:
            cell.outputs = _with_figures(cell.outputs, Path(app.outdir))
    source[0] = nbformat.writes(notebook)


def _with_figures(outputs: list[nbformat.NotebookNode], site: Path) -> list[nbformat.NotebookNode]:
    """Join each image to the caption that `delaypop.notebook.show` displays after it."""
    joined, rest = [], iter(outputs)
    for output in rest:
        if SVG in output.get("data", {}):
            image, about, output = output.data[SVG], output.metadata[SVG], next(rest)
            caption = output.data[MARKDOWN]
            output.data[MARKDOWN] = figures.markup(site, image, about.phone, about.alt, caption)
        joined.append(output)
    return joined
