"""Setting a run beside the data, and the distance between the two."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..design.parameter_sets import START
from ..design.records import Record, is_flow
from .cases import Cases, ObservedSeries
from .quantities import Floats, as_reported, daily_values
from .timeline import WEEK, Days

_GROUPS = 16  # into which daily values are pooled, so that the curve counts more than its noise


@dataclass(frozen=True)
class Target:
    """One observed quantity, as the points that a run is matched at.

    Attributes:
        quantity: The model's column.
        days: The first day of each point, counted from the first day of the data.
        values: The data at each point.
        weekly: Whether a point is a week's.
    """

    quantity: str
    days: Days
    values: Floats
    weekly: bool
    # The days that count, the point that each goes into, and what a point's sum is divided by.
    _counted: Days
    _point_of: Days
    _divisors: Floats
    _group_of: Days

    @classmethod
    def of(cls, series: ObservedSeries, cases: Cases, by: str | None) -> Self:
        """By week, only the days that the data have are counted, in a run as in the data."""
        days = series.days - cases.first_day
        is_pooled = by == "week" and not cases.weekly
        starts, point_of = np.unique(
            days // WEEK * WEEK if is_pooled else days, return_inverse=True
        )
        sizes = np.bincount(point_of).astype(float)
        divisors = np.ones(len(starts)) if is_flow(series.quantity) else sizes
        values = np.bincount(point_of, series.values) / divisors
        counted = (days[:, None] + np.arange(series.span)).ravel()
        length = min(math.ceil((np.ptp(days) + 1) / _GROUPS), WEEK)
        _, group_of = np.unique((starts - starts[0]) // length, return_inverse=True)
        weekly, point_of = is_pooled or series.span > 1, np.repeat(point_of, series.span)
        return cls(series.quantity, starts, values, weekly, counted, point_of, divisors, group_of)

    def points_of(self, daily: Floats, start: int) -> Floats:
        """A run's values at the points, if the data begin on its day `start`."""
        return np.bincount(self._point_of, daily[start + self._counted]) / self._divisors

    def shape(self, points: Floats) -> Floats:
        """A curve as a vector, such that the distance between two is that between their vectors.

        Square roots give small counts and large ones about the same noise.
        """
        own, data = self._roots(points), self._roots(self.values)
        size = float(np.linalg.norm(data)) or math.sqrt(len(data))
        return own / size

    def _roots(self, points: Floats) -> Floats:
        means = np.bincount(self._group_of, points) / np.bincount(self._group_of)
        return np.asarray(np.sign(means) * np.sqrt(np.abs(means)))


@dataclass(frozen=True)
class Matcher:
    """Observes runs as the data were observed.

    Attributes:
        targets: One for each observed quantity.
        shares: For each quantity of which a share is reported, the name of that share.
        known: The start and the shares, where they are not sampled.
    """

    targets: Sequence[Target]
    shares: Mapping[str, str]
    known: Mapping[str, float]

    def observe(self, record: Record, sampled: Mapping[str, Any]) -> list[Floats]:
        """A run's points for each target. A failed run has NaN."""
        if "error" in record:
            return [np.full(len(target.days), np.nan) for target in self.targets]
        values = {**sampled, **self.known}
        rng = np.random.default_rng([record["seed"], 1])
        curves = []
        for target in self.targets:
            daily = daily_values(record, target.quantity)
            if target.quantity in self.shares:
                share = values[self.shares[target.quantity]]
                daily = as_reported(daily, target.quantity, share, rng)
            curves.append(target.points_of(daily, int(values[START])))
        return curves

    def distance(self, curves: Sequence[Floats]) -> float:
        """0 for a perfect match, and 1 for a run with no cases. Each target counts the same."""
        squares = [
            np.sum((target.shape(curve) - target.shape(target.values)) ** 2)
            for target, curve in zip(self.targets, curves, strict=True)
        ]
        distance = math.sqrt(np.mean(squares))
        return math.inf if math.isnan(distance) else distance
