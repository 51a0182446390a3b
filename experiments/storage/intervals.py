"""Means with 95% confidence intervals, by Student's t, taken one run at a time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from ..design.records import COUNTS

Values = NDArray[np.float64]
Limits = tuple[float, float]

SHARES = (
    *("final_size", "uptake", "peak_prevalence", "protection"),
    *("incidence", "susceptible_npi", "infectious_npi"),
)
"""The outcomes that run from 0 to 1."""

_ANYWHERE = (-np.inf, np.inf)


def possible_range(name: str, values: NDArray[Any], people: int) -> Limits:
    """Where a quantity's mean can lie, as far as its name and these values of it show."""
    most = 1 if name in SHARES or values.dtype == bool else people if name in COUNTS else np.inf
    return -np.inf if (values < 0).any() else 0, np.inf if (values > most).any() else most


def interval(mean: Any, sd: Any, runs: Any, within: Limits = _ANYWHERE) -> dict[str, Any]:
    """The columns of a mean with its interval, which is NaN for fewer than two runs."""
    with np.errstate(divide="ignore", invalid="ignore"):
        half = stdtrit(runs - 1.0, 0.975) * sd / np.sqrt(runs)
    low, high = np.clip(mean - half, *within), np.clip(mean + half, *within)
    return {"mean": mean, "low": low, "high": high, "sd": sd, "runs": runs}


class DailyMean:
    """Each day's mean over runs, by Welford's (1962) updates.

    After a run has ended, a flow is 0 and a state keeps its final value. A NaN leaves that run out
    of that day.
    """

    def __init__(self) -> None:
        # Each day's count, mean and squared deviations. The last column is for any later day.
        self._sums: Values = np.zeros((3, 1))
        self.extremes: Values = np.zeros(2)  # of all values, and 0

    def add(self, run: Values, is_flow: bool = False) -> None:
        """Take in one run's values, from day 0."""
        run = np.append(run, 0 if is_flow else run[-1])
        extra = len(run) - self._sums.shape[1]
        self._sums = np.pad(self._sums, ((0, 0), (0, max(extra, 0))), mode="edge")
        run = np.pad(run, (0, max(-extra, 0)), mode="edge")
        count, mean, squares = self._sums
        known = np.isfinite(run)
        run = np.where(known, run, mean)
        seen = np.append(run, self.extremes)
        self.extremes = np.array([seen.min(), seen.max()])
        count += known
        step = run - mean
        mean += step / np.maximum(count, 1)
        squares += step * (run - mean)

    def columns(self, within: Limits = _ANYWHERE) -> dict[str, Any]:
        """`day`, and the columns of `interval`."""
        count, mean, squares = self._sums[:, :-1]
        sd = np.sqrt(squares / np.where(count > 1, count - 1, np.nan))
        days = {"day": np.arange(len(count))}
        return days | interval(np.where(count > 0, mean, np.nan), sd, count.astype(int), within)
