"""Filter records, merge those of one pair into a contact, and build the graph."""

import itertools
import operator
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from .errors import CodedWeightsError, NetworkFileError, counted, option
from .options import Options
from .tables.records import NOBODY, Records
from .tables.values import Floats, Integers, Mask
from .tables.vocabulary import AMOUNT, is_about

READING_VERSION = 1


@dataclass(frozen=True)
class Contacts:
    """The pairs of people who are in contact once a file's records are filtered and merged."""

    low: Integers
    high: Integers
    counts: Integers
    weights: Floats | None
    #: The records that are part of a contact.
    kept: Integers
    #: The positions of the people who stay in the population.
    people: Integers
    reading: dict[str, Any]


def build_graph(records: Records, options: Options) -> nx.Graph:
    """Return the undirected graph of `records`, with an account of it in ``graph["reading"]``."""
    found = merge(records, options)
    data = _contact_data(found.counts, found.weights)
    graph = graph_of(records, found.people, found.low, found.high, data)
    graph.graph["reading"] = found.reading
    return graph


def merge(records: Records, options: Options) -> Contacts:
    """Drop the records that the options rule out, and make one contact of each pair's."""
    people = len(records.labels)
    options.limits.check("people", people)
    complete = (records.sources != NOBODY) & (records.targets != NOBODY)
    loops = complete & (records.sources == records.targets)
    keep = complete & ~loops
    zero = keep & (records.weights == 0)
    keep &= ~zero
    outside = keep & ~_within_bounds(records, options)
    keep &= ~outside

    sources, targets = records.sources[keep].astype(np.int64), records.targets[keep]
    keys = np.minimum(sources, targets) * people + np.maximum(sources, targets)
    pairs, pair_of, counts = np.unique(keys, return_inverse=True, return_counts=True)
    merged = len(keys) - len(pairs)
    weights = None
    if records.weights is not None:
        _check_negative(records.weights[keep], records, options)
        weights = pair_weights(records, keep, pair_of, counts)
    strong = _strong_enough(counts, weights, options)
    options.limits.check("contacts", int(strong.sum()))

    low, high = np.divmod(pairs[strong], people)
    stays = np.full(people, not options.drop_isolated)
    stays[low] = stays[high] = True
    if not stays.any():
        raise NetworkFileError("Nobody is left: it holds no contacts that pass the options given.")

    reading = {
        "version": READING_VERSION,
        "format": records.format,
        "columns": records.columns,
        "weight_column": records.weight_column,
        "records": len(keep),
        "merged": merged,
        "self_loops": int(loops.sum()),
        "zero_weights": int(zero.sum()),
        "missing_cells": records.missing_cells,
        "outside_limits": int(outside.sum()),
        "weak_contacts": int((~strong).sum()),
        "isolated_dropped": int((~stays).sum()),
        "notes": records.notes + records.doubts,
        "file": records.file,
    }
    weights = None if weights is None else weights[strong]
    kept = np.flatnonzero(keep)[strong[pair_of]]
    return Contacts(low, high, counts[strong], weights, kept, np.flatnonzero(stays), reading)


def graph_of(
    records: Records, people: Integers, low: Integers, high: Integers, data: list[dict[str, Any]]
) -> nx.Graph:
    """The graph of some of the people, given in rising order, and of contacts among them."""
    graph = nx.Graph()
    graph.add_nodes_from(map(records.labels.__getitem__, people.tolist()))
    for name, by_label in records.attributes.items():
        nx.set_node_attributes(graph, {n: by_label[n] for n in graph if n in by_label}, name)
    if len(people) < len(records.labels):
        low, high = np.searchsorted(people, low), np.searchsorted(people, high)
    _add_contacts(graph, low, high, data)
    return graph


def _contact_data(counts: Integers, weights: Floats | None) -> list[dict[str, Any]]:
    """Each contact's attributes. `records` is left out where it is 1, which saves much memory."""
    data: list[dict[str, Any]] = (
        [{} for _ in range(len(counts))]
        if weights is None
        else [{"weight": weight} for weight in weights.tolist()]
    )
    repeated = np.flatnonzero(counts > 1)
    for contact, count in zip(repeated.tolist(), counts[repeated].tolist(), strict=True):
        data[contact]["records"] = count
    return data


