"""A contact network as arrays: the form that models run on."""

import hashlib
from array import array
from collections import deque
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain
from os import PathLike
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from .attributes import Attributes
from .generators import generate_edges
from .layers import Layer, LayerTable, people_of, tabulate
from .small_town import TOWN, town


@dataclass(frozen=True, eq=False, repr=False)
class ContactNetwork:
    """A snapshot of who meets whom, which any number of models can share.

    Person `i` has the label `labels[i]` and the neighbours `contacts[starts[i]:starts[i + 1]]`,
    in rising order: everyone whom they meet on any day in a layer that transmits. Contacts have
    no direction, and none repeats or is with oneself.

    Attributes:
        labels: Each person's label.
        starts: Where each person's neighbours start in `contacts`, and then where the last end.
        contacts: The positions of everyone's neighbours, person after person.
        attributes: The node attributes of those people who have any, by position.
        layers: The layers, with their weights and days. None for a plain graph.

    Example:
        >>> import networkx as nx
        >>> ContactNetwork.of(nx.path_graph(3)).neighbours(1)
        [0, 2]
    """

    labels: Sequence[Hashable]
    starts: NDArray[np.uint32]
    contacts: NDArray[np.uint32]
    attributes: Mapping[int, Mapping[str, Any]]
    layers: LayerTable | None = None

    @classmethod
    def of(cls, network: Any) -> "ContactNetwork":
        """Take a snapshot of a graph, a `Layer` or a list of layers.

        A snapshot that is given is returned as it is.
        """
        if isinstance(network, ContactNetwork):
            return network
        if isinstance(network, nx.Graph):
            return cls.from_graph(network)
        layers = network if isinstance(network, list | tuple) and network else [network]
        for layer in layers:
            if not isinstance(layer, Layer):
                hint = ""
                if isinstance(layer, PathLike):
                    hint = " Read a file with read_network(path)."
                elif isinstance(layer, nx.Graph):
                    hint = ' For days, write Layer("name", graphs).'
                raise TypeError(
                    "network must be a networkx graph, a name or a list of layers, not a "
                    f"{type(network).__name__}.{hint}"
                )
        if not (people := people_of(layers)):
            raise ValueError("The network is empty. Give a graph with at least one person.")
        table = tabulate(layers, {label: i for i, label in enumerate(people)})
        attributes = {i: Attributes(found) for i, found in enumerate(people.values()) if found}
        met = table.meetings()
        starts, contacts = met.indptr.astype(np.uint32), met.indices.astype(np.uint32)
        return cls(tuple(people), starts, contacts, attributes, table)

    @classmethod
    def from_graph(cls, graph: nx.Graph) -> "ContactNetwork":
        """Take a snapshot of any networkx graph, leaving the graph as it is.

        Its direction, weights, repeats and self-loops are ignored.
        """
        if len(graph) == 0:
            raise ValueError("The network is empty. Give a graph with at least one person.")
        labels, rows = zip(*graph.adjacency(), strict=True)
        starts = np.cumsum([0, *map(len, rows)])
        if labels == tuple(range(len(labels))) and set(map(type, labels)) == {int}:
            ends: list[int] = []
            deque(map(ends.extend, rows), maxlen=0)
            contacts = np.asarray(array("I", ends)).view(np.int32)  # the quickest way, by half
        else:
            index = {label: i for i, label in enumerate(labels)}
            contacts = np.fromiter(
                map(index.__getitem__, chain.from_iterable(rows)), np.int32, starts[-1]
            )
        matrix = csr_array(
            (np.ones(len(contacts), bool), contacts, starts.astype(np.int32)),
            shape=(len(labels), len(labels)),
        )
        if graph.is_directed():
            matrix = matrix + matrix.T
        data = dict(graph.nodes(data=True))
        attributes = {i: Attributes(data[label]) for i, label in enumerate(labels) if data[label]}
        return cls._from_matrix(labels, matrix, attributes)

    @classmethod
    def generate(cls, name: str, people: int, mean_degree: float, seed: int) -> "ContactNetwork":
        """The network that the generator `name` gives. The latest few are kept for reuse.

        `name` is one of `GENERATORS`, or "town".
        """
        return _generate(name, people, mean_degree, seed)

    @classmethod
    def _from_matrix(
        cls,
        labels: Sequence[Hashable],
        symmetric: csr_array,
        attributes: Mapping[int, Mapping[str, Any]],
    ) -> "ContactNetwork":
        # Transposing sorts each row, so a run does not depend on the order edges were added in.
        matrix = symmetric.T.tocsr()
        if (loops := np.flatnonzero(matrix.diagonal())).size:
            matrix[loops, loops] = False
            matrix.eliminate_zeros()
        starts, contacts = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
        return cls(labels, starts, contacts, attributes)

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        return f"<ContactNetwork of {len(self)} people and {len(self.contacts) // 2} contacts>"

    @cached_property
    def index(self) -> dict[Hashable, int]:
        """Each label's position."""
        return {label: i for i, label in enumerate(self.labels)}

    @cached_property
    def degree(self) -> NDArray[np.int32]:
        """Each person's number of contacts."""
        return np.diff(self.starts).astype(np.int32)

    @property
    def mean_degree(self) -> float:
        """The mean number of contacts."""
        return len(self.contacts) / len(self)

    @cached_property
    def matrix(self) -> csr_array:
        """The adjacency matrix."""
        parts = (np.ones(len(self.contacts)), self.contacts.astype(np.int32), self.starts)
        return csr_array(parts, shape=(len(self), len(self)))

    def neighbours(self, i: int) -> list[int]:
        """The positions in `labels` of the neighbours of the person at `i`, in rising order."""
        found: list[int] = self.contacts[self.starts[i] : self.starts[i + 1]].tolist()
        return found

    def fingerprint(self) -> str:
        """A digest that changes with the people, their order, contacts, layers or attributes.

        It is SHA-256, as hexadecimal text.
        """
        digest = hashlib.sha256(self.starts.astype("<u4").tobytes())
        digest.update(self.contacts.astype("<u4").tobytes())
        attributes = {i: sorted(map(repr, found.items())) for i, found in self.attributes.items()}
        digest.update(repr((list(self.labels), attributes)).encode())
        digest.update(self.layers.digest() if self.layers else b"")
        return digest.hexdigest()


@lru_cache(maxsize=4)
def _generate(name: str, people: int, mean_degree: float, seed: int) -> ContactNetwork:
    if name == TOWN:
        return replace(ContactNetwork.of(town(people, mean_degree, seed)), labels=range(people))
    edges = generate_edges(name, people, mean_degree, seed)
    half = csr_array((np.ones(len(edges), bool), tuple(edges.T)), shape=(people, people))
    return ContactNetwork._from_matrix(range(people), half + half.T, {})
