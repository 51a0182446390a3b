"""Read node-link JSON. networkx's reader invents a node for an edge that points nowhere."""

import json
import re

from ..errors import NetworkFileError, NotANetworkError
from ..options import Options
from ..tables.delimited import JSON_PREAMBLE
from ..tables.records import Records
from .listing import Listing

_OPENING = re.compile(r'\s*(\{\s*"[^"]*"\s*:|\[\s*[\[{])')


def is_json(text: str) -> bool:
    return bool(_OPENING.match(text[:1000])) and not JSON_PREAMBLE.match(text)


def read_node_link(text: str, options: Options) -> Records:
    """People go by their ids. Without ids, as in D3, edges count the nodes from 0."""
    options.limits.check("rows", text.count("{"))
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise NotANetworkError(
            f"It is not well-formed JSON ({error}). The file may be truncated: export it again."
        ) from None
    lists = document if isinstance(document, dict) else {}
    nodes, edges = lists.get("nodes"), lists.get("edges", lists.get("links"))
    if not (isinstance(nodes, list) and isinstance(edges, list)):
        raise NotANetworkError(
            'It is JSON, but has no lists of "nodes" and of "edges" or "links". Write it with '
            "networkx.node_link_data, or use an edge list (CSV)."
        )
    if not all(isinstance(item, dict) for item in nodes + edges):
        raise NetworkFileError('Each node and edge in JSON must be an object, such as {"id": 1}.')

    listing = Listing("node-link JSON", options)
    has_ids = any("id" in node for node in nodes)
    for position, node in enumerate(nodes):
        key = node.pop("id", None) if has_ids else position
        listing.add_node(key, {k: v for k, v in node.items() if isinstance(v, str | int | float)})
    for edge in edges:
        data = {k: str(v) for k, v in edge.items() if v is not None}
        listing.add_edge(data.pop("source", None), data.pop("target", None), data)
    return listing.records(prefer_labels=not has_ids)
