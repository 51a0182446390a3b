"""Layers: the kinds of contact that make up a network, each with its own weights and days."""

import hashlib
import math
import warnings
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, compress
from numbers import Real
from operator import itemgetter
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ..spelling import did_you_mean

MOST_DAYS = 3660
PLAIN_LAYER = "contacts"


@dataclass(eq=False, repr=False)
class Layer:
    """One kind of contact, such as those at home. Give a model a list of them as its `network`.

    A model takes a copy. To change a running model, set `model.layers[name].strength`.

    Args:
        name: What behaviours and tables call the layer.
        graph: A networkx graph, or a list with one for each day, which starts on day 1 and repeats.
        weight: The edge attribute that says how much a contact counts. Without it, each counts 1.
        strength: Multiplies every weight. At 0 nobody is infected in the layer.
        transmits: False for a layer that carries only news.

    Example:
        >>> import networkx as nx
        >>> from epichoice.models import OutbreakModel
        >>> home = Layer("home", nx.path_graph(50), strength=2)
        >>> online = Layer("online", nx.star_graph(49), transmits=False)
        >>> person = OutbreakModel(network=[home, online]).person(0)
        >>> person.degree, len(person.neighbours_in("online"))
        (1, 49)
    """

    name: str
    graph: nx.Graph | Sequence[nx.Graph]
    weight: str | None = None
    strength: float = 1
    transmits: bool = True

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in self.__dataclass_fields__:
            fields = ", ".join(self.__dataclass_fields__)
            raise AttributeError(f"A layer has no {name!r}. It has: {fields}.")
        if name == "name" and not (isinstance(value, str) and value):
            raise TypeError(f'A layer\'s name comes first, as in Layer("home", graph): {value!r}.')
        if name == "graph":
            _check_graph(self.name, value)
        elif name == "strength":
            checked_amount(value, f"The strength of {self.name!r}")
        elif name == "weight" and not isinstance(value, str | None):
            raise TypeError(
                f'weight names an edge attribute, such as "minutes", and is not {value!r}. To '
                "multiply every contact, give strength=..."
            )
        elif name == "transmits" and not isinstance(value, bool | np.bool_):
            raise TypeError(f"transmits must be True or False, not {value!r}.")
        super().__setattr__(name, value)

    @property
    def days(self) -> Sequence[nx.Graph]:
        """The graph of each day, until they repeat."""
        return [self.graph] if isinstance(self.graph, nx.Graph) else self.graph

    def __repr__(self) -> str:
        days = f", {len(self.days)} days" if len(self.days) > 1 else ""
        return f"<Layer {self.name!r}, strength {self.strength:g}{days}>"


def _check_graph(name: str, graph: Any) -> None:
    days = graph if isinstance(graph, list | tuple) and graph else [graph]
    for day in days:
        if not isinstance(day, nx.Graph):
            raise TypeError(
                f"Layer {name!r} needs a networkx graph, or a list with one for each day, not "
                f"{day!r:.60}. Read a file with read_network(path) or read_days(path)."
            )
    if len(days) > MOST_DAYS:
        raise ValueError(f"Layer {name!r} has {len(days):,} days, and the most is {MOST_DAYS:,}.")


def checked_amount(value: Any, what: str) -> float:
    """A weight or a strength as a float, or an error that starts with `what`."""
    if isinstance(value, Real | np.bool_) and 0 <= float(value) < math.inf:
        return float(value)
    raise ValueError(f"{what} must be a finite number, 0 or more, not {value!r}.")


def unknown_layer(name: Any, names: Iterable[str]) -> str:
    """The message for a layer that is not among `names`."""
    known = list(names)
    advice = did_you_mean(name, known, otherwise=f"It has: {', '.join(map(repr, known))}.")
    return f"The network has no layer named {name!r}. {advice}"


