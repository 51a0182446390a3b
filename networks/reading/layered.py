"""`read_days` and `read_layers`: the contacts of a file, kept apart by day and by kind."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from itertools import chain
from os import PathLike
from typing import Any

import networkx as nx
import numpy as np

from ..layers import MOST_DAYS, Layer
from .errors import NetworkFileError, NoTimesError, option, shown
from .formats.parts import about
from .options import Column, Options
from .reader import read_records, source, warn_of_doubts
from .splitting import Split, split
from .tables.times import Timing

File = str | PathLike[str]


def read_days(
    path: File,
    *,
    time: Column | Sequence[Column] | None = None,
    time_unit: str | None = None,
    steps_per_day: float | None = None,
    day_starts: float | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
    longest_gap: float | None = None,
    **options: Any,
) -> list[nx.Graph]:
    r"""Read timed contacts as a graph for each day from the first record to the last.

    The first graph holds everyone, and each later one only those who meet on its day. Each
    contact has that day's number of `records`, and its `weight` if the file has weights.

    Args:
        path: A file that `read_network` can read, with a time for each contact.
        time: The column of times, or the two columns of a spell's start and end.
        time_unit: What numbers count: "days", "hours", "minutes", "seconds" or "milliseconds".
        steps_per_day: The number of steps in a day, if the times are numbered steps.
        day_starts: A time, in the file's own numbers, at which one of its days starts.
        date_order: The order of a date such as 03/04/2024: "dmy", "mdy" or "ymd".
        timezone: Where midnight is, such as "Europe/London". The default is UTC.
        longest_gap: The most days in a row that may have no record. The default is 180.
        **options: Any options of `read_network`.

    Returns:
        The graphs, with empty days included. A `Layer` takes the list as its `graph`.

    Raises:
        NetworkFileError: As for `read_network`, or a time is missing, unclear or far from the rest.

    Example:
        >>> with open("timed.csv", "w") as file:
        ...     print("from,to,date", "Ann,Bo,2024-03-01", "Bo,Cy,2024-03-03", sep="\n", file=file)
        >>> [day.number_of_edges() for day in read_days("timed.csv")]
        [1, 0, 1]
    """
    timing = Timing(time, time_unit, steps_per_day, day_starts, date_order, timezone, longest_gap)
    found = _read(path, options, None, timing)
    found.reading["source"] = source("read_days", path, vars(timing) | options)
    _line_up([found])
    return found.graphs[""]


def read_layers(
    path: File | Mapping[str, File],
    column: Column | None = None,
    *,
    weighted: bool | None = None,
    by_day: bool = False,
    **options: Any,
) -> list[Layer]:
    r"""Read a layer for each value in a file's column, or a layer from each of several files.

    Args:
        path: A file, or a dictionary from each layer's name to its file.
        column: The column of a single file that names each contact's layer.
        weighted: Whether a contact counts by its weight or, in a file that has none, by its number
            of records. By default it does only if the option `weight` names a column.
        by_day: Give the layers a graph for each day. They all start and end on the same days.
            Among several files, one that has no times is the same every day.
        **options: Any options of `read_network` and `read_days`. They apply to every file.

    Returns:
        The layers. A model takes the list as its `network`.

    Example:
        >>> with open("places.csv", "w") as file:
        ...     print("from,to,place", "Ann,Bo,home", "Bo,Cy,work", sep="\n", file=file)
        >>> [layer.name for layer in read_layers("places.csv", "place")]
        ['home', 'work']
    """
    given = {"column": column, "weighted": weighted, "by_day": by_day or None} | options
    files = dict(path) if isinstance(path, Mapping) else {"": path}
    if isinstance(path, Mapping) == (column is not None) or not files:
        raise NetworkFileError(
            'Give a file and its column of layers, as in read_layers("contacts.csv", "setting"), '
            'or a file for each layer, as in read_layers({"home": "home.csv"}).'
        )
    timing = Timing(**{each.name: options.pop(each.name, None) for each in fields(Timing)})
    for name, value in vars(timing).items():
        if value is not None and not by_day:
            raise NetworkFileError(f"{option(name, value)} needs {option('by_day', True)}.")
    if weighted is None:
        weighted = options.get("weight") not in (None, False)
    if weighted and options.get("weight") is None:
        options["weight"] = True

    found, untimed = {}, []
    for name, file in files.items():
        try:
            found[name] = _read(file, options, column, timing if by_day else None, weighted)
        except NoTimesError as error:
            untimed.append(error)
            if len(untimed) == len(files):
                raise untimed[0] from None
            found[name] = _read(file, options, column, None, weighted)
            found[name].reading["notes"].append("it has no times, so it is the same every day")
        found[name].reading["source"] = source("read_layers", path, given)
    _line_up(list(found.values()))
    if weighted and not any(map(_has_weights, found.values())):
        raise NetworkFileError(
            "There are no weights or repeated records, so every contact would weigh 1. Name the "
            "column of weights with weight= (--weight), or leave out weighted= (--weighted)."
        )
    return [
        Layer(
            name or value,
            days[0] if each.first_day is None else days,
            "weight" if weighted else None,
        )
        for name, each in found.items()
        for value, days in each.graphs.items()
    ]


def _read(
    path: File,
    given: Mapping[str, Any],
    column: Column | None,
    timing: Timing | None,
    weighted: bool = False,
) -> Split:
    reserved = [*([] if column is None else [column]), *(timing.columns if timing else [])]
    options = Options.of(given, reserved)
    records = read_records(path, options)
    with about(records.file):
        found = split(records, options, column, timing, weighted)
    warn_of_doubts(records, stacklevel=4)
    for days in found.graphs.values():
        for graph in days:
            graph.graph["reading"] = found.reading
    return found


def _has_weights(found: Split) -> bool:
    graphs = chain.from_iterable(found.graphs.values())
    weights = (weight for graph in graphs for *_, weight in graph.edges(data="weight"))
    return bool(found.reading["weight_column"]) or any(weight != 1 for weight in weights)


def _line_up(files: list[Split]) -> None:
    """Add empty days, so that the timed files start on one day and repeat together."""
    timed = [(each.first_day, each) for each in files if each.first_day is not None]
    if not timed:
        return
    start, earliest = min(timed, key=lambda pair: pair[0])
    end = max(first + len(days) for first, each in timed for days in each.graphs.values())
    for first, each in timed:
        if each.dated != earliest.dated or first - start >= MOST_DAYS:
            one, other = (shown(found.reading["file"]) for found in (earliest, each))
            raise NetworkFileError(
                f"The days of {one} and {other} cannot be lined up. Give both as dates, or "
                f"count both from one start, within {MOST_DAYS:,} days."
            )
        if each.dated:
            each.reading["first_date"] = str(np.datetime64(start, "D"))
        for days in each.graphs.values():
            before, after = first - start, end - first - len(days)
            days[:0] = [nx.Graph(reading=each.reading) for _ in range(before)]
            days += [nx.Graph(reading=each.reading) for _ in range(after)]
            if before:
                days[0].add_nodes_from(days[before].nodes(data=True))
