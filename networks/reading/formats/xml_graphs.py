"""Read GraphML and GEXF.

networkx's readers expand entities, invent a node for an edge that points nowhere, and refuse
mixed directions and versions that they do not know, so the elements are walked here.
"""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from ..errors import NetworkFileError, NotANetworkError, shown
from ..options import Options
from ..tables.records import Records
from ..tables.values import typed
from .listing import Listing

_TEXT_TYPES = ("string", "liststring", "anyuri")
#: How Gephi drew a node, which says nothing of the person.
_DRAWING = {"r", "g", "b", "x", "y", "size"}


def read_xml(text: str, options: Options) -> Records:
    """Read whichever of the two formats the root element names."""
    options.limits.check("people", text.count("<node "))
    options.limits.check("rows", max(text.count("<edge "), text.count("<") // 10))
    start = text.index("<")
    try:
        root = fromstring(text[start:])
    except DefusedXmlException as error:
        raise NetworkFileError(
            "It declares XML entities, which are never expanded. Remove its <!DOCTYPE ...>."
        ) from error
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, start)
        raise NetworkFileError(
            f"Line {line} is not well-formed XML ({str(error).partition(':')[0]}). The file may "
            "be truncated: export it again."
        ) from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag not in ("graphml", "gexf"):
        raise NotANetworkError(f"It is XML, but its root {shown(root.tag)} is not graphml or gexf.")
    if len(graphs := root.findall("graph")) != 1:
        raise NetworkFileError(f"It holds {len(graphs)} graphs. Export one to a file.")
    if root.find(".//hyperedge") is not None:
        raise NetworkFileError("It has hyperedges. Export it with one edge for each pair.")

    is_gexf = root.tag == "gexf"
    listing = Listing("GEXF" if is_gexf else "GraphML", options)
    read = _gexf_items if is_gexf else _graphml_items
    for node, data in read(root, "node"):
        drawn = _DRAWING if data.keys() >= _DRAWING else ()
        listing.add_node(node.get("id"), {k: v for k, v in data.items() if k not in drawn})
    for edge, data in read(root, "edge"):
        listing.add_edge(edge.get("source"), edge.get("target"), data)
    if is_gexf:
        listing.drop_groups(_gexf_groups(root))
    records = listing.records()

    declared = [*root.iter("key"), *root.iter("attribute")]
    for declaration in declared:
        name = _name(declaration)
        kind = declaration.get("attr.type") or declaration.get("type") or "string"
        if kind.lower() not in _TEXT_TYPES and (values := records.attributes.get(name)):
            converted = zip(values, typed([str(v) for v in values.values()], "."), strict=True)
            cast = bool if kind == "boolean" else lambda value: value
            records.attributes[name] = {k: cast(v) for k, v in converted if v is not None}
    return records


def _name(declaration: Element) -> str:
    return declaration.get("attr.name") or declaration.get("title") or declaration.get("id", "")


def _declared(declarations: list[Element]) -> tuple[dict[Any, str], dict[str, str]]:
    """Attributes' names by id, and their defaults by name."""
    names = {each.get("id"): _name(each) for each in declarations}
    defaults = {_name(each): text for each in declarations if (text := each.findtext("default"))}
    return names, defaults


def _graphml_items(root: Element, tag: str) -> Iterator[tuple[Element, dict[str, str]]]:
    keys = [key for key in root.iter("key") if key.get("for", "all") in (tag, "all")]
    names, defaults = _declared(keys)
    for item in root.iter(tag):
        if item.find("graph") is not None:
            continue  # a group of nodes, not a person
        data = dict(defaults)
        for value in item.findall("data"):
            if len(value) == 0:
                data[names.get(value.get("key"), value.get("key", ""))] = value.text or ""
            elif label := value.findtext(".//NodeLabel"):  # yEd
                data.setdefault("label", label)
        yield item, data


def _gexf_groups(root: Element) -> Iterator[str]:
    """GEXF puts a node in a group by nesting it, by its `pid`, or by a list of its parents."""
    for node in root.iter("node"):
        if node.find("nodes/node") is not None:
            yield node.attrib["id"]
        if "pid" in node.attrib:
            yield node.attrib["pid"]
        yield from (parent.get("for", "") for parent in node.findall("parents/parent"))


def _gexf_items(root: Element, tag: str) -> Iterator[tuple[Element, dict[str, str]]]:
    names, defaults = _declared(root.findall(f"graph/attributes[@class='{tag}']/attribute"))
    own = "label" if tag == "node" else "weight"
    for item in root.iter(tag):
        data = dict(defaults)
        if own in item.attrib:
            data[own] = item.attrib[own]
        for value in item.findall("attvalues/attvalue"):
            key = value.get("for", value.get("id", ""))
            name, text = names.get(key, key), value.get("value", "")
            # A weight that changes over time is listed for each spell: any but 0 is contact.
            if not (name == "weight" and name in data and not text.strip("0.")):
                data[name] = text
        yield item, data
