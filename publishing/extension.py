"""The book's Sphinx extension: it connects the other modules of this package to the build."""

import shutil
from importlib.resources import files
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.ext.napoleon import Config, NumpyDocstring
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from publishing import chapters, citation, explorers, findings, outputs, placeholders, source_pages


class _RoundBrackets(AuthorYearReferenceStyle):
    """Leslie (1945), as the chapters cite in a notebook viewer."""

    def __init__(self) -> None:
        brackets = BracketStyle(left="(", right=")")
        super().__init__(bracket_textual=brackets, bracket_parenthetical=brackets)


def setup(app: Sphinx) -> dict[str, Any]:
    register_plugin("sphinxcontrib.bibtex.style.referencing", "author_year_round", _RoundBrackets)
    app.connect(
        "config-inited", lambda _, given: given.html_theme_options.update(citation.buttons())
    )
    app.connect("env-before-read-docs", _add_files)  # while the notebooks are running
    app.connect("source-read", placeholders.fill)
    app.connect("source-read", chapters.prepare, priority=600)  # once the notebook has run
    app.connect("autodoc-process-docstring", _read_numpydoc)
    app.add_post_transform(outputs.DressOutputs)
    app.connect("html-page-context", _choose_scripts, priority=900)
    app.connect("html-collect-pages", source_pages.collect)
    app.add_css_file("book.css")
    app.add_js_file("book.js", loading_method="defer")
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _read_numpydoc(app: Sphinx, kind: str, name: str, thing: Any, _: Any, lines: list[str]) -> None:
    # Not for a property, where Napoleon would take all before the first colon for a type.
    if kind in ("class", "function", "method"):
        config = Config(napoleon_use_param=False, napoleon_use_rtype=False)
        lines[:] = NumpyDocstring(lines, config, what=kind).lines()  # type: ignore[arg-type]


def _choose_scripts(app: Sphinx, page: str, _: str, context: dict[str, Any], tree: Any) -> None:
    # Thebe is unused, points at a CDN, and declares its constants twice.
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]
    if paper := explorers.paper_on(page):
        app.add_js_file("explorer.js", loading_method="defer", id=f"explorer-{paper}")


def _add_files(app: Sphinx, *_: object) -> None:
    site = Path(app.outdir)
    static = site / "_static"
    mathjax = Path(str(files("mathjax"))) / "static" / "mathjax"
    for part in ("output/chtml/fonts", "a11y", "sre", "ui"):
        shutil.copytree(mathjax / "es5" / part, static / "mathjax" / part, dirs_exist_ok=True)
    shutil.copy(mathjax / "es5" / "tex-chtml-full.js", static / "mathjax")
    shutil.copy(mathjax / "LICENSE", static / "mathjax")
    shutil.copy(str(files("plotly") / "package_data" / "plotly.min.js"), static)
    explorers.write_data(static / "explorers")
    findings.write_downloads(site)
