"""Decide which column of a list of contacts, if any, holds weights."""

import numpy as np

from ..errors import NetworkFileError, option
from ..options import Options
from .table import Pair, Table
from .values import TICKS
from .vocabulary import CATEGORY, CIRCUMSTANCE, WEIGHT, is_about, stem, words

_SMALLEST_UNIX_TIME = 1e8


def find_weight(table: Table, people: Pair, others: list[int], options: Options) -> int | None:
    """The column of weights among `others`. A guess is never allowed to remove a contact."""
    if options.weight is False:
        return None
    if options.weight is not None and options.weight is not True:
        return table.find(options.weight)
    limited = {
        table.find(column)
        for column in (*options.at_most, *options.at_least)
        if str(column).casefold() != "weight"
    }
    for column in others:
        if words(table.heading(column))[:1] in (["weight"], ["weights"]):
            return column
    numeric = [column for column in others if _holds_amounts(table, column)]
    for column in numeric:
        heading = table.heading(column)
        if is_about(heading, WEIGHT) and not is_about(heading, CIRCUMSTANCE):
            return column

    # Otherwise only the layouts "i j w" and "i j w t" have a weight.
    column = max(people) + 1
    if column not in numeric or column in limited or _is_time(table, people, column):
        return None
    if table.headings:
        if is_about(table.heading(column), CIRCUMSTANCE | {"id"}):
            return None
    elif min(people) > min(table.used_columns):
        return None
    is_plain = not table.headings and others == [column]
    if not is_plain or _rises(table, column) or _repeats(table, people):
        _check_zeros_are_harmless(table, people, column)
    return column if CATEGORY.isdisjoint(stem(table.heading(column))[-1:]) else None


def _holds_amounts(table: Table, column: int) -> bool:
    """Whether most of a column is numbers or ticks. A slip in it is reported later, by line."""
    codes = table.cells[:1000, column]
    codes = codes[~table.absent[codes]]
    ticks = [text.lower() in TICKS for text in table.texts[codes]]
    return bool(len(codes)) and (all(ticks) or np.isfinite(table.numbers[codes]).mean() > 0.5)


def _pair_keys(table: Table, people: Pair) -> np.ndarray:
    return table.cells[:, people[0]].astype(np.int64) * len(table.texts) + table.cells[:, people[1]]


def _repeats(table: Table, people: Pair) -> bool:
    """Whether pairs recur as they do in a log, rather than by an occasional slip."""
    keys = np.sort(_pair_keys(table, people))
    return bool((keys[1:] == keys[:-1]).sum() > max(1, 0.1 * len(keys)))


def _rises(table: Table, column: int) -> bool:
    """Whether a column never falls, and rises too often or too evenly for that to be chance."""
    steps = np.diff(table.numbers[table.cells[:, column]])
    rises = steps[steps != 0]
    return bool((rises > 0).all() and len(rises) >= (2 if (rises % 20 == 0).all() else 4))


def _is_time(table: Table, people: Pair, column: int) -> bool:
    if (table.numbers[table.cells[:, column]] >= _SMALLEST_UNIX_TIME).all():
        return True
    return _rises(table, column) and _repeats(table, people)


def _check_zeros_are_harmless(table: Table, people: Pair, column: int) -> None:
    zero = table.measure(column, f"Correct it, or give {option('weight', False)}.") == 0
    if not zero.any():
        return
    keys = _pair_keys(table, people)
    if len(lost := np.setdiff1d(keys[zero], keys[~zero])):
        row = int((keys == lost[0]).argmax())
        raise NetworkFileError(
            f"{table.place(row)} has 0 (or 'no') in {table.name(column)}. Choose one reading:\n"
            f"  {option('weight', column + 1)}: it is a weight, and {len(lost):,} pair(s) with "
            "nothing else are not in contact\n"
            f"  {option('weight', False)}: it is something else, such as a time or a distance, "
            "and every row is a contact"
        )
