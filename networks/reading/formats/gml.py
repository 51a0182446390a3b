"""Read GML. networkx's reader refuses repeated edges and labels, which published files have."""

import html
import re
from collections.abc import Iterator
from typing import Any

from ..errors import NetworkFileError, shown
from ..options import Options
from ..tables.records import Records
from ..tables.values import typed
from .listing import Listing

_TOKEN = re.compile(r'"[^"]*"|#.*|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&#?\w{1,10};")
_OPENING = re.compile(
    r'(?:\s*+(?:#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\w.]++))){0,50}+\s*+graph\s*+\[',
    re.IGNORECASE,
)


def is_gml(text: str) -> bool:
    return bool(_OPENING.match(text[:20_000]))


def read_gml(text: str, options: Options) -> Records:
    """People go by their labels if those tell them apart, and otherwise by their ids."""
    listing = Listing("GML", options)
    quoted: set[str] = set()
    for kind, raw in _blocks(text):
        data: dict[str, Any] = {key: _unquoted(value) for key, value in raw.items()}
        if kind == "node":
            quoted.update(key for key, value in raw.items() if value.startswith('"'))
            listing.add_node(data.pop("id", None), data)
        else:
            listing.add_edge(data.pop("source", None), data.pop("target", None), data)
    groups = [node for node, data in listing.nodes.items() if data.get("isGroup") == "1"]  # yEd
    listing.drop_groups(groups)
    records = listing.records(prefer_labels=True)
    for name in records.attributes.keys() - quoted:
        values = records.attributes[name]
        converted = zip(values, typed(list(values.values()), "."), strict=True)
        records.attributes[name] = {label: v for label, v in converted if v is not None}
    return records


def _unquoted(token: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))


def _blocks(text: str) -> Iterator[tuple[str, dict[str, str]]]:
    """The plain values of each node and edge. Nested blocks, such as graphics, are passed over."""
    path: list[str] = []
    values: dict[str, str] = {}
    key, graphs = None, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token.startswith("#"):
            continue
        if key is None and token == "]" and path:
            if path in (["graph", "node"], ["graph", "edge"]):
                yield path[1], values
            path.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is not None and token == "[":
            path.append(key.lower())
            graphs += path == ["graph"]
            values = {} if len(path) <= 2 else values
            key = None
        elif key is not None and token not in ("]", '"'):
            if len(path) == 2:
                values[key] = token
            key = None
        else:
            line = text.count("\n", 0, match.start()) + 1
            raise NetworkFileError(
                f"Line {line}: {shown(token)} is out of place in GML. Look for a missing quote "
                "or bracket, unless the file is truncated."
            )
    if path:
        raise NetworkFileError(f"It ends inside a GML {shown(path[-1])}, so it is truncated.")
    if graphs > 1:
        raise NetworkFileError(f"It holds {graphs} graphs. Export one to a file.")
