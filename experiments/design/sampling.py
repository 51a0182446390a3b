"""Drawing parameter sets from ranges, and narrowing the ranges around the best sets."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

METHODS = ("triangular", "latin_hypercube")

_WIDENING = 0.1  # of the best sets' span, on each side, so that a round can move outwards too


class Range(NamedTuple):
    """The values that a parameter may take, and the likeliest if there is one."""

    low: float
    mode: float | None
    high: float
    whole: bool = False


def as_range(name: str, limits: Sequence[Any], whole: bool) -> Range:
    """A checked range from `(low, high)` or `(low, mode, high)`."""
    try:
        low, *middle, high = numbers = [float(limit) for limit in limits]
        good = len(middle) < 2 and low < high and numbers == sorted(numbers)
    except (TypeError, ValueError):
        good = False
    if not good or isinstance(limits, str) or not all(map(math.isfinite, numbers)):
        raise ValueError(
            f"The range of {name} must be (low, high) or (low, mode, high), in rising order, "
            f"not {limits!r}."
        )
    return Range(low, middle[0] if middle else None, high, whole)


def draw(ranges: Mapping[str, Range], samples: int, method: str, seed: int) -> pd.DataFrame:
    """A row for each set.

    "triangular" draws independently, with the mode in the middle unless it is given.
    "latin_hypercube" takes one value from each of `samples` equally likely slices of a range,
    which is uniform unless it has a mode.
    """
    from scipy import stats  # slow to import, and needed by nothing else that a worker loads

    rng = np.random.default_rng(seed)
    if method == "triangular":
        chances = rng.random((samples, len(ranges)))
    else:
        chances = stats.qmc.LatinHypercube(len(ranges), seed=rng).random(samples)
    return values_at(ranges, chances, peaked=method == "triangular")


def values_at(
    ranges: Mapping[str, Range], chances: NDArray[np.float64], peaked: bool = False
) -> pd.DataFrame:
    """The values at these quantiles, which have a row for each set and a column for each range.

    A range with a mode is triangular. One without is uniform or, if `peaked`, peaks in the middle.
    """
    from scipy import stats

    columns = {}
    for (name, (low, mode, high, whole)), shares in zip(ranges.items(), chances.T, strict=True):
        if mode is not None or peaked:
            peak = 0.5 if mode is None or high == low else (mode - low) / (high - low)
            shares = stats.triang.ppf(shares, peak)
        if whole:  # each whole number gets a slice of the same width
            columns[name] = np.minimum(low + (high - low + 1) * shares, high) // 1
            columns[name] = columns[name].astype(int)
        else:  # six figures of the width, so that a set can be typed in again exactly
            digits = 6 - math.floor(math.log10(high - low or 1))
            values = [round(float(low + (high - low) * share), digits) for share in shares]
            columns[name] = np.clip(values, low, high)
    return pd.DataFrame(columns, index=range(len(chances)))


def narrow(ranges: Mapping[str, Range], best: pd.DataFrame) -> dict[str, Range]:
    """Ranges around the `best` sets, with their median as the mode, inside the given ranges."""
    narrowed = {}
    for name, limits in ranges.items():
        low, mode, high = map(float, best[name].quantile([0, 0.5, 1]))
        extra = _WIDENING * (high - low)
        low, high = max(low - extra, limits.low), min(high + extra, limits.high)
        if limits.whole:
            low, high = math.floor(low), math.ceil(high)
        narrowed[name] = Range(low, mode, high, limits.whole)
    return narrowed