def _add_contacts(
    graph: nx.Graph, low: Integers, high: Integers, data: list[dict[str, Any]]
) -> None:
    """Fill each person's neighbours in one go, which is far quicker than `add_edges_from`."""
    people, others = np.concatenate([high, low]), np.concatenate([low, high])
    order = np.argsort(people, kind="stable")
    neighbours = np.fromiter(graph, object)[others[order]]
    shared = np.fromiter(data, object)[order % max(len(data), 1)]  # one dictionary for both ends
    entries = zip(neighbours, shared, strict=True)
    for label, degree in zip(
        graph, np.bincount(people, minlength=len(graph)).tolist(), strict=True
    ):
        graph._adj[label].update(itertools.islice(entries, degree))


def _within_bounds(records: Records, options: Options) -> Mask:
    """Which records pass `at_most` and `at_least`. One that lacks the number does not."""
    within = np.ones(len(records.sources), dtype=bool)
    for bounds, passes in ((options.at_most, operator.le), (options.at_least, operator.ge)):
        for column, bound in bounds.items():
            if str(column).casefold() == "weight" and records.weights is not None:
                within &= passes(records.weights, bound)
            elif records.measure is not None:
                within &= passes(records.measure(column), bound)
            else:
                raise NetworkFileError(f"This {records.format} has no column {column!r} to limit.")
    return within


def _check_negative(weights: Floats, records: Records, options: Options) -> None:
    """A weight can be negative, as dislike is. A negative duration or count must be a code."""
    negative = weights[weights < 0]
    if not len(negative):
        return
    if is_about(records.weight_column or "", AMOUNT) and options.min_weight is None:
        raise CodedWeightsError(
            f"{records.weight_column} is negative, as in {negative[0]:g}, in "
            f"{counted(len(negative), 'record')}. That must be a code. Choose one reading:\n"
            f"  {option('at_least', {'weight': 0})}: those records are not contacts\n"
            f"  {option('weight', False)}: every record is a contact, and there are no weights"
        )
    records.notes.append(
        f"{counted(len(negative), 'record')} of negative weight kept as contact; "
        f"{option('at_least', {'weight': 0})} drops such records"
    )


def pair_weights(records: Records, keep: Mask, pair_of: Integers, counts: Integers) -> Floats:
    """Add up each pair's weights, unless its two directions say the same thing twice."""
    assert records.weights is not None
    weights = records.weights[keep]
    weights = np.where(np.isnan(weights), 1.0, weights)
    forward = records.sources[keep] < records.targets[keep]
    there: Floats
    there, back = (
        np.bincount(pair_of[way], weights[way], len(counts)).astype(float)
        for way in (forward, ~forward)
    )
    if records.two_sided:
        return np.where(np.abs(there) >= np.abs(back), there, back)
    alike = np.isclose(there, back, rtol=1e-9, atol=0)  # sums in another order round differently
    if len(alike) > 1 and alike.all():
        records.notes.append("every pair is listed both ways, so its weight is counted once")
        return there
    if alike.sum() > len(alike) / 2 > 1:
        records.notes.append("most pairs, but not all, are listed both ways alike; both ways count")
    return np.asarray(there + back)


def _strong_enough(counts: Integers, weights: Floats | None, options: Options) -> Mask:
    strong: Mask = counts >= (options.min_records or 1)
    if options.min_weight is None:
        return strong
    if weights is None:
        raise NetworkFileError(
            "min_weight needs weights, and none were found. Name their column with weight= "
            "(--weight), or count repeated records with min_records= (--min-records)."
        )
    # Sums of decimals fall short by rounding: 0.7 + 0.1 must reach 0.8.
    return strong & (weights >= options.min_weight - 1e-12 * abs(options.min_weight))
