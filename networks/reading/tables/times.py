"""Read a column of times, and settle how many of them make a day."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from ..errors import NetworkFileError, option, shown
from ..options import Column, listed
from .dates import CLOCK, DATE, ORDERS, on_local_clock, read_dates
from .spare_columns import UNIX_FROM
from .table import Table
from .values import Floats, Mask
from .vocabulary import UNITS, is_about

DAY = 86_400
PER_DAY = {"days": 1, "hours": 24, "minutes": 1440, "seconds": DAY, "milliseconds": 1000 * DAY}
_ROUNDED = re.compile(r"\d[.,]\d{1,5}E\+(09|1\d)")


@dataclass(frozen=True)
class Timing:
    """The arguments of `read_days` that are about time, checked."""

    time: Column | Sequence[Column] | None = None
    time_unit: str | None = None
    steps_per_day: float | None = None
    day_starts: float | None = None
    date_order: str | None = None
    timezone: str | None = None
    longest_gap: float | None = None

    def __post_init__(self) -> None:
        if self.time is not None and len(self.columns) not in (1, 2):
            raise NetworkFileError("time names one column, or a spell's two, such as start,end.")
        for name, allowed in (("time_unit", tuple(PER_DAY)), ("date_order", ORDERS)):
            if (value := getattr(self, name)) not in (None, *allowed):
                raise NetworkFileError(f"{name} is one of {', '.join(allowed)}, not {value!r}.")
        for name, least in (("steps_per_day", 1), ("longest_gap", 0), ("day_starts", -math.inf)):
            value = getattr(self, name)
            is_number = isinstance(value, Real) and math.isfinite(value)
            if value is not None and not (is_number and value >= least):
                bound = f", {least} or more" if math.isfinite(least) else ""
                raise NetworkFileError(f"{name} must be a number{bound}, not {value!r}.")
        if self.time_unit is not None and self.steps_per_day is not None:
            raise NetworkFileError("Give time_unit or steps_per_day, not both.")

    @property
    def columns(self) -> list[str]:
        if self.time is None:
            return []
        return listed(self.time if isinstance(self.time, Sequence) else [self.time])

    @property
    def zone(self) -> ZoneInfo | None:
        try:
            return None if self.timezone is None else ZoneInfo(str(self.timezone))
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise NetworkFileError(
                f"There is no time zone {self.timezone!r}. Give a name such as Europe/London."
            ) from None


@dataclass(frozen=True)
class Times:
    """A column of times, or two for spells, counted from the start of some day."""

    values: Floats
    per_day: float
    #: How they were read, for the report.
    kind: str
    #: Whether day 0 is 1 January 1970.
    dated: bool = False
    #: Whether a time names a whole day or step, so that a spell includes its last one.
    whole: bool = False


def read_times(table: Table, columns: list[int], timing: Timing, doubts: list[str]) -> Times:
    """The time of each row. A cell that gives none is an error."""
    cells = table.cells[:, columns]
    refuse_cell(table, columns, table.absent[cells], "gives no time. Add one, or delete the row")
    codes, code_of = np.unique(cells, return_inverse=True)
    code_of, texts = code_of.reshape(cells.shape), table.texts[codes]
    is_counted = timing.time_unit is not None or timing.steps_per_day is not None
    sample = table.texts[cells[:200, 0]]
    is_number = np.isfinite(table.numbers[cells[:200, 0]]).mean() > 0.5
    if is_number and (is_counted or np.mean([bool(DATE.match(text)) for text in sample]) < 0.9):
        return _from_numbers(table, columns, timing, doubts)
    if CLOCK.fullmatch(sample[0]):
        raise NetworkFileError(
            f"{table.name(columns[0])} holds times of day, such as {shown(sample[0])}, and no "
            "dates. Name a column of dates with time= (--time)."
        )
    _refuse_unused(timing, "dates", "time_unit", "steps_per_day", "day_starts")
    seconds = read_dates(texts, timing.date_order, timing.zone)[code_of]
    cure = "is not a date that can be read. Write it like 2024-03-31 14:05 or 2024-03-31T14:05+02"
    refuse_cell(table, columns, np.isnan(seconds), cure)
    if not (seconds % DAY).any() and not any(":" in text for text in texts):
        return Times(seconds / DAY, 1, "dates", dated=True, whole=True)
    return Times(seconds, DAY, f"date-times, cut at midnight {timing.timezone or 'UTC'}", True)


def refuse_cell(table: Table, columns: list[int], wrong: Mask, problem: str) -> None:
    """Raise an error for the first cell of `columns` that is marked as wrong."""
    if wrong.any():
        row, side = np.argwhere(wrong.reshape(len(table), -1))[0]
        column = columns[side]
        cell = shown(table.row(row)[column])
        raise NetworkFileError(f"{table.place(row)}: {cell} in {table.name(column)} {problem}.")


def _from_numbers(table: Table, columns: list[int], timing: Timing, doubts: list[str]) -> Times:
    values = np.column_stack([table.measure(column) for column in columns])
    _refuse_unused(timing, "numbers", "date_order")
    codes = np.unique(table.cells[:, columns])
    rounded = [code for code in codes if _ROUNDED.fullmatch(table.texts[code])]
    problem = "has been rounded by a spreadsheet. Save the file again with every digit"
    refuse_cell(table, columns, np.isin(table.cells[:, columns], rounded), problem)
    if timing.steps_per_day is not None:
        per_day, kind = timing.steps_per_day, f"steps, {timing.steps_per_day:g} to a day"
    elif timing.time_unit is not None:
        per_day, kind = PER_DAY[timing.time_unit], timing.time_unit
    else:
        per_day, kind = _unit(table, columns[0], values, doubts)

    start = timing.day_starts
    if per_day >= DAY and np.median(values) / per_day * DAY >= UNIX_FROM and start is None:
        seconds = on_local_clock(values.ravel() / (per_day / DAY), timing.zone)
        kind = f"Unix times, cut at midnight {timing.timezone or 'UTC'}"
        return Times(seconds.reshape(values.shape), DAY, kind, dated=True)
    _refuse_unused(timing, kind, "timezone")
    is_whole = not (values % 1).any() and (per_day == 1 or timing.steps_per_day is not None)
    if start is None:
        cure = f"is negative. Correct it or, if it is right, give {option('day_starts', 0)}"
        refuse_cell(table, columns, values < 0, cure)
        start = int(is_whole and values.min() > 0 and per_day > 1)
        if per_day == 1 and is_whole:
            _check_not_days_of_month(table, columns[0], values[:, 0])
    if per_day > 1:
        kind += f", with a day starting at {start:.12g}"
    return Times(values - start, per_day, kind, whole=is_whole)


def _unit(table: Table, column: int, values: Floats, doubts: list[str]) -> tuple[float, str]:
    """How many make a day, if their size, their heading or a sensor's rhythm says so."""
    heading, name = table.heading(column), table.name(column)
    for scale in (1, 1e3, 1e6, 1e9):
        if UNIX_FROM <= np.median(values) / scale < 10 * UNIX_FROM:
            return DAY * scale, "Unix times"
    named = [unit for unit, spellings in UNITS.items() if is_about(heading, spellings)]
    if len(named) == 1 and not is_about(heading, frozenset(("of", "per"))):
        return PER_DAY[named[0]], named[0]
    steps = np.diff(np.unique(values))
    if values.max() >= DAY / 4 and not (steps % 20).any() and (steps == 20).any():
        return DAY, "seconds (they move in steps of 20, as sensors' do)"
    if values.max() >= DAY and "timestamp" in heading.casefold():
        doubts.append(
            f"{name} is read as seconds from a midnight; give {option('time_unit', 'seconds')} "
            "if so, or another unit if not"
        )
        return DAY, "seconds"
    raise NetworkFileError(
        f"The unit of the times in {name} is unclear. They run from {values.min():.12g} to "
        f"{values.max():.12g}. Choose one reading:\n"
        f"  {option('time_unit', 'seconds')}, or milliseconds, minutes, hours or days\n"
        "  steps_per_day=N (--steps-per-day N): they are numbered steps, N to a day"
    )


def _check_not_days_of_month(table: Table, column: int, days: Floats) -> None:
    """A log that runs 30, 31, 1, 2 would otherwise be read with its last days first."""
    falls = np.diff(days, prepend=days[0]) < 0
    if falls.sum() == 1 and 28 <= days.max() <= 31 and 1 <= days[-1] < days[0]:
        problem = (
            "follows a later day, so these may be days of the month. Use a column of dates or "
            f"times, or give {option('day_starts', 0)} if they count the days of the study"
        )
        refuse_cell(table, [column], falls, problem)


def _refuse_unused(timing: Timing, kind: str, *names: str) -> None:
    for name in names:
        if (value := getattr(timing, name)) is not None:
            raise NetworkFileError(f"Its times are {kind}, so leave out {option(name, value)}.")
