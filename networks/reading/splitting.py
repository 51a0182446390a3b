"""Split a file's contacts into a graph for each layer and each day."""

from dataclasses import dataclass, replace
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from .errors import CodedWeightsError, NetworkFileError, NoTimesError, option, shown
from .merging import Contacts, graph_of, merge, pair_weights
from .options import Column, Options
from .tables.days import Days, days_of
from .tables.labels import note_lookalikes
from .tables.records import Records
from .tables.spare_columns import find_times, unused_columns
from .tables.table import BLANK, Table
from .tables.times import Timing, read_times, refuse_cell
from .tables.values import Integers

MOST_LAYERS = 100


@dataclass(frozen=True)
class Split:
    """A file's graphs by layer and by day. A file that is not split into layers has one, ""."""

    graphs: dict[str, list[nx.Graph]]
    reading: dict[str, Any]
    #: The number of its first day, if it is read by day, and whether that counts from 1970.
    first_day: int | None
    dated: bool


def split(
    records: Records, options: Options, column: Column | None, timing: Timing | None, weighted: bool
) -> Split:
    """Split by the layer named in `column`, if there is one, and by day if there is a `timing`."""
    contacts = _merge(records, options)
    reading, size = contacts.reading, len(contacts.kept)
    if not size:
        raise NetworkFileError("It holds no contacts that pass the options given.")
    names = [""]
    layers: Integers = np.zeros(size, np.int64)
    when, dated = Days(np.arange(size), np.zeros(size, np.int64), np.ones(size)), False
    used: list[int] = []
    if column is not None or timing is not None:
        if records.details is None:
            error = NoTimesError if column is None else NetworkFileError
            raise error(f"This {records.format} has no times or layers, only pairs of people.")
        table, spare = records.details()
        table = table.select(contacts.kept)
        if column is not None:
            table = table.with_joined(str(column))
            used = [table.find(column)]
            names, layers = _layers(table, used[0], records.doubts)
            reading["layer_column"] = table.name(used[0])
        if timing is not None:
            wanted = timing.columns or find_times(table, [c for c in spare if c not in used])
            for name in wanted:
                table = table.with_joined(str(name))
            columns = list(map(table.find, wanted))
            times = read_times(table, columns, timing, records.doubts)
            when, dated = (
                days_of(table, columns, times, timing.longest_gap, options.limits),
                times.dated,
            )
            reading["times"] = f"{' to '.join(map(table.name, columns))}, as {times.kind}"
            used += [*columns, *_parts(table, columns)]
        notes = [note for note in records.notes if not note.startswith("not used: ")]
        records.notes[:] = notes + table.unused_note([c for c in spare if c not in used])

    first_day = int(when.days.min())
    length = int(when.days.max()) - first_day + 1
    groups = layers[when.rows] * length + when.days - first_day
    if weighted and records.weights is None:
        records.notes.append("no column is read as weights, so each record weighs 1")
    graphs = _graphs(records, contacts, when, groups, len(names) * length, length, weighted)
    reading |= unused_columns(records, used) | {"notes": records.notes + records.doubts}
    if timing is not None:
        reading.pop("unused_times", None)
    by_layer = {name: graphs[at * length : (at + 1) * length] for at, name in enumerate(names)}
    return Split(by_layer, reading, None if timing is None else first_day, dated)


def _merge(records: Records, options: Options) -> Contacts:
    """Weights that nobody asked for are left out if they hold codes, such as -1 for no answer."""
    try:
        return merge(records, options)
    except CodedWeightsError:
        if options.weight is not None or "weight" in (*options.at_most, *options.at_least):
            raise
    records.notes.append(
        f"{records.weight_column} is sometimes negative, so it is not read as weights; "
        f"{option('at_least', {'weight': 0})} drops those records and keeps the weights"
    )
    records.weights = records.weight_column = None
    return merge(records, options)


def _parts(table: Table, columns: list[int]) -> list[int]:
    """The columns that were joined to make these."""
    headings = map(table.heading, columns)
    parts = [part for heading in headings if "+" in heading for part in heading.split("+")]
    known = {*table.headings, *map(str, range(1, table.width + 1))}
    return [table.find(part) for part in parts if part in known]


def _layers(table: Table, column: int, doubts: list[str]) -> tuple[list[str], Integers]:
    """The layers' names in order of appearance, and each row's place among them."""
    cells = table.cells[:, column]
    refuse_cell(table, [column], cells == BLANK, "names no layer. Add one, or delete the row")
    layers, codes = pd.factorize(cells)
    names: list[str] = table.texts[codes].tolist()
    if len(names) > MOST_LAYERS:
        raise NetworkFileError(
            f"{table.name(column)} has {len(names):,} different values, such as "
            f"{shown(names[0])}, and the most layers is {MOST_LAYERS}. Name another column."
        )
    note_lookalikes(names, doubts, "layers")
    return names, layers


def _graphs(
    records: Records,
    contacts: Contacts,
    when: Days,
    groups: Integers,
    count: int,
    length: int,
    weighted: bool,
) -> list[nx.Graph]:
    """A graph for each group. The first of each `length` has everyone, and the rest who meets."""
    rows, size = contacts.kept[when.rows], len(records.labels)
    sources, targets = records.sources[rows].astype(np.int64), records.targets[rows]
    pair_of, pairs = pd.factorize(
        np.minimum(sources, targets) * size + np.maximum(sources, targets), sort=True
    )
    keys = groups * len(pairs) + pair_of
    keys, key_of, counts = np.unique(keys, return_inverse=True, return_counts=True)
    data: list[dict[str, Any]] = [{"records": number} for number in counts.tolist()]
    if records.weights is not None or weighted:
        records.notes[:] = [note for note in records.notes if "listed both ways" not in note]
        weights = np.ones(len(rows))
        if records.weights is not None:
            weights = np.nan_to_num(records.weights[rows], nan=1) * when.shares
        parts = replace(records, sources=sources, targets=targets, weights=weights)
        totals = pair_weights(parts, np.ones(len(rows), bool), key_of, counts)
        for found, total in zip(data, totals.tolist(), strict=True):
            found["weight"] = total

    low, high = np.divmod(pairs[keys % len(pairs)], size)
    bounds = np.searchsorted(keys, np.arange(count + 1) * len(pairs))
    graphs = []
    for group in range(count):
        part = slice(bounds[group], bounds[group + 1])
        people = np.union1d(low[part], high[part]) if group % length else contacts.people
        graphs.append(graph_of(records, people, low[part], high[part], data[part]))
    return graphs
