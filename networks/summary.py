"""Describe a network: how its file was read, and the figures that shape an epidemic on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .contacts import ContactNetwork
from .layers import PLAIN_LAYER, Layer, LayerTable
from .reading.errors import counted, shown

#: Clustering is exact up to this many two-step paths (the sum of squared degrees).
EXACT_PATHS = 30_000_000
#: Beyond that, this many random triples give it with a standard error of at most 0.0011.
SAMPLED_TRIPLES = 200_000
#: A report lists the contacts of this many days.
DAYS_SHOWN = 112

_TALLIES = {
    "merged": ("repeated record", "merged"),
    "self_loops": ("self-loop", "dropped"),
    "zero_weights": ("record", "of weight 0 dropped"),
    "missing_cells": ("cell", "missing"),
    "outside_limits": ("record", "outside a column's limit dropped"),
    "weak_contacts": ("weak contact", "dropped"),
    "isolated_dropped": ("isolated label", "dropped"),
}


@dataclass(frozen=True)
class LayerSummary:
    """One layer's figures."""

    name: str
    #: The pairs who meet on any day, and those who meet on each day.
    contacts: int
    contacts_by_day: tuple[int, ...]
    #: None if every weight is 1.
    mean_weight: float | None
    strength: float
    transmits: bool

    @property
    def varies(self) -> bool:
        """Whether some who meet do not meet on every day."""
        return min(self.contacts_by_day) < self.contacts

    def __str__(self) -> str:
        parts = [f"{shown(self.name)}: {counted(self.contacts, 'contact')}"]
        if len(self.contacts_by_day) > 1:
            parts.append(f"over {len(self.contacts_by_day):,} days")
        if self.mean_weight is not None:
            parts.append(f"mean weight {self.mean_weight:,.2f}")
        if self.strength != 1:
            parts.append(f"strength {self.strength:g}")
        if not self.transmits:
            parts.append("news only")
        return ", ".join(parts)

    def rows(self) -> list[tuple[str, str]]:
        """The layer's rows of a report. Each row of days is a fortnight."""
        days = self.contacts_by_day if len(self.contacts_by_day) > 1 else ()
        rows = [("Layer", str(self))]
        for start in range(0, min(len(days), DAYS_SHOWN), 14):
            counts = "  ".join(f"{count:,}" for count in days[start : start + 14])
            rows.append(("  By day", f"from day {start + 1}: {counts}"))
        if later := days[DAYS_SHOWN:]:
            spread = f"{min(later):,} to {max(later):,} a day"
            rows.append(("  By day", f"from day {DAYS_SHOWN + 1}: {spread}"))
        return rows


