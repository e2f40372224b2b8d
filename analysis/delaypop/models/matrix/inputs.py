"""Check what a user gives to a matrix model."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from delaypop.models.ranges import NON_NEGATIVE, first_place

ROUNDING = 1e-9  # survival that adds up to 1 in decimals need not do so in binary
PUBLISHED = 1e-6  # databases round a matrix and its births separately


def amounts(values: Any, what: str, dimensions: int = 1) -> np.ndarray:
    """A copy of `values` as floats, each present, finite and not negative."""
    shape = "a list of numbers" if dimensions == 1 else "rows of numbers, all of one length"
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array: np.ndarray = np.ma.filled(np.ma.array(values, dtype=float), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{what} must be {shape}") from None
    if array.ndim != dimensions:
        raise ValueError(f"{what} must be {shape}")
    return np.array(NON_NEGATIVE.array(array, what))


def fertility_of(matrix: np.ndarray, fertility: ArrayLike | None) -> np.ndarray:
    if fertility is None:
        return np.vstack([matrix[:1], np.zeros_like(matrix[1:])])
    births = amounts(fertility, "fertility", dimensions=2)
    if births.shape != matrix.shape:
        raise ValueError(f"fertility must be {len(matrix)} by {len(matrix)}, like the matrix")
    if (excess := births > matrix * (1 + PUBLISHED)).any():
        raise ValueError(
            f"fertility is part of the matrix, but exceeds it at {first_place(excess)}"
        )
    return np.minimum(births, matrix)


def labels(stages: Iterable[Hashable] | None, size: int) -> tuple[Hashable, ...]:
    if stages is None:
        return tuple(range(size))
    names = tuple(stages) if isinstance(stages, Iterable) and not isinstance(stages, str) else ()
    if not all(isinstance(label, Hashable) for label in names) or not (
        len(set(names)) == len(names) == size
    ):
        raise ValueError(f"stages must be a list of {size} different labels, not {stages!r}")
    return names
