"""How often `fit` finds the true lag, and how often its intervals hold the truth.

Run it with `python -m tests.benchmarks.coverage`. The results are seeded, and it fails if a delay
is claimed too often or too seldom.
"""

import argparse
import math
import sys
from dataclasses import dataclass, field, replace
from multiprocessing import Pool

import numpy as np
import pandas as pd
from tabulate import tabulate

from delaypop.models.fitting import rank_models
from publishing import ROOT

SAVED = ROOT / "book" / "benchmarks" / "coverage.md"
SERIES = 400
NOISE = 0.1
SEED = 2026
WITH_NO_TRUE_MODEL = ("delay helps", "next count", "counting error")


@dataclass(frozen=True)
class Truth:
    name: str
    lag: int = 1
    parameters: dict = field(default_factory=dict)
    counting_error: float = 0.0

    def simulate(self, length, random):
        """Written apart from the fitted models, so that a mistake in those would show."""
        p, counts = self.parameters, [100.0] * self.lag
        while len(counts) < length:
            last, lagged = counts[-1], counts[-self.lag]
            if "survival" in p:
                expected = p["survival"] * last + p["recruitment"] * lagged
            elif "direct" in p:
                crowding = p["direct"] * math.log(last / 100)
                expected = last * math.exp(-crowding - p.get("delayed", 0) * math.log(lagged / 100))
            elif "capacity" in p:
                expected = last * math.exp(p["rate"] * (1 - lagged / p["capacity"]))
            else:
                expected = last * p.get("growth_factor", 1)
            counts.append(expected * random.lognormal(0, NOISE))
        return pd.Series(counts * random.lognormal(0, self.counting_error, length))


DELAYED_GOMPERTZ = "delayed Gompertz state-space"
TRUTHS = {
    "random walk": Truth("same as last time"),
    "exponential": Truth("exponential", 1, {"growth_factor": 1.05}),
    "Ricker, no delay": Truth("density dependence", 1, {"rate": 0.6, "capacity": 200}),
    "recurrence, lag 6": Truth("delayed recurrence", 6, {"survival": 0.6, "recruitment": 0.7}),
    "Ricker, lag 3": Truth("delayed density dependence", 3, {"rate": 0.6, "capacity": 200}),
    "weak Ricker, lag 3": Truth("delayed density dependence", 3, {"rate": 0.15, "capacity": 200}),
    "lynx-like cycle": Truth(DELAYED_GOMPERTZ, 2, {"direct": -0.38, "delayed": 0.75}),
    "slow growth": Truth("exponential", 1, {"growth_factor": 1.02}),
    "strong Ricker, no delay": Truth("density dependence", 1, {"rate": 1.8, "capacity": 500}),
    "Gompertz, no delay": Truth("Gompertz state-space", 1, {"direct": 0.3}),
    "Gompertz, lag 4": Truth(DELAYED_GOMPERTZ, 4, {"direct": 0.1, "delayed": 0.4}),
}
# The truth, the number of counts, the counting error, and what share may say that a delay helps.
ROWS = [
    ("random walk", 40, 0, (0, 0.05)),
    ("random walk", 120, 0, (0, 0.05)),
    ("random walk", 120, 0.2, (0, 0.1)),
    ("exponential", 40, 0, (0, 0.05)),
    ("exponential", 120, 0.2, (0, 0.1)),
    ("slow growth", 25, 0.3, (0, 0.1)),
    ("Ricker, no delay", 120, 0, (0, 0.05)),
    ("strong Ricker, no delay", 60, 0, (0, 0.05)),
    ("strong Ricker, no delay", 60, 0.1, (0, 0.1)),
    ("Gompertz, no delay", 60, 0.15, (0, 0.1)),
    ("Ricker, lag 3", 40, 0, (0.8, 1)),
    ("Ricker, lag 3", 40, 0.2, (0.8, 1)),
    ("weak Ricker, lag 3", 120, 0, (0, 1)),
    ("lynx-like cycle", 40, 0, (0.85, 1)),
    ("lynx-like cycle", 120, 0.2, (0.55, 1)),
    ("Gompertz, lag 4", 60, 0.1, (0, 1)),
    ("recurrence, lag 6", 40, 0, (0, 1)),
    ("recurrence, lag 6", 120, 0, (0.85, 1)),
]


def measure(truth, length, repeats, max_lag=None):
    """The share of simulated series in which each thing happened."""
    random = np.random.default_rng([SEED, length])
    outcomes = []
    for _ in range(repeats):
        counts = truth.simulate(length + 1, random)
        ranking = rank_models(counts[:-1], max_lag=max_lag)
        model, error = ranking[truth.name], ranking.counting_error
        held = [value in model.parameters[name] for name, value in truth.parameters.items()]
        shares = {
            "delay helps": ranking.delay_helps,
            "ranked first": model is ranking.best,
            "ruled out": model.worse_than_best,
            "lag found": model.lag == truth.lag if model.lag else math.nan,
            "lag plausible": truth.lag in model.plausible_lags if model.lag else math.nan,
            "parameters": np.mean(held) if held else math.nan,
            "next count": counts.iloc[-1] in ranking.best.forecast,
            "counting error": truth.counting_error in error,
        }
        # Only the state-space models allow for counting errors.
        exact = not truth.counting_error or "Gompertz" in truth.name
        outcomes.append(shares if exact else {key: shares[key] for key in WITH_NO_TRUE_MODEL})
    return pd.DataFrame(outcomes).astype(float).mean()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", action="store_true", help="store the table in the book")
    save = parser.parse_args().save
    work = [(replace(TRUTHS[name], counting_error=e), n, SERIES) for name, n, e, _ in ROWS]
    with Pool() as pool:
        measured = pool.starmap(measure, work, 1)
    rows, missed = [], []
    for (name, length, error, (low, high)), shares in zip(ROWS, measured, strict=True):
        cells = {key: "" if math.isnan(v) else f"{v:.0%}" for key, v in shares.items()}
        rows.append({"truth": name, "counts": length, "error": error, **cells})
        if not low <= shares["delay helps"] <= high:
            missed.append(f"{name}, {length} counts, error {error}")
    report = tabulate(rows, "keys", "pipe", stralign="right", colalign=["left"]) + "\n"
    print(report)
    if save:
        SAVED.write_text(report, encoding="utf-8")
    if missed:
        sys.exit(f"Missed: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
