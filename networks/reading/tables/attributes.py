"""Join a second table, with one row for each person, to a network's people."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..errors import NetworkFileError, NotANetworkError, option, shown
from ..options import Column
from .delimited import split_line
from .headings import headed
from .records import Records
from .table import BLANK, Table
from .vocabulary import CIRCUMSTANCE, is_about_people, words

#: Attributes from a graph file by which a table may know its people.
_ALIASES = ("label", "name", "id")


@dataclass(frozen=True)
class Key:
    """A column of a table, taken as the names of the network's people."""

    column: int
    #: From a cell to the person whom it names.
    label_of: Mapping[str, str]
    #: How many people it names.
    matches: int


def match_people(table: Table, records: Records, join_on: Column | None) -> tuple[Table, Key]:
    """Give the table its headings, and find the column that names the people."""
    spellings = [{label: label for label in records.labels}]
    for name, values in records.attributes.items():
        alias = {str(value): label for label, value in values.items()}
        if name.casefold() in _ALIASES and len(alias) == len(values):
            spellings.append(alias)
    keys = [
        Key(column, spelling, matches)
        for column in table.used_columns
        for spelling in spellings
        if (matches := sum(text in spelling for text in table.texts[table.distinct(column)]))
    ]
    if keys:
        table = _with_headings(table, max(keys, key=lambda key: key.matches), join_on)
    if keys and join_on is not None:
        keys = [key for key in keys if key.column == _find(table, join_on)]
    if not keys:
        subject = "No column holds" if join_on is None else f"Column {join_on!r} holds none of"
        raise NotANetworkError(
            f"{subject} the network's people, whose labels are like "
            f"{', '.join(map(shown, records.labels[:3]))}. They must be written the same way."
        )
    return table, _best_key(table, keys, records)


def _find(table: Table, column: Column) -> int:
    try:
        return table.find(column)
    except NetworkFileError as error:  # in a workbook, another sheet may have the column
        raise NotANetworkError(str(error)) from None


def _best_key(table: Table, keys: list[Key], records: Records) -> Key:
    """Row numbers can match numbered people as well as their ids do, so a heading counts more."""
    most = max(key.matches for key in keys)
    keys = [key for key in keys if 2 * key.matches > most]
    indexes = [key for key in keys if words(table.heading(key.column)) == ["index"]]
    # graph-tool's edges go by its column "# index". A spreadsheet may put that heading in quotes.
    is_commented = any(words(comment)[:1] == ["index"] for comment in table.comments)
    if indexes and (is_commented or table.heading(indexes[0].column).startswith("#")):
        return indexes[0]
    named = [key for key in keys if is_about_people(table.heading(key.column))]
    named += [key for key in indexes if key.matches == len(table) == len(records.labels)]
    best = max(named or keys, key=lambda key: key.matches)

    def people(key: Key) -> list[str | None]:
        return [key.label_of.get(text) for text in table.texts[table.cells[:, key.column]]]

    for rival in keys:
        is_close = rival.matches > best.matches or rival in (named or keys)
        is_unique = len(table.distinct(rival.column)) == len(table)
        if is_close and is_unique and rival.column != best.column and people(rival) != people(best):
            choices = (table.heading(key.column) or key.column + 1 for key in (best, rival))
            records.doubts.append(
                f"attributes joined on {table.name(best.column)}, but {table.name(rival.column)} "
                f"also names {rival.matches:,} of the people; give "
                + " or ".join(option("join_on", choice) for choice in choices)
            )
            break
    return best


def add_attributes(records: Records, table: Table, joined: Key) -> None:
    """Give each person the other cells of their row. The table adds no people."""
    table.check_rectangular()
    key, label_of = joined.column, joined.label_of
    names = list(table.texts[table.cells[:, key]])
    first_row: dict[str, int] = {}
    for row, name in enumerate(names):
        if name in label_of and table.row(first_row.setdefault(name, row)) != table.row(row):
            raise NetworkFileError(
                f"{table.place(first_row[name])} and {table.place(row).lower()} both describe "
                f"{shown(name)}, differently. Keep one row for each person."
            )
    labels, rows = [label_of[name] for name in first_row], list(first_row.values())
    columns = [c for c in table.used_columns if c != key and (table.heading(c) or c > key)]
    headings = [table.heading(column) or f"column_{column + 1}" for column in columns]
    if not headings:
        raise NetworkFileError("It names people but says nothing else about them.")
    heading, uses = Counter(headings).most_common(1)[0]
    if uses > 1:
        raise NetworkFileError(f"{uses} columns are headed {shown(heading)}. Rename them.")
    for column, heading in zip(columns, headings, strict=True):
        values = table.attribute(heading, labels, table.cells[rows, column])
        records.attributes.setdefault(heading, {}).update(values)

    note = f"attributes for {len(labels):,} of {len(records.labels):,} people by {table.name(key)}"
    if strangers := [name for name in names if name and name not in label_of]:
        examples = ", ".join(map(shown, strangers[:3]))
        note += f", and {len(strangers):,} row(s) for nobody in the network ({examples})"
    records.notes += [*table.notes, note]


def _with_headings(table: Table, key: Key, join_on: Column | None) -> Table:
    """The headings are the last row above the first person that is not itself like a person's."""
    names = table.texts[table.cells[:, key.column]]
    first = next(row for row, name in enumerate(names) if name in key.label_of)
    above = [row for row in range(min(first, 20)) if _is_headings(table, row, first)]
    if above:
        row = max(reversed(above), key=lambda row: _filled(table, row))
        return headed(table.select(slice(row + 1, None)), table.row(row)[: table.lengths[row]])
    start = next((row for row in range(first) if _filled(table, row) > 1), first)
    commented = split_line(table.comments[-1], table.separator or ",") if table.comments else []
    is_headings = len(commented) == table.usual_length and any(
        is_about_people(cell) or cell in ("index", join_on) for cell in commented
    )
    return replace(table.select(slice(start, None)), headings=commented if is_headings else [])


def _filled(table: Table, row: int) -> int:
    return int(np.count_nonzero(table.cells[row]))


def _is_headings(table: Table, row: int, first: int) -> bool:
    """Known words, or words that no person's row has, tell headings from a stranger's row."""
    codes = table.cells[row]
    if any(is_about_people(cell) or cell.casefold() in CIRCUMSTANCE for cell in table.row(row)):
        return True
    recurs = ((table.cells[first:] == codes) & (codes != BLANK)).any()
    return bool(_filled(table, row) > 1 and not recurs and np.isnan(table.numbers[codes]).all())
