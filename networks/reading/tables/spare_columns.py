"""Decide which of the columns beside a contact's two people hold its time or its layer."""

from collections.abc import Callable, Collection

import numpy as np

from ..errors import NetworkFileError, NoTimesError, option, shown
from ..options import Column
from .dates import CLOCK, DATE
from .records import Records
from .table import Table
from .vocabulary import AMOUNT, END, LAYER, START, TIME, UNITS, is_about

#: Numbers from here on are taken for Unix times. It is a day in 1985.
UNIX_FROM = 5e8
_LENGTH = AMOUNT.difference(*UNITS.values()) | {"length", "total", "spent", "birth"}


def unused_columns(records: Records, used: Collection[int] = ()) -> dict[str, list[str]]:
    """The entries of a reading that name the columns of times and layers which it left out."""
    if records.details is None:
        return {}
    table, spare = records.details()
    spare = [column for column in spare if column not in used]
    found = {
        "unused_times": [column for column in spare if _holds_times(table, column)],
        "unused_layers": [column for column in spare if is_about(table.heading(column), LAYER)],
    }
    return {key: list(map(table.name, columns)) for key, columns in found.items() if columns}


def find_times(table: Table, spare: list[int]) -> list[Column]:
    """The column of times, or those of a spell's start and end, as the option `time` gives them."""
    found = [column for column in spare if _holds_times(table, column)]
    clocks = [column for column in spare if _share_like(table, column, CLOCK.fullmatch) > 0.5]
    dated = [column for column in found if _share_like(table, column, DATE.match) > 0.5]
    starts = [column for column in spare if is_about(table.heading(column), START)]
    ends = [column for column in spare if is_about(table.heading(column), END)]
    if len(dated) == 1 and len(starts) == len(ends) == 1 and {*starts, *ends} <= set(clocks):
        return [f"{dated[0] + 1}+{column + 1}" for column in (*starts, *ends)]
    if dated:  # a date settles the day, whatever the time of day beside it
        found = [column for column in found if column not in clocks]
    starts = [column for column in starts if column in found]
    ends = [column for column in ends if column not in clocks and column not in starts]
    if len(starts) == len(ends) == 1 and set(found) <= {*starts, *ends}:
        return [starts[0] + 1, ends[0] + 1]
    if len(found) == 1:
        return [found[0] + 1]

    def called(column: int) -> Column:
        heading = table.heading(column)
        return heading if heading.isidentifier() else column + 1

    if not found:
        raise NoTimesError(
            "No column seems to hold times. If one does, name it with time= (--time)."
        )
    lines = [f"  {option('time', called(c))}: it starts {shown(table.row(0)[c])}" for c in found]
    spell = f"  {option('time', tuple(map(called, found[:2])))}: a spell's start and its end"
    heading = "It is unclear which column gives the time. Choose one reading:"
    raise NetworkFileError("\n".join([heading, *lines[:6], spell]))


def _share_like(table: Table, column: int, matches: Callable[[str], object]) -> float:
    codes = table.cells[:200, column]
    texts = table.texts[codes[~table.absent[codes]]]
    return sum(bool(matches(text)) for text in texts) / max(len(texts), 1)


def _holds_times(table: Table, column: int) -> bool:
    heading = table.heading(column)
    if is_about(heading, _LENGTH):
        return False
    if _share_like(table, column, DATE.match) > 0.5:
        return True
    if table.headings:
        return is_about(heading, TIME) and _share_like(table, column, _has_digit) > 0.5
    # Without a heading, times are Unix times, or come before the people, or never fall.
    numbers = table.numbers[table.cells[:100_000, column]]
    if np.isnan(numbers).mean() > 0.5:
        return False
    steps = np.diff(numbers)
    rises = (steps >= 0).all() and np.count_nonzero(steps) >= 2
    return bool(column == 0 or rises or np.nanmedian(numbers) >= UNIX_FROM)


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))
