"""Labels and marks that the chapter's figures share."""

from typing import Any

from delaypop.display.palette import BLUE, GREEN, ORANGE, PURPLE

FECUNDITY = r"fecundity $\alpha$ (daughters a year)"
CHANGE = "change at equilibrium (%)"
CLASS_LINES: dict[str, dict[str, Any]] = {
    "x0": {"label": "fledglings", "color": ORANGE, "linestyle": "--"},
    "x1": {"label": "1-year-olds", "color": GREEN, "linestyle": "-."},
    "x2": {"label": "2-year-olds", "color": PURPLE, "linestyle": ":"},
    "total": {"label": "total", "color": BLUE, "linestyle": "-"},
}
