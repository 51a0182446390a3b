"""Put each record on its day, and a spell on each of its days."""

from dataclasses import dataclass

import numpy as np

from ...layers import MOST_DAYS
from ..errors import option
from ..options import Limits
from .table import Table
from .times import Times, refuse_cell
from .values import Floats, Integers

#: More days than this with no record are taken for a mistake in a date.
LONGEST_GAP = 180


@dataclass(frozen=True)
class Days:
    """One entry for each day of each row: the row, the day, and that day's share of the row."""

    rows: Integers
    days: Integers
    shares: Floats


def days_of(
    table: Table, columns: list[int], times: Times, longest_gap: float | None, limits: Limits
) -> Days:
    """The days of a table's rows. A spell that ends at midnight is not on the day that follows."""
    start, end = times.values[:, 0], times.values[:, -1]
    if len(columns) == 2 and "+" in table.heading(columns[1]):  # one date, and two times of day
        end = np.where(end < start, end + times.per_day, end)
    refuse_cell(table, columns[-1:], end < start, "is before the start of its spell. Correct it")
    if len(columns) == 2 and times.whole:
        end = end + 1
    first = start // times.per_day
    last = np.maximum(first, -(-end // times.per_day) - 1)
    _refuse_strays(table, columns, first, last, LONGEST_GAP if longest_gap is None else longest_gap)

    lengths = (last - first + 1).astype(np.int64)
    limits.check("rows", int(lengths.sum()))
    rows = np.repeat(np.arange(len(table)), lengths)
    days = first[rows] + np.arange(len(rows)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    shares = np.ones(len(rows))
    split = lengths[rows] > 1
    start, end, midnight = start[rows[split]], end[rows[split]], days[split] * times.per_day
    within = np.minimum(end, midnight + times.per_day) - np.maximum(start, midnight)
    shares[split] = within / (end - start)
    return Days(rows, days.astype(np.int64), shares)


def _refuse_strays(
    table: Table, columns: list[int], first: Floats, last: Floats, longest_gap: float
) -> None:
    if last.max() - first.min() >= MOST_DAYS:
        distances = np.abs(np.column_stack([first, last]) - np.sort(first)[len(first) // 2])
        problem = (
            f"is {distances.max():,.0f} days from the middle of the records, and a network may "
            f"have at most {MOST_DAYS:,} days. Correct or delete that row, or check the unit"
        )
        refuse_cell(table, [columns[0], columns[-1]], distances == distances.max(), problem)
    order = np.argsort(first, kind="stable")
    gaps = first[order[1:]] - np.maximum.accumulate(last[order])[:-1] - 1
    if len(gaps) and gaps.max() > longest_gap:
        before = int(gaps.argmax())
        stray = order[before if 2 * (before + 1) < len(order) else before + 1]
        problem = (
            f"is parted from most records by {gaps.max():,.0f} empty days. Correct it or, if it "
            f"is right, give {option('longest_gap', int(gaps.max()))}"
        )
        refuse_cell(table, columns[:1], np.arange(len(table)) == stray, problem)