@dataclass(frozen=True, eq=False)
class LayerTable:
    """The layers of a network as arrays. Each distinct graph of a layer is stored once.

    Person `i` meets person `j` in graph `g` if `g × people + j` is among
    `keys[starts[i]:starts[i + 1]]`, which are in rising order. `weights` goes with `keys`.
    """

    names: tuple[str, ...]
    strengths: tuple[float, ...]
    transmits: tuple[bool, ...]
    days: tuple[tuple[int, ...], ...]
    """For each layer, the number of each day's graph. A layer's numbers follow one another."""
    starts: NDArray[np.uint32]
    keys: NDArray[np.uint32]
    weights: NDArray[np.float64]

    @property
    def layer_of_graph(self) -> NDArray[np.int64]:
        """The layer to which each graph belongs."""
        return np.repeat(np.arange(len(self.days)), [len(set(days)) for days in self.days])

    def meetings(self) -> csr_array:
        """For each two people, the number of graphs that transmit and in which they meet."""
        people = len(self.starts) - 1
        graphs, others = np.divmod(self.keys, np.uint32(people))
        counted = np.array(self.transmits, np.int32)[self.layer_of_graph][graphs]
        parts = counted, others.astype(np.int32), self.starts.astype(np.int32)
        matrix = csr_array(parts, shape=(people, people)).T.tocsr()  # which sorts each row
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix

    def digest(self) -> bytes:
        """Bytes that change with anything in the table."""
        digest = hashlib.sha256(repr((self.names, self.strengths, self.transmits)).encode())
        digest.update(repr(self.days).encode())
        for part, kind in ((self.starts, "<u4"), (self.keys, "<u4"), (self.weights, "<f8")):
            digest.update(part.astype(kind).tobytes())
        return digest.digest()


def people_of(layers: Sequence[Layer]) -> dict[Hashable, dict[str, Any]]:
    """Everyone in any layer, with their attributes from all of them."""
    people: dict[Hashable, dict[str, Any]] = {}
    labels: dict[str, set[Hashable]] = {}
    differing = set()
    for layer in layers:
        if layer.name in labels:
            raise ValueError(f"Two layers are named {layer.name!r}. Give each its own name.")
        graphs = {id(graph): graph for graph in layer.days}.values()
        labels[layer.name] = set().union(*graphs)
        for label, found in chain.from_iterable(graph.nodes(data=True) for graph in graphs):
            known = people.setdefault(label, {})
            for name, value in found.items():
                first = known.setdefault(name, value)
                if first is not value and repr(first) != repr(value):
                    differing.add(name)
    _check_overlap(people, {name: found for name, found in labels.items() if found})
    for name in differing:
        warnings.warn(
            f"Someone's {name!r} differs between layers or days. A person has one value, so the "
            "first is used.",
            stacklevel=1,
        )
    return people


def _check_overlap(people: Mapping[Hashable, Any], labels: Mapping[str, set[Hashable]]) -> None:
    """Refuse layers that seem to label the same people in two ways."""
    if len(set(map(type, people))) > 1:
        twins = [label for label in people if not isinstance(label, str) and str(label) in people]
        if twins:
            label = twins[0]
            first, second = (
                next(name for name in labels if each in labels[name])
                for each in (label, str(label))
            )
            raise ValueError(
                f"Layer {first!r} has the label {label!r} and layer {second!r} has {str(label)!r}, "
                "which would be two people. Labels from files are text, so use "
                "nx.relabel_nodes(graph, str)."
            )
    apart = list(labels)[1:]
    joined = set().union(*list(labels.values())[:1])
    while linked := [name for name in apart if not joined.isdisjoint(labels[name])]:
        joined.update(*(labels[name] for name in linked))
        apart = [name for name in apart if name not in linked]
    if apart:
        first, second = next(iter(labels)), apart[0]
        one, other = (min(map(repr, labels[name])) for name in (first, second))
        raise ValueError(
            f"Layers {first!r} and {second!r} have no label in common ({one} against {other}). "
            "Give a person the same label in each. If they are different people, add them all "
            "to one of the graphs as nodes."
        )


