"""Fill each `{{ name argument }}` in the prose pages, so that no result is typed by hand."""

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
from delaypop.papers.dbtppg import appendix
from delaypop.papers.dbtppg.figures import headline
from delaypop.papers.lewis.scan import DIFFERENCES
from publishing import article, citation, figures, findings, provenance, speed, standings

PLACEHOLDER = re.compile(r"(?<!`)\{\{ ([a-z-]+)(?: (\S+))? \}\}")


def fill(app: Sphinx, page: str, source: list[str]) -> None:
    if not page.startswith("book/"):
        return
    generators: dict[str, Callable[..., str]] = {
        "appendix-a": lambda: figures.of(Path(app.outdir), headline(appendix.comparison())),
        "article-figure": partial(article.figure, Path(app.outdir)),
        "bibtex": citation.bibtex,
        "checksums": provenance.checksums,
        "commit": provenance.commit,
        "computed": lambda name: escape(findings.entries()[name].computed or ""),
        "conclusions": standings.listing,
        "findings": findings.listing,
        "hedge-band": lambda: f"{HEDGE_BAND:.0%}",
        "number": lambda name: article.numbers()[name],
        "numerical-zero": lambda: f"{NUMERICAL_ZERO:g}",
        "packages": provenance.packages,
        "printed": lambda name: escape(findings.entries()[name].printed),
        "scan-differences": lambda: str(len(DIFFERENCES)),
        "symbols": _symbols,
        "verdict-counts": findings.verdict_counts,
        "version": partial(version, "delaypop"),
        "work-precision": lambda: figures.of(Path(app.outdir), speed.work_precision()),
    }

    def replace(match: re.Match[str]) -> str:
        name, argument = match.groups()
        try:
            return generators[name](*filter(None, [argument]))
        except KeyError:
            logging.getLogger(__name__).warning("cannot fill %s", match[0], location=page)
            return match[0]

    source[0] = PLACEHOLDER.sub(replace, source[0])


def _symbols() -> str:
    parts = []
    for paper, title in PAPERS.items():
        symbols = import_module(f"delaypop.papers.{paper}.symbols").SYMBOLS
        rows = [[escape(cell) for cell in row] for row in symbols]
        parts += [f"### {title}", pipe_table(["symbol", "meaning", "unit"], rows)]
    return "\n\n".join(parts)
