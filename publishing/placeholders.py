"""Fill each `{{ name argument }}` in the prose pages, so that no result is typed by hand."""

import os
import re
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util import logging

from delaypop.display.markup import escape, pipe_table
from delaypop.ledger.printed import HEDGE_BAND, NUMERICAL_ZERO
from delaypop.papers import PAPERS
from delaypop.papers.dbtppg import appendix, figures
from delaypop.papers.lewis.scan import DIFFERENCES
from publishing import findings, provenance, standings

PLACEHOLDER = re.compile(r"(?<!`)\{\{ ([a-z-]+)(?: (\S+))? \}\}")


def fill(app: Sphinx, page: str, source: list[str]) -> None:
    if not page.startswith("book/"):
        return
    generators: dict[str, Callable[..., str]] = {
        "checksums": provenance.checksums,
        "commit": provenance.commit,
        "computed": lambda name: escape(findings.entries()[name].computed or ""),
        "conclusions": standings.in_full,
        "conclusions-in-brief": standings.in_brief,
        "findings": findings.listing,
        "front-figure": partial(_front_figure, app),
        "hedge-band": lambda: f"{HEDGE_BAND:.0%}",
        "numerical-zero": lambda: f"{NUMERICAL_ZERO:g}",
        "packages": provenance.packages,
        "printed": lambda name: escape(findings.entries()[name].printed),
        "scan-differences": lambda: str(len(DIFFERENCES)),
        "symbols": _symbols,
        "verdict-counts": findings.verdict_counts,
        "version": partial(version, "delaypop"),
    }

    def replace(match: re.Match[str]) -> str:
        name, argument = match.groups()
        if name not in generators or (argument and argument not in findings.claims()):
            logging.getLogger(__name__).warning("cannot fill %s", match[0], location=page)
            return match[0]
        return generators[name](*filter(None, [argument]))

    source[0] = PLACEHOLDER.sub(replace, source[0])


def _symbols() -> str:
    parts = []
    for paper, title in PAPERS.items():
        symbols = import_module(f"delaypop.papers.{paper}.symbols").SYMBOLS
        rows = [[escape(cell) for cell in row] for row in symbols]
        parts += [f"### {title}", pipe_table(["symbol", "meaning", "unit"], rows)]
    return "\n\n".join(parts)


def _front_figure(app: Sphinx) -> str:
    figure = figures.headline(appendix.comparison())
    path = Path(app.doctreedir) / "headline.png"
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)
    relative = Path(os.path.relpath(path, Path(app.srcdir) / "book")).as_posix()
    return f"```{{figure}} {relative}\n:alt: {figure.alt}\n\n{figure.caption}\n```"
