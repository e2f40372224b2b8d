"""Delays in population growth: the models behind the book, for your own equations and data."""

from importlib import import_module
from typing import Any

# Imported on first use, so that `import delaypop` waits for neither SymPy nor Numba.
_HOMES = {
    "DelayModel": "delaypop.models.delay_model",
    "DelayNetwork": "delaypop.models.network",
    "Gamma": "delaypop.models.delay_model",
    "MatrixModel": "delaypop.models.matrix",
    "Pulse": "delaypop.models.delay_model",
    "Recurrence": "delaypop.models.recurrence",
    "Window": "delaypop.models.delay_model",
    "analyse_matrix": "delaypop.reports.matrix",
    "audit": "delaypop.papers",
    "characteristic_roots": "delaypop.models.stability",
    "check_table": "delaypop.reports.table",
    "conclusions": "delaypop.papers",
    "fit": "delaypop.reports.counts",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'delaypop' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
