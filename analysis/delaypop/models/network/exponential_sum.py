"""A sum of c·exp(-s·delay), which is what a network of delays has for a characteristic."""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from scipy.optimize import brentq

from delaypop.models.stability.analytic import EPSILON, Analytic, Values
from delaypop.models.stability.characteristic import Characteristic
from delaypop.models.stability.search import FRACTIONS, Box, RootSearch

MAX_ROOTS = 5_000


class ExponentialSum(Analytic):
    """The function of s that sums coefficient·exp(-s·delay), given as {delay: coefficient}.

    The terms can cancel to rounding noise, as they do for a long chain of similar stages. There
    the same function is evaluated as a `determinant` instead.
    """

    def __init__(self, terms: Mapping[Fraction, Fraction], determinant: Characteristic) -> None:
        self.determinant = determinant
        self.terms = {delay: terms[delay] for delay in sorted(terms) if terms[delay]}
        self.lags = np.array([float(delay) for delay in self.terms])
        self.delays, self.longest = self.lags[None], self.lags[-1]
        self.signs = np.array([1.0 if c > 0 else -1.0 for c in self.terms.values()])
        # Logarithms, since the product of the gains round a long loop can underflow.
        self.logs = np.array(
            [math.log(abs(c.numerator)) - math.log(c.denominator) for c in self.terms.values()]
        )

    @property
    def unit(self) -> np.ndarray:
        return np.array([1 / self.longest])

    def roots(self, max_frequency: float) -> np.ndarray:
        """Every root of frequency 0 to `max_frequency`, as often as it is repeated."""
        if len(self.terms) < 2:
            return np.array([], dtype=complex)
        if max_frequency * self.longest > MAX_ROOTS:
            raise ValueError(
                f"about {max_frequency * self.longest:,.0f} modes have a frequency below "
                f"{max_frequency:g}, and at most {MAX_ROOTS:,} are found: lower max_frequency"
            )
        top, search = 2 * math.pi * max_frequency, RootSearch(self)
        left, right = self._edge(-1) - search.unit, self._edge(0) + search.unit
        for lid in top + 2 * math.pi * search.unit * np.array(FRACTIONS):
            box = Box(complex(left, -lid), complex(right, lid))
            if (count := search.count(box)) is not None:
                roots = search.complete(box, count)[0]
                return roots[(roots.imag >= 0) & (roots.imag <= top * (1 + 1e-9))]
        raise RuntimeError("the modes could not be counted: try another max_frequency")

    def __call__(self, points: np.ndarray, owner: np.ndarray) -> Values:
        with np.errstate(all="ignore"):
            exponents = self.logs - points[:, None] * self.lags
            terms = self.signs * np.exp(exponents - exponents.real.max(axis=1, keepdims=True))
            total, size = terms.sum(axis=1), np.abs(terms)
            rounding = size @ (1 + np.abs(self.logs)) + np.abs(points) * (size @ self.lags)
            slope = -terms @ self.lags
            values = Values(total / abs(total), slope / total, EPSILON * rounding / abs(total))
        lost = np.flatnonzero((abs(total) < 1e-6) & (abs(slope) < 1e-3 * self.longest))
        careful = self.determinant(points[lost], owner[lost])
        better = careful.noise <= values.noise[lost]
        for rough, fine in zip(values, careful, strict=True):
            rough[lost[better]] = fine[better]
        return values

    def seeds(self, low: complex, high: complex, heights: np.ndarray) -> np.ndarray:
        """Roots lie near the real parts at which the largest term gives way to another."""
        rates, at = [(low.real + high.real) / 2], 0
        while at < len(self.lags) - 1:
            ties = (self.logs[at + 1 :] - self.logs[at]) / (self.lags[at + 1 :] - self.lags[at])
            rates.append(ties.max())
            at += 1 + int(ties.argmax())
        inside = [rate for rate in rates if low.real < rate < high.real]
        inside = inside[:: 1 + len(inside) // 4]  # the search comes back for any that it misses
        heights = np.append(heights, np.clip(0, low.imag, high.imag))
        return np.add.outer(inside, 1j * heights).ravel()

    def _edge(self, end: int) -> float:
        """The real part beyond which the first or last term outweighs all the others together."""
        logs = np.delete(self.logs - self.logs[end], end)
        lags = np.delete(self.lags - self.lags[end], end)
        ties = np.concatenate([(logs - 1) / lags, (logs + math.log(len(logs)) + 1) / lags])
        return brentq(lambda s: np.logaddexp.reduce(logs - s * lags), ties.min(), ties.max())
