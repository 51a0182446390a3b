"""The share of an outcome's variance that is chance, from pairs of runs that share a setting."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, fdtri, stdtrit


class Share(NamedTuple):
    """Chance's share of a variance, and its 95% interval."""

    chance: float
    low: float
    high: float


UNKNOWN = Share(math.nan, math.nan, math.nan)


def share_of_chance(pairs: NDArray[np.float64]) -> Share:
    """A one-way analysis of variance. Each row has two runs, on two seeds, at one random setting.

    If F is the mean square between the pairs over that within them, the share is 2 / (1 + F).
    Its interval is the wider of the F distribution's, which is for normal outcomes, and the
    jackknife's for log F, which allows for skewed ones and for outbreaks that die out.
    """
    if np.ptp(pairs) == 0:
        return UNKNOWN
    count, means = len(pairs), pairs.mean(axis=1)
    within = (pairs[:, 0] - pairs[:, 1]) ** 2 / 2
    between = 2 * (means - means.mean()) ** 2
    if not within.any():
        return Share(0.0, 0.0, 0.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        log_f = np.log(between.sum() / (count - 1) / within.mean())
        # Log F without each pair in turn, but for a constant.
        others_between = between.sum() - between * count / (count - 1)
        without_each = np.log(others_between / (within.sum() - within))
    if not np.isfinite(without_each).all():  # all the variance of one kind rests on one pair
        return Share(_share_at(log_f), 0.0, 1.0)
    by_jackknife = stdtrit(count - 1, 0.975) * math.sqrt((count - 1) * without_each.var())
    reach = max(by_jackknife, math.log(fdtri(count - 1, count, 0.975)))
    return Share(_share_at(log_f), _share_at(log_f + reach), _share_at(log_f - reach))


def _share_at(log_f: float) -> float:
    """2 / (1 + F), which stops at 1."""
    return min(2 * float(expit(-log_f)), 1.0)
