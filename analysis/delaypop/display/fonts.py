"""Fonts for a user's labels, which may be in any script."""

import warnings
from collections.abc import Sequence
from contextlib import suppress

from matplotlib import font_manager


def drawable(labels: Sequence[str]) -> tuple[list[str], list[str]]:
    """The labels, with a box for each letter that no font here has, and the fonts they need."""
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    missing = {ord(letter) for label in labels for letter in label} - usual.get_charmap().keys()
    families = [usual.family_name]
    # Matplotlib's list of fonts is as old as its cache, so ask the system too.
    for path in sorted(font_manager.findSystemFonts()) if missing else []:
        with suppress(RuntimeError, OSError, ValueError):
            font = font_manager.get_font(path)
            if font.scalable and (found := missing & font.get_charmap().keys()):
                font_manager.fontManager.addfont(path)
                families.append(font.family_name)
                missing -= found
    if missing:
        warnings.warn(
            f"no font on this machine has the letters {''.join(map(chr, sorted(missing)))[:20]}, "
            "so the figure shows boxes: install one, such as Noto Sans CJK",
            stacklevel=2,
        )
    return [label.translate(dict.fromkeys(missing, "□")) for label in labels], families