@dataclass(frozen=True)
class NetworkSummary:
    """A network's figures. ``str()`` gives the full report, and `line` the same in one line.

    Attributes:
        people: The number of people.
        contacts: The number of pairs who meet.
        mean_degree: The mean of people's numbers of contacts.
        degree_sd: Their standard deviation.
        min_degree: The fewest that anyone has.
        median_degree: Their median.
        max_degree: The most that anyone has.
        isolated: The number of people with no contacts.
        clustering: Mean local clustering. Someone with fewer than two contacts counts as 0.
        clustering_is_sampled: Whether that is an estimate, as it is for a large network.
        components: The number of connected groups.
        largest_component: The number of people in the largest of them.
        attributes: The names of the node attributes.
        reading: How `read_network` read the file, or None if the graph came from elsewhere.
        other_readings: The same for any further files.
        layers: Each layer's figures. A plain graph has none.
    """

    people: int
    contacts: int
    mean_degree: float
    degree_sd: float
    min_degree: int
    median_degree: float
    max_degree: int
    isolated: int
    clustering: float
    clustering_is_sampled: bool
    components: int
    largest_component: int
    attributes: tuple[str, ...]
    reading: Mapping[str, Any] | None
    other_readings: tuple[Mapping[str, Any], ...] = ()
    layers: tuple[LayerSummary, ...] = ()

    def line(self) -> str:
        """The main figures, and how any file was read, in one line."""
        of_any_day = " over all days (which rules see)" if self._on_a_day() else ""
        figures = (
            f"{counted(self.people, 'person', 'people')}{self._alone()}, "
            f"{counted(self.contacts, 'contact')}, "
            f"mean degree {self.mean_degree:.1f}{of_any_day}, clustering {self._clustering()}, "
            f"{counted(self.components, 'component')}"
        )
        if self.layers:
            layers = [str(layer) for layer in self.layers[:6]]
            if len(self.layers) > 6:
                layers.append(f"and {len(self.layers) - 6} more")
            figures += f" [{'; '.join(layers)}]"
        if self.reading is None:
            return figures
        readings = (self.reading, *self.other_readings)
        files = ", ".join(reading["file"] for reading in readings)
        return f"{files}: {figures} " + " ".join(f"({'; '.join(_how(each))})" for each in readings)

    def rows(self) -> list[tuple[str, str]]:
        """The full report, with a heading and a text for each row."""
        rows = []
        if self.reading is not None:
            for reading in (self.reading, *self.other_readings):
                rows += [
                    ("File", reading["file"]),
                    ("Format", reading["format"]),
                    *((f"{what.capitalize()} in", where) for what, where in _columns(reading)),
                    ("Day 1", reading.get("first_date")),
                    ("Records", "; ".join([f"{reading['records']:,}", *_tallies(reading)])),
                    *(("Note", note) for note in reading["notes"]),
                ]
        degree = (
            f"mean {self.mean_degree:.2f}, standard deviation {self.degree_sd:.2f}, "
            f"median {self.median_degree:g}, from {self.min_degree:,} to {self.max_degree:,}"
        )
        largest = counted(self.largest_component, "person", "people")
        rows += [
            ("People", f"{self.people:,}{self._alone()}"),
            ("Contacts", f"{self.contacts:,}"),
            ("Degree", degree),
            ("On a day", self._on_a_day()),
            ("Clustering", self._clustering()),
            ("Components", f"{self.components:,}, the largest of {largest}"),
            ("Attributes", ", ".join(self.attributes)),
            *(row for layer in self.layers for row in layer.rows()),
        ]
        return [(heading, text) for heading, text in rows if text]

    def __str__(self) -> str:
        return "\n".join(f"{heading:<12}{text}" for heading, text in self.rows())

    def _on_a_day(self) -> str:
        """Where the contacts differ from day to day, how a day's compare with the degree."""
        days = [layer.contacts_by_day for layer in self.layers if layer.transmits]
        if not any(layer.transmits and layer.varies for layer in self.layers):
            return ""
        met = 2 * sum(map(np.mean, days)) / self.people
        return (
            f"a person has {met:.2f} contacts, but a rule's degree and neighbours hold all "
            f"{self.mean_degree:.2f} of any day. neighbours_in(layer) gives the day's own"
        )

    def _alone(self) -> str:
        return f" ({self.isolated:,} with no contacts)" if self.isolated else ""

    def _clustering(self) -> str:
        return f"{self.clustering:.3f}" + (" (sampled)" if self.clustering_is_sampled else "")


def _columns(reading: Mapping[str, Any]) -> list[tuple[str, str]]:
    found = {
        "people": " and ".join(reading["columns"]),
        "weights": reading["weight_column"],
        "layers": reading.get("layer_column"),
        "times": reading.get("times"),
    }
    return [(what, where) for what, where in found.items() if where]


def _tallies(reading: Mapping[str, Any]) -> list[str]:
    return [
        f"{counted(reading[key], noun)} {fate}"
        for key, (noun, fate) in _TALLIES.items()
        if reading[key]
    ]


def _how(reading: Mapping[str, Any]) -> list[str]:
    columns = [f"{what} in {where}" for what, where in _columns(reading)]
    return [reading["format"], *columns, *_tallies(reading), *reading["notes"]]


def readings_of(network: Any) -> list[Mapping[str, Any]]:
    """How each of the files behind a graph, a layer or a list of them was read."""
    parts = network if isinstance(network, list | tuple) else [network]
    graphs = chain.from_iterable(each.days if isinstance(each, Layer) else [each] for each in parts)
    found = (graph.graph.get("reading") for graph in graphs if isinstance(graph, nx.Graph))
    ours = {id(each): each for each in found if isinstance(each, Mapping) and "records" in each}
    return list(ours.values())


def sources_of(network: Any) -> list[Any]:
    """The calls that read a network's files, as plain data."""
    calls = [reading["source"] for reading in readings_of(network) if "source" in reading]
    return [call for at, call in enumerate(calls) if call not in calls[:at]]