def tabulate(layers: Sequence[Layer], index: Mapping[Hashable, int]) -> LayerTable:
    """The layers as arrays, for people in the positions that `index` gives."""
    size, days = len(index), []
    stored: list[tuple[NDArray[Any], ...]] = []
    for layer in layers:
        by_id: dict[int, int] = {}
        by_content: dict[bytes, int] = {}
        for graph in layer.days:
            if id(graph) not in by_id:
                found = _contacts(layer, graph, index)
                content = _digest(*found) if len(layer.days) > 1 else b""
                by_id[id(graph)] = by_content.setdefault(content, len(stored))
                if by_id[id(graph)] == len(stored):
                    stored.append(found)
        days.append(tuple(by_id[id(graph)] for graph in layer.days))
    if len(stored) * size >= 2**32:
        raise ValueError(f"{len(stored):,} graphs of {size:,} people are too many. Use fewer days.")
    one, other, weights = map(np.concatenate, zip(*stored, strict=True))
    graphs = np.repeat(np.arange(len(stored)) * size, [len(each[0]) for each in stored])
    places = np.concatenate([one, other]), np.concatenate([graphs + other, graphs + one])
    matrix = csr_array((np.tile(weights, 2), places), shape=(size, len(stored) * size))
    matrix.sort_indices()  # the kernels search each row, and SciPy 1.13.0 leaves it unsorted
    return LayerTable(
        tuple(layer.name for layer in layers),
        tuple(float(layer.strength) for layer in layers),
        tuple(bool(layer.transmits) for layer in layers),
        tuple(days),
        matrix.indptr.astype(np.uint32),
        matrix.indices.astype(np.uint32),
        matrix.data,
    )


def _contacts(
    layer: Layer, graph: nx.Graph, index: Mapping[Hashable, int]
) -> tuple[NDArray[Any], ...]:
    """Each contact once: the earlier of the two people, the later, and its weight."""
    if graph.is_directed() or graph.is_multigraph():
        graph = _simplified(layer, graph)
    rows = list(map(itemgetter(1), graph.adjacency()))
    counts = np.fromiter(map(len, rows), np.int64, len(rows))
    people = np.repeat(np.fromiter(map(index.__getitem__, graph), np.int64, len(rows)), counts)
    others = np.fromiter(map(index.__getitem__, chain.from_iterable(rows)), np.int64, len(people))
    is_first = people < others
    weights = np.ones(is_first.sum())
    if layer.weight is not None and len(weights):
        data = compress(chain.from_iterable([row.values() for row in rows]), is_first.tobytes())
        try:
            weights = np.asarray(array("d", map(itemgetter(layer.weight), data)))
        except (KeyError, TypeError):
            weights *= np.nan
        if not (weights.min() >= 0 and weights.max() < math.inf):  # find the first that is at fault
            usual = {"records": 1} if "reading" in graph.graph else {}  # a reader leaves out a 1
            found = [_weight(layer, a, b, usual | graph[a][b]) for a in graph for b in graph[a]]
            weights = np.array(found)[is_first]
    return people[is_first], others[is_first], weights


def _digest(people: NDArray[Any], others: NDArray[Any], weights: NDArray[Any]) -> bytes:
    order = np.argsort((people << 32) + others)
    return b"".join(hashlib.sha256(part[order].data).digest() for part in (people, others, weights))


def _weight(layer: Layer, a: Hashable, b: Hashable, data: Mapping[str, Any]) -> float:
    if layer.weight is None or a == b:
        return 1.0
    contact = f"In layer {layer.name!r}, the contact of {a!r} and {b!r}"
    if layer.weight not in data:
        has = f"It has: {', '.join(map(repr, data))}." if data else "Give every contact a weight."
        raise ValueError(f"{contact} has no {layer.weight!r}. {has}")
    return checked_amount(data[layer.weight], f"{contact} has a weight that")


def _simplified(layer: Layer, graph: nx.Graph) -> nx.Graph:
    """A graph with one contact for each pair. The weights of parallel edges add up."""
    totals: dict[tuple[Hashable, Hashable], float] = {}
    for a, b, data in graph.edges(data=True):
        totals[a, b] = totals.get((a, b), 0) + _weight(layer, a, b, data)
    simple = nx.Graph()
    for (a, b), total in totals.items():
        if layer.weight is not None and totals.get((b, a), total) != total:
            raise ValueError(
                f"In layer {layer.name!r}, {a!r} and {b!r} have another weight in each direction, "
                "but a contact has no direction. Give an undirected graph."
            )
        simple.add_edges_from([(a, b, {layer.weight: total})])
    return simple
