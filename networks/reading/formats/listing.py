"""Gather the nodes and edges that a graph format lists into records."""

import functools
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..decoding import clean
from ..errors import NetworkFileError, counted, shown
from ..options import Column, Options
from ..tables.records import Records
from ..tables.table import Table, build_table
from ..tables.values import Floats, any_number

_WEIGHT_NAMES = ("weight", "value")


class Listing:
    """Nodes and edges by the file's own ids, which `records` checks against each other."""

    def __init__(self, format: str, options: Options) -> None:
        self.format, self.options = format, options
        self.nodes: dict[str, dict[str, Any]] = {}
        self.edges: list[tuple[str, str, Mapping[str, Any]]] = []
        self.notes: list[str] = []
        self._written: dict[str, str] = {}

    def add_node(self, node: object, data: Mapping[str, Any]) -> None:
        if node is None:
            raise NetworkFileError(f"Node {len(self.nodes) + 1:,} of the {self.format} has no id.")
        key = clean(str(node))
        values = {name: clean(v) if isinstance(v, str) else v for name, v in data.items()}
        values = {name: v for name, v in values.items() if v != "" and v == v}  # not NaN
        if key in self.nodes:
            self._check_same_person(key, str(node), values)
        self._written[key] = str(node)
        self.nodes.setdefault(key, {}).update(values)
        self.options.limits.check("people", len(self.nodes))

    def add_edge(self, source: object, target: object, data: Mapping[str, Any]) -> None:
        if source is None or target is None:
            raise NetworkFileError(f"Edge {len(self.edges) + 1:,} lacks its source or its target.")
        self.edges.append((clean(str(source)), clean(str(target)), data))
        self.options.limits.check("rows", len(self.edges))

    def drop_groups(self, groups: Iterable[object]) -> None:
        """A node that holds other nodes is not a person, unless it has edges of its own."""
        nodes = {clean(str(group)) for group in groups} & self.nodes.keys()
        linked = {end for edge in self.edges for end in edge[:2] if end in nodes}
        for node in nodes - linked:
            del self.nodes[node]
        for some, fate in ((nodes - linked, "left out"), (linked, "with edges read as people")):
            if some:
                self.notes.append(f"{counted(len(some), 'group node')} {fate} ({shown(min(some))})")

    def records(self, *, prefer_labels: bool = False) -> Records:
        """With `prefer_labels`, people go by their labels if everyone has a different one."""
        position = {node: number for number, node in enumerate(self.nodes)}
        try:
            ends = np.array([(position[one], position[other]) for one, other, _ in self.edges], int)
        except KeyError as error:
            raise NetworkFileError(
                f"An edge refers to {shown(error.args[0])}, which is not among the nodes."
            ) from None
        labels = self._labels() if prefer_labels else list(self.nodes)
        sources, targets = ends.reshape(-1, 2).T
        records = Records(self.format, labels, sources, targets, notes=self.notes)
        records.measure = self._measure
        for label, data in zip(labels, self.nodes.values(), strict=True):
            for name, value in data.items():
                records.attributes.setdefault(name, {})[label] = value
        if all(str(value) == label for label, value in records.attributes.get("label", {}).items()):
            records.attributes.pop("label", None)

        weight = self.options.weight
        if weight is None or weight is True:
            names = {name.casefold() for name in self._edge_attributes()}
            weight = next((name for name in _WEIGHT_NAMES if name in names), False)
        if weight is not False:
            records.weights, records.weight_column = self._measure(weight), shown(weight)
        elif others := self._edge_attributes():
            self.notes.append(f"not used: {', '.join(map(shown, others[:8]))}")
        if spare := [
            name for name in self._edge_attributes() if name.casefold() != str(weight).casefold()
        ]:
            records.details = functools.partial(self._details, spare)
        return records

    def _check_same_person(self, key: str, written: str, values: Mapping[str, Any]) -> None:
        """Ids that differ only by spaces are one person, as in a table, if nothing else differs."""
        if written == self._written[key]:
            raise NetworkFileError(f"Two nodes have the id {shown(key)}. Give each its own.")
        both = f"ids {shown(self._written[key])} and {shown(written)}"
        if any(self.nodes[key].get(name, value) != value for name, value in values.items()):
            raise NetworkFileError(f"The {both} look the same. Give each node an id of its own.")
        if not self.notes:
            self.notes.append(f"{both} are read as one person")

    def _labels(self) -> list[str]:
        labels = [
            str(data.get("label", data.get("name", node))) for node, data in self.nodes.items()
        ]
        if len(set(labels)) == len(labels):
            return labels
        repeated = Counter(labels).most_common(1)[0][0]
        self.notes.append(f"people go by their ids, since several are labelled {shown(repeated)}")
        return list(self.nodes)

    def _edge_attributes(self) -> list[str]:
        return list(dict.fromkeys(name for _, _, data in self.edges for name in data))

    def _details(self, names: list[str]) -> tuple[Table, list[int]]:
        """Some attributes of the edges as a table. Its last column keeps an edge that has none."""
        rows = [[*(str(data.get(name, "")) for name in names), "-"] for *_, data in self.edges]
        batch = rows, range(1, len(rows) + 1)
        table = build_table([batch], self.options.limits, headings=names, row_word="Edge")
        return table, list(range(len(names)))

    def _measure(self, column: Column) -> Floats:
        names = self._edge_attributes()
        name = next((name for name in names if name.casefold() == str(column).casefold()), None)
        if name is None:
            known = ", ".join(map(shown, names)) or "none"
            raise NetworkFileError(f"Its edges have no attribute {column!r}. They have: {known}.")
        values = np.full(len(self.edges), np.nan)
        for index, (one, other, data) in enumerate(self.edges):
            if (value := data.get(name, "")) != "":
                values[index] = any_number(value.strip()) if isinstance(value, str) else value
                if math.isnan(values[index]) and str(value).lower() not in ("nan", "na"):
                    raise NetworkFileError(
                        f"The edge from {shown(one)} to {shown(other)} has {shown(value)} as its "
                        f"{name}, which is not a number."
                    )
        return values
