"""What can be learnt of a function's roots from its values: Newton's method, and their count.

A function may stand for many systems at once. Each point then comes with an `owner`, the index of
the system that it belongs to.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

EPSILON = np.finfo(float).eps
TRUSTED = 0.02  # the largest relative rounding error at which a determinant is believed
MAX_POINTS = 4_000_000  # on all the contours of one call


class Values(NamedTuple):
    phase: np.ndarray  # f / |f|
    slope: np.ndarray  # f′ / f
    noise: np.ndarray  # the relative rounding error of f; near 1 or above at a root


class Analytic(ABC):
    """A function f with `delays[system, term]` in it, real on the real axis."""

    delays: np.ndarray

    @property
    @abstractmethod
    def unit(self) -> np.ndarray:
        """For each system, a distance in the complex plane over which f changes markedly."""

    @abstractmethod
    def __call__(self, points: np.ndarray, owner: np.ndarray) -> Values: ...

    @abstractmethod
    def seeds(self, low: complex, high: complex, heights: np.ndarray) -> np.ndarray:
        """Starts for Newton's method in the box with these corners, for a single system."""

    def newton(
        self, seeds: np.ndarray, owner: np.ndarray, left: np.ndarray, iterations: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """The roots that the seeds reach, and their owners. Seeds far beyond `left` are dropped."""
        roots, owners, points = [], [], seeds
        for _ in range(iterations):
            values = self(points, owner)
            with np.errstate(all="ignore"):
                step = np.where(np.isinf(values.noise), 0, 1 / values.slope)
            arrived = values.noise > 0.25
            # The last step polishes a simple root, but near a multiple one it is only noise.
            small = np.abs(step) < 1e-11 * (np.abs(points) + self.unit[owner])
            roots.append((points - np.where(small, step, 0))[arrived])
            owners.append(owner[arrived])
            points = points - step
            going = ~arrived & np.isfinite(points)
            going &= points.real > (left - 4 * self.unit)[owner]
            going &= np.abs(points) < 1e12 / self.delays.max(axis=1, initial=1e-290)[owner]
            points, owner = points[going], owner[going]
            if not len(points):
                break
        return np.concatenate(roots), np.concatenate(owners)

    def turning(self, corners: np.ndarray) -> np.ndarray:
        """How far f turns, in radians, along each system's path through its row of `corners`.

        A stretch is halved until f′/f is small across it and predicts the turn that is seen.
        The result is NaN where the path passes within rounding error of a root.
        """
        systems, fractions = len(corners), np.linspace(0, 1, 4, endpoint=False)
        edges = corners[:, :-1, None] + np.diff(corners)[:, :, None] * fractions
        path = np.hstack([edges.reshape(systems, -1), corners[:, -1:]])
        owner = np.repeat(np.arange(systems), path.shape[1])
        turning = np.zeros(systems)

        def sample(points: np.ndarray, owner: np.ndarray) -> np.ndarray:
            values = self(points, owner)
            turning[owner[~(values.noise < TRUSTED)]] = np.nan
            return np.array([points, values.phase, values.slope])

        samples, joined = sample(path.ravel(), owner), owner[1:] == owner[:-1]
        a, b, owner = samples[:, :-1][:, joined], samples[:, 1:][:, joined], owner[1:][joined]
        while len(owner):
            with np.errstate(all="ignore"):
                length, turn = b[0] - a[0], np.angle(b[1] * a[1].conj())
                settled = np.maximum(np.abs(a[2]), np.abs(b[2])) * np.abs(length) < 1.5
                settled &= np.abs((b[2] - a[2]) * length) < 1
                settled &= np.abs(((a[2] + b[2]) * length).imag / 2 - turn) < 0.1
            turning += np.bincount(owner[settled], turn[settled], systems)
            rest = ~settled & ~np.isnan(turning[owner])
            a, b, owner = a[:, rest], b[:, rest], owner[rest]
            if 2 * len(owner) > MAX_POINTS:
                turning[owner] = np.nan
                break
            middle = sample((a[0] + b[0]) / 2, owner)
            a, b, owner = np.hstack([a, middle]), np.hstack([middle, b]), np.tile(owner, 2)
        return turning
