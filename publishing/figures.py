"""Figures on the site: SVG, with a narrow drawing for a phone."""

import hashlib
import re
from html import escape
from pathlib import Path

from delaypop.plotting import BookFigure

PHONE = "(max-width: 600px)"


def markup(site: Path, wide: str, narrow: str, alt: str, caption: str, name: str = "") -> str:
    """Store both drawings, and return Markdown that shows the one that suits the screen."""
    return (
        f'<figure><picture><source media="{PHONE}" {_store(site, narrow, "srcset")}>'
        f'<img {_store(site, wide, "src", name)} alt="{escape(alt)}" loading="lazy"></picture>'
        f"<figcaption>\n\n{caption}\n\n</figcaption></figure>"
    )


def of(site: Path, figure: BookFigure, name: str = "") -> str:
    """The same for a figure that no notebook drew."""
    drawings = figure._svg(), figure._for_a_phone()._svg()
    return markup(site, *drawings, figure.alt, f"**Figure.** {figure.caption}", name)


def _store(site: Path, svg: str, attribute: str, name: str = "") -> str:
    path = site / "_images" / f"{name or hashlib.sha256(svg.encode()).hexdigest()[:16]}.svg"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(svg, encoding="utf-8")
    # With its size known, an image that loads late moves no text.
    points = re.findall(r'(?:width|height)="([\d.]+)pt"', svg)[:2]
    width, height = (round(1.45 * float(length)) for length in points)
    return f'{attribute}="../_images/{path.name}" width="{width}" height="{height}"'
