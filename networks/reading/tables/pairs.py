"""Read a table with one contact to a row: an edge list or a timed contact list."""

import itertools
import re
from dataclasses import replace

import numpy as np

from ..errors import NetworkFileError, option, shown
from ..options import Options
from .doubts import restarting_ids
from .labels import number_people
from .people_columns import describes, find_people
from .records import NOBODY, Records
from .table import BLANK, Pair, Table
from .values import Integers
from .vocabulary import twins
from .weight_column import find_weight

#: KONECT's first comment, and the counts that KONECT and SNAP give.
_KONECT = re.compile(r"(sym|asym|bip)\s+[\w-]+\s*")
_DECLARED_ROWS = re.compile(r"Nodes: \d+,? Edges: (\d+)|(\d+) \d+ \d+")


def read_pairs(table: Table, options: Options) -> Records:
    """Read the two people of each row, with their weight and attributes if there are any."""
    table = _without_size_line(table)
    table.check_rectangular(suggest_lists=True)
    table = _apply_comments(table, options)
    reserved = [table.find(column) for column in options.reserved]
    if options.columns is None:
        people = find_people(table.without(reserved))
    elif len(options.columns) > 2:
        raise NetworkFileError(
            f"columns names two columns of people, unless {option('layout', 'nominations')} is "
            "given. Name a column of weights with weight= (--weight)."
        )
    else:
        first, second = map(table.find, options.columns)
        if first == second:
            raise NetworkFileError(f"columns names {table.name(first)} twice.")
        people = first, second

    if both := set(people) & set(reserved):
        raise NetworkFileError(f"{table.name(min(both))} holds people, not times or layers.")

    codes = table.cells[:, list(people)]
    labels, ends = number_people(table, codes, options)
    if len(table) >= 10 and not np.isin(table.distinct(people[0]), codes[:, 1]).any():
        table.notes.append("no label is in both columns")
    records = Records("edge list", labels, ends[:, 0], ends[:, 1], notes=table.notes)
    records.columns = [table.name(column) for column in people]
    records.missing_cells = int((ends == NOBODY).sum())
    records.measure = lambda column: table.measure(table.find(column))
    if options.columns is None:
        records.doubts += restarting_ids(table, people)

    others = [column for column in table.used_columns if column not in (*people, *reserved)]
    described = _add_traits(records, table, people, others, ends)
    others = [column for column in others if column not in described]
    weight = find_weight(table, people, others, options)
    if weight in people:
        raise NetworkFileError(f"{table.name(people[0])} and its pair are people, not weights.")
    if weight is not None:
        records.weights = table.measure(weight, f"Correct it, or give {option('weight', False)}.")
        records.weight_column = table.name(weight)
        records.missing_cells += int(np.isnan(records.weights).sum())
    unused = [column for column in others if column != weight]
    table.notes.extend(table.unused_note(unused))
    records.details = lambda: (table, unused)
    return records


def _without_size_line(table: Table) -> Table:
    """Some edge lists open with ``people contacts`` or ``people people contacts``."""
    if table.headings or len(table) < 4 or table.lengths[0] not in (2, 3):
        return table
    *sizes, rows = table.numbers[table.cells[0, : table.lengths[0]]]
    if rows != len(table) - 1 or len(set(sizes)) > 1:
        return table
    largest = table.numbers[table.cells[1:, :2]].max()
    if sizes[0] - 1 <= largest <= sizes[0] and (len(sizes) == 2 or rows > largest + 1):
        table.notes.append(f"{table.place(0).lower()} gives the size, and is not a contact")
        return table.select(slice(1, None))
    return table


def _apply_comments(table: Table, options: Options) -> Table:
    """Use what KONECT's and SNAP's comments declare: the columns, and how many rows follow."""
    konect = _KONECT.fullmatch(table.comments[0]) if table.comments else None
    for comment in table.comments:
        declared = _DECLARED_ROWS.fullmatch(" ".join(comment.split()))
        if declared and (declared[1] or konect) and len(table) < float(declared[1] or declared[2]):
            raise NetworkFileError(
                f"It has {len(table):,} rows, fewer than its comment {shown(comment)} declares, "
                "so it may be truncated. If it was shortened on purpose, delete that comment."
            )
    if not konect or table.headings:
        return table
    if konect[1] == "bip" and options.columns is None:
        raise NetworkFileError(
            "It is marked 'bip': its columns number two different kinds of thing, such as people "
            "and events. Make a list of pairs of people from it first."
        )
    return replace(table, headings=["from", "to", "weight", "time"][: table.usual_length])


def _add_traits(
    records: Records, table: Table, people: Pair, others: list[int], ends: Integers
) -> set[int]:
    """Keep pairs of columns that describe the two people, such as their classes, as attributes."""
    if table.headings:
        names = {
            pair: "_".join(shared) or "group" for pair, shared in twins(table.headings).items()
        }
    else:
        after = [column for column in others if column > max(people)]
        names = {
            pair: "group"
            for pair in itertools.pairwise(after)
            if np.isin(table.distinct(pair[0]), table.distinct(pair[1])).any()
            and not table.is_numeric(table.distinct(pair[0]))
        }
    described: set[int] = set()
    for pair, name in names.items():
        if not set(pair) <= set(others) - described:
            continue
        value_of = describes(table, people, pair if people[0] < people[1] else pair[::-1])
        if value_of is not None:
            values = np.full(len(records.labels) + 1, BLANK)  # the extra place takes NOBODY
            values[ends] = value_of[table.cells[:, list(people)]]
            unique = f"{name}_{pair[0] + 1}" if name in records.attributes else name
            records.attributes[unique] = table.attribute(unique, records.labels, values[:-1])
            described.update(pair)
    return described