def describe_network(
    graph: nx.Graph | Layer | Sequence[Layer] | Sequence[nx.Graph] | ContactNetwork,
) -> NetworkSummary:
    """Summarise any networkx graph, ignoring direction, parallel edges and self-loops.

    Layers, or a list of days, are summarised as everyone who ever meets in a layer that
    transmits, and then layer by layer.

    Print the summary for a report.

    Args:
        graph: A graph, a `Layer`, a list of layers or of daily graphs, or a `ContactNetwork`.

    Example:
        >>> import networkx as nx
        >>> describe_network(nx.complete_graph(4)).line()
        '4 people, 6 contacts, mean degree 3.0, clustering 1.000, 1 component'
    """
    readings = readings_of(graph)
    layers: tuple[LayerSummary, ...] = ()
    if isinstance(graph, nx.Graph):
        adjacency = adjacency_matrix(graph)
        names = chain.from_iterable(data for _, data in graph.nodes(data=True))
    else:
        is_days = isinstance(graph, list | tuple) and graph and isinstance(graph[0], nx.Graph)
        network = ContactNetwork.of(Layer(PLAIN_LAYER, graph) if is_days else graph)
        adjacency, names = network.matrix, chain.from_iterable(network.attributes.values())
        layers = _layer_summaries(network.layers) if network.layers else ()
    degrees = np.diff(adjacency.indptr).astype(np.int64)
    spread = degrees if len(degrees) else np.zeros(1)
    components, component_of = connected_components(adjacency, directed=False)
    sampled = bool((degrees**2).sum() > EXACT_PATHS)
    clustering = _sampled_clustering if sampled else _exact_clustering
    return NetworkSummary(
        people=len(degrees),
        contacts=int(degrees.sum()) // 2,
        mean_degree=float(spread.mean()),
        degree_sd=float(spread.std()),
        min_degree=int(spread.min()),
        median_degree=float(np.median(spread)),
        max_degree=int(spread.max()),
        isolated=int((degrees == 0).sum()),
        clustering=clustering(adjacency, degrees) if (degrees > 1).any() else 0.0,
        clustering_is_sampled=sampled,
        components=int(components),
        largest_component=int(np.bincount(component_of, minlength=1).max()),
        attributes=tuple(map(str, dict.fromkeys(names))),
        reading=readings[0] if readings else None,
        other_readings=tuple(readings[1:]),
        layers=layers,
    )


def _layer_summaries(table: LayerTable) -> tuple[LayerSummary, ...]:
    people = len(table.starts) - 1
    graphs, others = np.divmod(table.keys.astype(np.int64), people)
    pairs = np.repeat(np.arange(people), np.diff(table.starts)) * people + others
    sizes = np.bincount(graphs, minlength=len(table.layer_of_graph)) // 2
    uses = np.bincount(list(chain.from_iterable(table.days)))[graphs]
    layer_of = table.layer_of_graph[graphs]
    found = []
    for layer, (name, days) in enumerate(zip(table.names, table.days, strict=True)):
        own = layer_of == layer
        weights = table.weights[own]
        mean = float(np.average(weights, weights=uses[own])) if (weights != 1).any() else None
        counts = len(np.unique(pairs[own])) // 2, tuple(sizes[list(days)].tolist())
        found.append(
            LayerSummary(name, *counts, mean, table.strengths[layer], table.transmits[layer])
        )
    return tuple(found)


def adjacency_matrix(graph: nx.Graph) -> sparse.csr_array:
    """The symmetric 0/1 matrix of contacts, in node order. Much faster than networkx's own."""
    position = {node: number for number, node in enumerate(graph)}
    neighbours = dict(graph.adjacency())
    lists = [neighbours[node] for node in position]
    rows = np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.int64))
    columns = np.fromiter(map(position.__getitem__, chain.from_iterable(lists)), np.int64)
    apart = rows != columns
    matrix = sparse.csr_array(
        (np.ones(apart.sum(), dtype=bool), (rows[apart], columns[apart])), shape=(len(lists),) * 2
    )
    return (matrix + matrix.T if graph.is_directed() else matrix).astype(np.int32)


def _exact_clustering(adjacency: sparse.csr_array, degrees: Any) -> float:
    closed = (adjacency @ adjacency).multiply(adjacency).sum(axis=1)
    return float(np.mean(closed / np.maximum(degrees * (degrees - 1), 1)))


def _sampled_clustering(adjacency: sparse.csr_array, degrees: Any) -> float:
    """Pick a person and two of their contacts, and see whether those two are in contact."""
    rng = np.random.default_rng(0)
    eligible = np.flatnonzero(degrees > 1)
    people = rng.choice(eligible, SAMPLED_TRIPLES)
    first = rng.integers(degrees[people])
    second = (first + rng.integers(1, degrees[people])) % degrees[people]
    ends = (adjacency.indices[adjacency.indptr[people] + place] for place in (first, second))
    return float(adjacency[tuple(ends)].mean()) * len(eligible) / len(degrees)
