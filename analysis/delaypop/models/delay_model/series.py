"""A pandas Series as a function of time, with its points joined by straight lines."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from delaypop.models.ranges import FINITE


@dataclass(frozen=True, eq=False)
class Table:
    """A checked copy of a Series. `what` names it in an error."""

    what: str
    times: np.ndarray
    values: np.ndarray

    @classmethod
    def of(cls, series: pd.Series, what: str) -> "Table":
        if not pd.api.types.is_numeric_dtype(series.index):
            raise ValueError(f"{what} needs numbers for its index, on the clock of the model's t")
        times = FINITE.array(series.index.to_numpy(float, na_value=np.nan), f"the index of {what}")
        values = FINITE.array(series.where(series.notna(), np.nan).tolist(), what)
        if len(times) < 2 or len(np.unique(times)) < len(times):
            raise ValueError(f"{what} needs at least two times, and one value for each")
        order = np.argsort(times)
        return cls(what, times[order], values[order])

    def __call__(self, time: float) -> float:
        first, last = self.times[0], self.times[-1]
        if max(first - time, time - last) > 1e-14 * max(abs(first), abs(last)):
            raise self.outside(f"at t = {time:.8g}")
        return float(np.interp(time, self.times, self.values))

    def outside(self, when: str) -> ValueError:
        """The error for a time that the table does not cover."""
        return ValueError(
            f"{self.what} runs from {self.times[0]:.8g} to {self.times[-1]:.8g}, "
            f"but is needed outside that range {when}"
        )
