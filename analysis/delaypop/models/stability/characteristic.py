"""The characteristic function det(sI − Σ Aᵢ exp(−s τᵢ)) of many systems at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from delaypop.models.stability.analytic import EPSILON, Analytic, Values

UNKNOWN = -1  # the count of a contour that passes too close to a root, or is too long
_CLIMBING_TURNS = 6  # after which a point takes the nearest root, and so converges
_CHUNK_ENTRIES = 2**15  # work in pieces that fit the processor's cache


@dataclass(frozen=True)
class Characteristic(Analytic):
    """Systems of one size, with `matrices[system, term]` acting after `delays[system, term]`.

    Flows that are sums of earlier flows have no derivative, and so I in place of sI.
    """

    matrices: np.ndarray
    delays: np.ndarray
    differential: bool = True

    @property
    def size(self) -> int:
        return self.matrices.shape[-1]

    def only(self, systems: np.ndarray | list[int]) -> "Characteristic":
        return Characteristic(self.matrices[systems], self.delays[systems])

    def blocks(self) -> list["Characteristic"]:
        """The groups of states that feed back on each other. Their roots together are ours."""
        reaches = self.matrices.any(axis=(0, 1)) | np.eye(self.size, dtype=bool)
        for _ in range(self.size.bit_length()):
            reaches = reaches @ reaches
        blocks = []
        for group in sorted({tuple(np.flatnonzero(row)) for row in reaches & reaches.T}):
            matrices = self.matrices[:, :, group][:, :, :, group]
            used = matrices.any(axis=(2, 3))
            terms = used.any(axis=0) | (np.arange(used.shape[1]) == 0)
            blocks.append(Characteristic(matrices[:, terms], (self.delays * used)[:, terms]))
        return blocks

    @cached_property
    def rate(self) -> np.ndarray:
        """The size of each system's rates, whatever the units of its states."""
        rate = _abscissa(np.abs(self.matrices).sum(axis=1))
        return np.where(rate > 0, rate, 1.0)

    @cached_property
    def unit(self) -> np.ndarray:
        return 1 / np.maximum(self.delays.max(axis=1), 1 / self.rate)

    def bounds(self, left: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Limits on the real and the imaginary part of every root right of `left`.

        A root is an eigenvalue of Σ Aᵢ exp(−s τᵢ), so Perron and Frobenius bound it by the same
        sum of absolute values. The undelayed diagonal only shifts roots along the real axis.
        """
        shifts = self.matrices * np.eye(self.size) * (self.delays == 0)[:, :, None, None]
        sizes, shift = np.abs(self.matrices - shifts), shifts.sum(axis=1)

        def majorant(line: np.ndarray) -> np.ndarray:
            return np.einsum("ct,ctij->cij", np.exp(-line[:, None] * self.delays), sizes)

        at_left = majorant(left)
        right = _abscissa(at_left + shift)
        for line in (np.maximum(left, 0) + step * self.unit for step in (0, 3)):
            right = np.minimum(right, np.maximum(line, _abscissa(majorant(line) + shift)))
        # Some entry of the diagonal is within `radius` of the root, and `gap` of that is spent.
        radius = _abscissa(at_left)
        gap = np.clip(left - np.diagonal(shift, axis1=1, axis2=2).max(axis=1), 0, radius)
        return np.maximum(right, left), np.sqrt(np.abs(radius - gap)) * np.sqrt(
            np.abs(radius + gap)
        )

    def __call__(self, points: np.ndarray, owner: np.ndarray) -> Values:
        chunk = max(1, _CHUNK_ENTRIES // (self.size**2 * self.delays.shape[1]))
        with np.errstate(all="ignore"):
            parts = [
                self._evaluate(points[i : i + chunk], owner[i : i + chunk])
                for i in range(0, max(len(points), 1), chunk)
            ]
        return Values(*map(np.concatenate, zip(*parts, strict=True)))

    @cached_property
    def _by_entry(self) -> np.ndarray:
        return np.ascontiguousarray(np.moveaxis(self.matrices, 0, -1))

    def _evaluate(self, s: np.ndarray, owner: np.ndarray) -> Values:
        # Points run along the last axis, where NumPy is fast.
        owner = owner if len(self.delays) > 1 else np.zeros(1, dtype=int)
        identity, modulus = np.eye(self.size)[:, :, None], np.abs(s)
        lead, size = (s, modulus + self.unit[owner]) if self.differential else (s**0, modulus**0)
        matrix, rounding = identity * lead, identity * size
        derivative = identity * complex(self.differential)
        for entries, delays in zip(self._by_entry, self.delays.T, strict=True):
            term, delay = entries.take(owner, axis=-1), delays[owner]
            size = np.abs(term)
            if delays.any():
                factor = np.exp(-s * delay)
                term, size = term * factor, size * (np.abs(factor) * (1 + modulus * delay))
                derivative = derivative + delay * term
            matrix, rounding = matrix - term, rounding + size
        phase, inverse = _phase_and_inverse(matrix)
        slope = np.einsum("jip,ijp->p", inverse, np.broadcast_to(derivative, inverse.shape))
        noise = EPSILON * np.einsum("jip,ijp->p", np.abs(inverse), rounding)
        singular = np.isfinite(matrix).all(axis=(0, 1)) & ~(np.isfinite(phase) & (phase != 0))
        return Values(phase, slope, np.where(singular, np.inf, noise))

    def climb(self, points: np.ndarray, owner: np.ndarray) -> np.ndarray:
        """Move each point close to the rightmost root in its neighbourhood.

        Many states give a crowd of roots, towards which Newton's method on the determinant only
        crawls. Linearising the matrix instead predicts every root of the crowd at once.
        """
        points, going = points.astype(complex), np.arange(len(points))
        for turn in range(_CLIMBING_TURNS + 8):
            s, delays = points[going], self.delays[owner[going]]
            factors, matrices = np.exp(-s[:, None] * delays), self.matrices[owner[going]]
            identity, unit = np.eye(self.size), self.unit[owner[going]]
            matrix = s[:, None, None] * identity - np.einsum("pt,ptij->pij", factors, matrices)
            slope = identity + np.einsum("pt,ptij->pij", factors * delays, matrices)
            try:
                steps = -np.linalg.eigvals(np.linalg.solve(slope, matrix))
            except np.linalg.LinAlgError:
                break
            sizes = np.abs(steps)
            near = sizes <= np.maximum(sizes.min(axis=1), unit * (turn < _CLIMBING_TURNS))[:, None]
            step = np.where(near, steps, -np.inf).max(axis=1)
            points[going] += step
            sane = (s + step).real * delays.max(axis=1) > -100
            going = going[sane & (np.abs(step) > 1e-7 * unit)]
            if not len(going):
                break
        return points

    def seeds(self, low: complex, high: complex, heights: np.ndarray) -> np.ndarray:
        width = high.real - low.real
        across = low.real + np.array([min(0.1 * width, self.unit[0] / 2), 0.5 * width])
        seeds = np.add.outer(across, 1j * heights).ravel()
        if not low.imag < 0 < high.imag:
            return seeds
        undelayed = np.linalg.eigvals(self.matrices[0].sum(axis=0))
        return np.concatenate([seeds, across, [high.real], undelayed])

    def count_right_of(self, left: np.ndarray, ceiling: float = np.inf) -> np.ndarray:
        """How many roots lie right of `left`, and within `ceiling` of the real axis."""
        right, top = self.bounds(left)
        right, top = right + self.unit, np.minimum(1.1 * top + self.unit, ceiling)
        # The lower half of the contour mirrors the upper, and turns as far.
        corners = np.array([right, right + 1j * top, left + 1j * top, left]).T
        return np.nan_to_num(np.rint(self.turning(corners) / np.pi), nan=UNKNOWN).astype(int)


def _abscissa(matrices: np.ndarray) -> np.ndarray:
    if matrices.shape[-1] == 1:
        return matrices[:, 0, 0]
    return np.linalg.eigvals(matrices).real.max(axis=-1)


def _phase_and_inverse(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The phase of each determinant, and each inverse, with the points along the last axis."""
    if len(matrix) == 1:
        return matrix[0, 0] / np.abs(matrix[0, 0]), 1 / matrix
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        determinant = a * d - b * c
        return determinant / np.abs(determinant), np.array([[d, -b], [-c, a]]) * (1 / determinant)
    stack = np.moveaxis(matrix, -1, 0).copy()
    phase = np.linalg.slogdet(stack).sign
    unusable = ~np.isfinite(phase) | (phase == 0)
    stack[unusable] = np.eye(len(matrix))
    inverse = np.linalg.inv(stack)
    inverse[unusable] = np.nan
    return phase, np.moveaxis(inverse, 0, -1)
