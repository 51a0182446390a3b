"""The column of a table that says when: dates, day numbers or week numbers."""

import re
import warnings
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from ...networks.reading.errors import NetworkFileError, option, shown
from ...networks.reading.tables.dates import DATE, ORDERS, read_dates
from ...networks.reading.tables.days import LONGEST_GAP
from ...networks.reading.tables.table import Table
from ...networks.reading.tables.times import DAY, refuse_cell
from ...networks.reading.tables.vocabulary import END, UNITS, is_about

WEEK = 7
MOST_DAYS = 36_500

Days = NDArray[np.int64]

_WEEKS = frozenset(("week", "weeks", "wk", "epiweek", "woche", "semaine", "semana"))
_DATES = frozenset(("date", "dates", "datum", "fecha"))
_TIMES = UNITS["days"] | _WEEKS | _DATES | {"t", "time", "step", "onset"}
_LAST_DAY = END | {"ending"}
_NUMBERED_WEEK = re.compile(r"(\d{4})[- ]?W(\d\d?)", re.IGNORECASE)
_EPOCH = date(1970, 1, 1)
# A spreadsheet may write a date as the number of days since the end of 1899.
_FIRST_SERIAL, _SERIAL_OF_EPOCH = 10_000, 25_569


@dataclass(frozen=True)
class Timeline:
    """The day of each row.

    Attributes:
        days: Day numbers, or days since 1 January 1970. For a numbered week, its last day.
        dated: Whether the rows have dates.
        weekly: Whether the rows have numbered weeks.
        ends: Whether a row that stands for a week is named for its last day.
        says_days: Whether the rows are known to be counted in days.
    """

    days: Days
    dated: bool
    weekly: bool
    ends: bool
    says_days: bool


def holds_dates(table: Table, column: int) -> bool:
    """Whether most of a column's cells are dates, or weeks such as 2024-W05."""
    codes = table.distinct(column)
    texts = table.texts[codes[~table.absent[codes]]]
    found = [bool(DATE.match(text) or _NUMBERED_WEEK.fullmatch(text)) for text in texts]
    return 2 * sum(found) > len(found)


def find_time(table: Table, observed: Collection[int]) -> int:
    """The column of times. An observed one is taken only if there is no other."""
    dated = [column for column in table.used_columns if holds_dates(table, column)]
    numbered = [
        column
        for column in table.used_columns
        if is_about(table.heading(column), _TIMES)
        and not is_about(table.heading(column), frozenset(["per"]))
        and np.isfinite(table.numbers[table.cells[:, column]]).mean() > 0.5
    ]
    found = dated or [column for column in numbered if column not in observed] or numbered
    if len(found) == 1:
        return found[0]
    if not found:
        raise NetworkFileError(
            "No column seems to hold dates, days or weeks. Add one, or name the one that does, "
            f"as in {option('time', 'COLUMN')}."
        )
    choices = " or ".join(option("time", table.heading(each) or each + 1) for each in found[:4])
    raise NetworkFileError(f"It is unclear which column gives the time. Choose {choices}.")


def read_timeline(table: Table, column: int, date_order: str | None, counts: bool) -> Timeline:
    """The day of each row of `counts`, or of a line list. A cell that gives none is an error."""
    if date_order not in (None, *ORDERS):
        raise ValueError(f"date_order is one of {', '.join(ORDERS)}, not {date_order!r}.")
    cells, heading = table.cells[:, column], table.heading(column)
    refuse_cell(table, [column], table.absent[cells], "gives no day. Add one, or delete the row")
    dated, weekly = holds_dates(table, column), False
    if dated:
        codes, code_of = np.unique(cells, return_inverse=True)
        texts = list(table.texts[codes])
        weekly = any(map(_NUMBERED_WEEK.fullmatch, texts))
        days = (np.array(list(map(_sunday, texts))) if weekly else _days(texts, date_order))[
            code_of
        ]
        example = "2024-W05" if weekly else "2024-03-31"
        refuse_cell(table, [column], np.isnan(days), f"is not a date. Write it like {example}")
    else:
        days = table.measure(column, "Give a day's number, or a date such as 2024-03-31.")
        refuse_cell(table, [column], days % 1 != 0, "is not a whole number. Correct it")
        refuse_cell(table, [column], abs(days) > 1e9, "is too large for a day. Give dates")
        if dated := is_about(heading, _DATES) and bool(days.min() > _FIRST_SERIAL):
            days = days - _SERIAL_OF_EPOCH
        elif weekly := is_about(heading, _WEEKS) and not is_about(
            heading, UNITS["days"] | _LAST_DAY
        ):
            days = WEEK * days + (WEEK - 1 if days.min() == 0 else 0)  # from day 0, or from day 1
    if counts and not dated:
        _refuse_restart(table, column, days)
    _check_strays(table, column, days)
    ends = weekly or is_about(heading, _LAST_DAY)
    ends = ends or (not dated and days.min() in (WEEK - 1, WEEK))
    says_days = dated or is_about(heading, UNITS["days"])
    return Timeline(days.astype(np.int64), dated, weekly, bool(ends), says_days)


def _refuse_restart(table: Table, column: int, days: NDArray[np.float64]) -> None:
    """Numbers that run 30, 31, 1, 2 would otherwise be read with their last days first."""
    falls = np.diff(days, prepend=days[0]) < 0
    if falls.sum() == 1 and days[-1] < days[0] and len(days) > 2:
        problem = (
            "follows a higher number, as at a new month or year. Give dates, or numbers that go "
            "on rising"
        )
        refuse_cell(table, [column], falls, problem)


def _days(texts: list[str], order: str | None) -> NDArray[np.float64]:
    """Each date as it is written, whatever the time of day and the zone that follow it."""
    is_date = np.isfinite(read_dates(texts, order, None))
    bare = [found[0] if (found := DATE.match(text)) else "" for text in texts]
    return np.where(is_date, read_dates(bare, order, None) // DAY, np.nan)


def _sunday(text: str) -> float:
    """The last day of an ISO week."""
    found = _NUMBERED_WEEK.fullmatch(text)
    year, week = map(int, found.groups()) if found else (0, 0)
    try:
        return float((date.fromisocalendar(year, week, WEEK) - _EPOCH).days)
    except ValueError:
        return np.nan


def _check_strays(table: Table, column: int, days: NDArray[np.float64]) -> None:
    """A slip in a year would stretch the outbreak, and every run, over years."""
    distances = np.abs(days - np.median(days))
    if np.ptp(days) > MOST_DAYS:
        problem = f"is {distances.max():,.0f} days from the middle of the records. Correct it"
        refuse_cell(table, [column], distances == distances.max(), problem)
    ordered = np.unique(days)
    gaps = np.diff(ordered)
    if gaps.max(initial=0) > LONGEST_GAP:
        sides = np.isin(days, ordered[gaps.argmax() :][:2])
        row = int(np.where(sides, distances, -1).argmax())
        warnings.warn(
            f"{table.place(row)}: {shown(table.row(row)[column])} is {gaps.max():,.0f} days from "
            "the next record. Check that it is right.",
            stacklevel=2,
        )
