"""Read an outbreak's records: counts by date, day or week, or a line list with a row a case."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...networks.reading.errors import NetworkFileError, counted, option, shown
from ...networks.reading.formats.parts import about
from ...networks.reading.tables.table import Table
from ...networks.reading.tables.times import refuse_cell
from ..design.records import is_flow
from .quantities import Floats
from .tables import Data, read_table
from .timeline import WEEK, Days, Timeline, find_time, holds_dates, read_timeline

READING_OPTIONS = (
    *("time", "date_order", "sheet", "member", "separator", "decimal", "encoding", "header"),
)

_FEWEST_REGULAR = 7
_COUNTS = ("n", "count", "counts", "cases", "new_cases", "new cases", "incidence", "total")

Observe = Mapping[str, str] | Sequence[str] | str


@dataclass(frozen=True)
class ObservedSeries:
    """What was recorded of one quantity, in order of time. A missing day is left out.

    Attributes:
        quantity: The model's column.
        column: The data's column, as a message names it.
        days: The day of each value, or the first of its days.
        span: The days that each value adds up: 1, or 7 for weekly totals.
        places: Where each value is in the file.
    """

    quantity: str
    column: str
    days: Days
    values: Floats
    span: int
    places: Sequence[str]


@dataclass(frozen=True)
class Cases:
    """An outbreak's records.

    Attributes:
        series: One for each observed quantity.
        first_day: The first day that the first row is about, even if its cells are blank.
        dated: Whether days are counted from 1 January 1970, and are not just numbered.
        weekly: Whether the file has a row a week.
        notes: How the file was read.
    """

    series: list[ObservedSeries]
    first_day: int
    dated: bool
    weekly: bool
    notes: list[str]

    @property
    def last_day(self) -> int:
        return max(int(each.days[-1]) + each.span - 1 for each in self.series)

    def name_of(self, day: int) -> str:
        """A day as the data would write it."""
        return str(np.datetime64(int(day), "D")) if self.dated else f"day {day}"


def read_cases(data: Data, observe: Observe, by: str | None = None, **reading: Any) -> Cases:
    """Read the observed columns.

    Args:
        data: A file, or a DataFrame.
        observe: The data's column for each of the model's. A list names columns that both have.
        by: "day" takes each row as one day's, even if the rows are a week apart.
        **reading: Any of `READING_OPTIONS`.
    """
    if by not in (None, "day", "week"):
        raise ValueError(f'by is "day" or "week", not {by!r}.')
    if isinstance(data, pd.Series):
        data = data.to_frame()
    if not isinstance(data, str | PathLike | pd.DataFrame):
        raise TypeError(f"data must be a file's path or a DataFrame, not a {type(data).__name__}.")
    names = [observe] if isinstance(observe, str) else observe
    if not names:
        raise ValueError('Say what the data are, as in observe={"new_cases": "cases"}.')
    wanted = {name: str(names[name] if isinstance(names, Mapping) else name) for name in names}
    time, date_order = reading.pop("time", None), reading.pop("date_order", None)
    try:
        with about("The data" if isinstance(data, pd.DataFrame) else Path(data).name):
            table = read_table(data, list(wanted.values()), reading)
            columns = {name: _find(table, name, column) for name, column in wanted.items()}
            if all(holds_dates(table, column) for column in columns.values()):
                return _line_list(table, columns, date_order)
            when = find_time(table, columns.values()) if time is None else table.find(time)
            if when in columns.values():
                return _line_list(table, columns, date_order)
            return _counts(table, columns, when, date_order, by)
    except NetworkFileError as error:
        raise ValueError(str(error)) from None


def _find(table: Table, quantity: str, column: str) -> int:
    try:
        return table.find(column)
    except NetworkFileError as error:
        if column != quantity and quantity in table.headings:
            swapped = option("observe", {column: quantity})
            error.args = (f"{error} The model's name comes first, as in {swapped}.",)
        if column != quantity:
            raise
        raise NetworkFileError(
            f"{error} Name the column of counts, or a line list's column of dates, as in "
            f"{option('observe', {quantity: 'COLUMN'})}."
        ) from None


def _line_list(table: Table, columns: Mapping[str, int], date_order: str | None) -> Cases:
    """Each column gives the days of events. A day with no row has none."""
    timelines = {}
    for quantity, column in columns.items():
        if not is_flow(quantity):
            raise NetworkFileError(
                f"{table.name(column)} holds days, so this is a line list with a row for each "
                f"event. That gives new_cases, new_doses or new_deaths, and not {quantity}."
            )
        known = ~table.absent[table.cells[:, column]]
        timelines[quantity] = timeline = read_timeline(
            table.select(known), column, date_order, counts=False
        )
        if timeline.dated != next(iter(timelines.values())).dated or (
            len(columns) > 1 and not (timeline.dated or timeline.says_days)
        ):
            raise NetworkFileError(
                "Some observed columns hold dates and some do not. In a line list, each must give "
                "the days of its events. In a table of counts, none does."
            )
        if not known.all():
            first = table.place(int(known.argmin())).lower()
            warnings.warn(
                f"{counted(int((~known).sum()), 'row')} with no day in {table.name(column)} "
                f"cannot be counted in {quantity}. The first is {first}.",
                stacklevel=4,
            )
    every = np.concatenate([each.days for each in timelines.values()])
    span = WEEK if timeline.weekly else 1
    _doubt_line_list(table, column, every, span)
    days = np.arange(every.min(), every.max() + 1, span)
    series, notes = [], []
    for quantity, column in columns.items():
        places = (timelines[quantity].days - days[0]) // span
        counts = np.bincount(places, minlength=len(days)).astype(float)
        series.append(
            ObservedSeries(quantity, table.name(column), days - span + 1, counts, span, ())
        )
        notes.append(f"{quantity}: a line list of {len(places):,}, by {table.name(column)}.")
    return Cases(series, int(days[0]) - span + 1, timeline.dated, timeline.weekly, notes)


def _doubt_line_list(table: Table, column: int, days: Days, span: int) -> None:
    """A table of counts would pass for a line list with one case a day."""
    cure = "If it holds counts, observe their column, and not the days."
    if len(days) >= _FEWEST_REGULAR and set(np.diff(np.sort(days))) in ({span}, {WEEK}):
        raise NetworkFileError(
            f"{table.name(column)} names each day or week once, so this is no line list. {cure}"
        )
    for other in table.used_columns:
        if table.heading(other).casefold() in _COUNTS and table.is_numeric(table.distinct(other)):
            message = f"Each row is counted as one, and {table.name(other)} is not used. {cure}"
            warnings.warn(message, stacklevel=5)


def _counts(
    table: Table, columns: Mapping[str, int], when: int, date_order: str | None, by: str | None
) -> Cases:
    """Each row gives a day's or a week's values. A blank cell, or a day with no row, is unknown."""
    is_filled = ~table.absent[table.cells[:, [when, *columns.values()]]]
    table = table.select(np.flatnonzero(is_filled.any(axis=1)))
    timeline = read_timeline(table, when, date_order, counts=True)
    _refuse_repeats(table, when, timeline.days)
    order = np.argsort(timeline.days)
    table, timeline = table.select(order), replace(timeline, days=timeline.days[order])
    weekly = _is_weekly(table, when, timeline, by, any(map(is_flow, columns)))
    series, notes = [], []
    for quantity, column in columns.items():
        values = table.measure(column, "Correct that cell, or leave it blank if it is not known.")
        rows = np.flatnonzero(~np.isnan(values)).tolist()
        if not rows:
            raise NetworkFileError(f"{table.name(column)} has no numbers in it.")
        span = WEEK if weekly and is_flow(quantity) else 1
        days = timeline.days[rows] - (span - 1) * timeline.ends
        places = [table.place(row) for row in rows]
        series.append(
            ObservedSeries(quantity, table.name(column), days, values[rows], span, places)
        )
        kind = counted(len(rows), "daily value")
        if weekly:
            side = "ends" if timeline.ends else "begins"
            kind = counted(len(rows), "weekly total" if span > 1 else "weekly value")
            if span > 1 and not timeline.weekly:
                kind += f" (each week {side} on its row's day)"
        missing = np.ptp(timeline.days) // (WEEK if weekly else 1) + 1 - len(rows)
        gaps = f", with {missing:,} missing" if missing else ""
        notes.append(f"{quantity}: {kind} from {table.name(column)}{gaps}.")
    first_day = timeline.days[0] - (max(each.span for each in series) - 1) * timeline.ends
    return Cases(series, int(first_day), timeline.dated, weekly, notes)


def _refuse_repeats(table: Table, when: int, days: Days) -> None:
    if repeats := np.flatnonzero(pd.Series(days).duplicated()).tolist():
        row = repeats[0]
        first = int(np.argmax(days == days[row]))
        heading = table.heading(when) or when + 1
        raise NetworkFileError(
            f"{table.place(first)} and {table.place(row).lower()} are both for "
            f"{shown(table.row(row)[when])}. Add them up into one row. If each row is one case, "
            f"give {option('observe', {'new_cases': heading})}."
        )


def _is_weekly(table: Table, when: int, timeline: Timeline, by: str | None, flows: bool) -> bool:
    """Whether each row stands for a week."""
    if timeline.weekly and by == "day":
        raise NetworkFileError(f"{table.name(when)} holds weeks. Leave out {option('by', 'day')}.")
    if timeline.weekly or by == "day":
        return timeline.weekly
    gaps = np.diff(timeline.days)
    if by == "week" and not timeline.says_days and (gaps % WEEK).any():
        raise NetworkFileError(
            f"{table.name(when)} could number days or weeks. Head it 'day' or 'week'."
        )
    usual = np.median(gaps) if len(gaps) else 1
    if usual == 1 or not (flows or usual == WEEK):
        return False
    if flows and (gaps % WEEK).any() and (gaps == WEEK).mean() >= 0.5:
        problem = (
            "is not a whole number of weeks after the row before, as the others are. Correct "
            f"it, or delete a partial week. If each row is one day's, give {option('by', 'day')}"
        )
        refuse_cell(table, [when], np.append(False, gaps % WEEK != 0), problem)
    if flows and gaps.min() > 1 and gaps.min() != WEEK:
        raise NetworkFileError(
            f"Its rows are about {usual:g} days apart, and counts can be read only by day or by "
            f"week. If each is one day's count, give {option('by', 'day')}. Otherwise add them up "
            "as a running total, and observe that as ever_infected."
        )
    return not (gaps % WEEK).any()
