"""How long a stage of a disease lasts."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from ...engine.state.rules import Duration
from ...engine.state.structs import Numbers

__all__ = ["Duration", "exponential", "fixed", "gamma", "poisson", "rounded"]


def _table(at_most: Callable[[Numbers], Any], low: float, high: float, at_least: int) -> Duration:
    """Whole days from `low` to `high`, into which the two tails are folded."""
    if not high < 1e10:
        raise ValueError(f"A stage of up to {high:g} days is too long to simulate. Shorten it.")
    shortest = max(at_least, math.floor(low))
    days = np.arange(shortest, max(shortest, math.ceil(high)) + 1, dtype=float)
    cumulative = np.array(at_most(days), dtype=float)
    cumulative[-1] = 1
    return Duration(shortest, cumulative, 0.0)


@lru_cache(maxsize=64)
def fixed(days: int) -> Duration:
    """Exactly so many days."""
    if days < 0 or days != int(days):
        raise ValueError(f"A fixed duration is a whole number of days, 0 or more, not {days!r}.")
    if days >= 2**63:
        raise ValueError(
            "A fixed stage or delay of so many days is too long to simulate. Shorten it."
        )
    return Duration(int(days), np.ones(1), 0.0)


@lru_cache(maxsize=64)
def poisson(mean: float, at_least: int = 1) -> Duration:
    """max(`at_least`, Poisson(`mean`)) days.

    Args:
        mean: The mean in days, before short draws are raised.
        at_least: The fewest days. A shorter draw is raised to this.
    """
    reach = 10 * math.sqrt(mean) + 10
    return _table(lambda days: special.pdtr(days, mean), mean - reach, mean + reach, at_least)


@lru_cache(maxsize=64)
def gamma(mean: float, variance: float, at_least: int = 1) -> Duration:
    """A Gamma time, rounded to whole days. A mean of 0 gives `at_least` days.

    Args:
        mean: The mean in days, before rounding.
        variance: The variance in days², before rounding.
        at_least: The fewest days. A shorter draw is raised to this.
    """
    if mean == 0:
        return fixed(at_least)
    shape, scale = mean**2 / variance, variance / mean
    low, high = special.gammaincinv(shape, [1e-9, 1 - 1e-9]) * scale
    return _table(lambda days: special.gammainc(shape, (days + 0.5) / scale), low, high, at_least)


def rounded(distribution: Any, at_least: int = 1) -> Duration:
    """A frozen SciPy distribution, such as `scipy.stats.lognorm(...)`, rounded to whole days.

    A draw that is shorter than `at_least` is raised to that.

    Example:
        >>> from scipy import stats
        >>> rounded(stats.uniform(3, 4)).shortest
        3
    """
    low, high = distribution.ppf([1e-9, 1 - 1e-9])
    return _table(lambda days: distribution.cdf(days + 0.5), low, min(high, low + 1e5), at_least)


@lru_cache(maxsize=64)
def exponential(rate: float) -> Duration:
    """An exponential time: exact in continuous time, and rounded up by a daily scheduler.

    The rate is for a day, so the mean is 1 / `rate`. At 0 the stage never ends.
    """
    return Duration(0, np.ones(1), 1 / rate if rate else math.inf)
