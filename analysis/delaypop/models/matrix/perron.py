"""The dominant root of a non-negative matrix, found one strongly connected class at a time.

An eigenvalue solver blurs a repeated root and turns exact zeros into noise. The life-cycle graph
says without rounding which roots are repeated and which entries of an eigenvector vanish.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph

TIE = 1e-12  # roots closer than this, relatively, are the same root


@dataclass(frozen=True, eq=False)
class StageClass:
    """A largest set of stages that all lead to one another, and its block of the matrix."""

    stages: np.ndarray
    block: np.ndarray

    @cached_property
    def eigenvalues(self) -> np.ndarray:
        return np.linalg.eigvals(self.block).astype(complex)

    @property
    def root(self) -> float:
        return max(float(self.eigenvalues.real.max()), 0.0)

    @cached_property
    def period(self) -> int:
        """The greatest common divisor of the lengths of its loops; 0 if it has none."""
        depth = csgraph.shortest_path(_graph(self.block), indices=0, unweighted=True).astype(int)
        targets, sources = np.nonzero(self.block)
        return int(np.gcd.reduce(depth[sources] + 1 - depth[targets]))

    @cached_property
    def second_modulus(self) -> float:
        """The largest modulus among its other eigenvalues; exactly 0 if they all vanish."""
        if self.period > 1:
            return self.root
        core = linalg.matrix_balance(self.block)[0]
        # Restricting a matrix to its range removes zero eigenvalues and keeps the others.
        while len(core) > 1 and (basis := linalg.orth(core)).shape[1] < len(core):
            core = basis.T @ core @ basis
        return float(np.sort(np.abs(self.eigenvalues))[-2]) if len(core) > 1 else 0.0

    @cached_property
    def busiest_stage(self) -> int:
        """The stage on which the root depends most: the safest one to scale an eigenvector by."""
        values, left, right = linalg.eig(self.block, left=True)
        top = values.real.argmax()
        return int(self.stages[np.abs(left[:, top] * right[:, top]).argmax()])


def stage_classes(matrix: np.ndarray) -> list[StageClass]:
    """The strongly connected classes, in the order of their first stages."""
    labels = csgraph.connected_components(_graph(matrix), connection="strong")[1]
    members = [np.flatnonzero(labels == label) for label in dict.fromkeys(labels)]
    return [StageClass(stages, matrix[np.ix_(stages, stages)]) for stages in members]


def spectral_radius(matrix: np.ndarray) -> float:
    return max(group.root for group in stage_classes(matrix))


def eigenvectors(matrix: np.ndarray, dominant: list[StageClass]) -> list[np.ndarray]:
    """The non-negative right eigenvectors: one for each dominant class that feeds no other."""
    vectors = []
    for group in dominant:
        anchor = group.busiest_stage
        fed = csgraph.breadth_first_order(_graph(matrix), anchor, return_predecessors=False)[1:]
        if any(other is not group and other.stages[0] in fed for other in dominant):
            continue
        vector = np.zeros(len(matrix))
        vector[anchor] = 1
        shifted = group.root * np.eye(len(fed)) - matrix[np.ix_(fed, fed)]
        vector[fed] = np.linalg.solve(shifted, matrix[fed, anchor]).clip(min=0)
        vectors.append(vector)
    return vectors


def _graph(matrix: np.ndarray) -> sparse.csr_array:
    # Entry (i, j) of a projection matrix leads from j to i; csgraph reads it the other way.
    return sparse.csr_array(matrix.T > 0)
