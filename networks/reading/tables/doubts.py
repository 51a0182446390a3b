"""Readings that are probably wrong. Each could be right, so it gets a warning and not an error."""

import re

import numpy as np
import pandas as pd

from ..errors import option, shown
from .records import NOBODY, Records
from .table import Pair, Table
from .values import Floats, any_number
from .vocabulary import STUDY_UNIT, is_about

#: What questionnaires write for "unknown", "refused" and the like.
_CODE = re.compile(r"0+|9+[6-9]|66+|77+|88+|-[1-9]|-9+[6-9]")
_WORD = re.compile(
    r"unknown|unk|not known|do(n['’]?t| not) know|dk|refused|missing|other|nobody|no[ -]?one",
    re.IGNORECASE,
)
_MOST_ALTERS = 200


def unknown_codes(records: Records) -> list[str]:
    """A label such as 99 or "unknown" may join everyone who could not name their contact."""
    labels = records.labels
    codes = [place for place, label in enumerate(labels) if _CODE.fullmatch(label)]
    first, second = (
        np.bincount(side[side != NOBODY], minlength=len(labels))
        for side in (records.sources, records.targets)
    )
    uses = first + second
    suspects = [
        label for label, n in zip(labels, uses, strict=True) if n > 1 and _WORD.fullmatch(label)
    ]
    if codes and len(labels) - len(codes) >= 4:
        numbers = np.fromiter(map(any_number, labels), float)
        ordinary, busiest = np.delete(numbers, codes), np.delete(uses, codes).max()
        for code in codes:
            is_silent_hub = not first[code] and second[code] >= 2 * busiest
            if uses[code] >= 3 and (is_silent_hub or _stands_apart(numbers[code], ordinary)):
                suspects.append(labels[code])
    if not suspects:
        return []
    return [
        f"{', '.join(map(shown, suspects))} read as a person, but may be a code for someone "
        f"unknown; give {option('missing', suspects)} if so, or {option('missing', [])} if not"
    ]


def _stands_apart(code: float, others: Floats) -> bool:
    """Whether a number lies well outside the numbering of the other people, if they have one."""
    others = others[~np.isnan(others)]
    if not len(others):
        return True
    low, high = others.min(), others.max()
    margin = 5 * max(1, (high - low) / len(others))
    return bool(code < 0 <= low or not low - margin <= code <= high + margin)


def restarting_ids(table: Table, people: Pair) -> list[str]:
    """If each respondent numbers their own contacts from 1, then 1 is many different people."""
    one, other = (column + 1 for column in people)
    cures = {
        column: (f"{column + 1}+{one}", f"{column + 1}+{other}")
        for column in table.used_columns
        if column not in people
        and is_about(table.heading(column), STUDY_UNIT)
        and _groups_start_alike(table, column, people)
    }
    if _counts_from_one(table, *people):
        cures[people[0]] = (str(one), f"{one}+{other}")
    return [
        f"people's numbers seem to start again for each {table.name(column)}; give "
        f"{option('columns', cure)} if so, or {option('columns', (one, other))} if not"
        for column, cure in list(cures.items())[:1]
    ]


def _groups_start_alike(table: Table, groups: int, people: Pair) -> bool:
    """Whether most of the groups in a column have someone with the lowest number, 0 or 1."""
    lowest = np.fmin(*table.numbers[table.cells[:, list(people)]].T)
    starts = pd.Series(lowest).groupby(table.cells[:, groups]).min()
    first = float(starts.min())
    return first in (0, 1) and int((starts == first).sum()) > max(1, len(starts) / 2)


def _counts_from_one(table: Table, egos: int, alters: int) -> bool:
    """Whether the contacts of every person in one column are 1, 2, 3 and so on in the other."""
    askers, named = len(table.distinct(egos)), len(table.distinct(alters))
    # A matrix, or half of one, with a row for each cell counts in this way too, but it is square.
    if askers < 3 or abs(askers - named) < askers / 10 or not 1 < named <= _MOST_ALTERS:
        return False
    each = pd.Series(table.numbers[table.cells[:, alters]]).groupby(table.cells[:, egos])
    counts = each.agg(["min", "max", "nunique"]).dropna()
    return bool(len(counts) and ((counts["min"] == 1) & (counts["max"] == counts["nunique"])).all())
