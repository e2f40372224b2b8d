"""Routes to the pigeon model's values that do not pass through `Recurrence`."""

import math

import pandas as pd

from delaypop.models import euler_lotka

from .model import DELAY, HORIZON


def pairs_by_age(delay: int = DELAY, until: int = HORIZON) -> pd.DataFrame:
    """Every pair, by months of age, from one pair that hatches in month 0."""
    young, mature = [1] + [0] * (delay - 1), 0
    rows = []
    for _ in range(until + 1):
        rows.append({"hatched": young[0], "maturing": sum(young[1:]), "mature": mature})
        mature += young[-1]
        young = [mature, *young[:-1]]
    cohorts = pd.DataFrame(rows, dtype=object).rename_axis("month")
    return cohorts.assign(total=cohorts.sum(axis=1))


def breeding_pairs(
    mortality: float = 0, young_mortality: float = 0, delay: int = DELAY, until: int = HORIZON
) -> pd.Series:
    """Breeding pairs alone, from one that breeds in month 0 and lives until its young mature."""
    young, breeders = [0.0] * delay, 1.0
    counts = []
    for month in range(1, until + 2):
        counts.append(breeders)
        young = [(1 - young_mortality) * cohort for cohort in [breeders, *young[:-1]]]
        if month >= delay:
            breeders = (1 - mortality) * breeders + young[-1]
    return pd.Series(counts)


def binomial_sum(month: int, delay: int = DELAY) -> int:
    """P(t) in closed form. Term j counts the pairs of the founder's jth generation."""
    return sum(math.comb(month - (delay - 1) * j, j) for j in range(month // delay + 1))


def euler_lotka_root(delay: float = DELAY, mortality: float = 0, fertility: float = 1) -> float:
    """The growth factor, by bracketing 1 = (1 − d)/λ + r/λᵏ. The delay need not be whole."""

    def renewed(rate: float) -> float:
        return (1 - mortality) * math.exp(-rate) + fertility * math.exp(-rate * delay)

    return math.exp(euler_lotka.growth_rate(renewed, delay))


def leading_constant(delay: int = DELAY) -> float:
    """C of Appendix B, as the residue of the generating function 1/(1 − x − xᵏ)."""
    factor = euler_lotka_root(delay)
    return factor / (1 + delay * (factor - 1))
