"""How much two people meet today, over all the layers."""

import numpy as np

from ..compiled import formula, keep_apart, kernel, signed
from .rows import Rows, place_of, value_of
from .structs import Flags, Integers, Numbers, NumberTable, Struct

NO_LAYER, EVERY_LAYER = -1, -2


class Layers(Struct):
    """A `LayerTable` for the kernels, with what changes from day to day."""

    in_use: int  # 0 while the network is a plain one, whose contacts all count 1
    links: Rows  # the weight of each key: graph × people + the other person
    names: Numbers  # as a translated hook writes text
    usual: int  # the layer to which a contact is added if none is named
    transmits: Flags
    strengths: Numbers
    first_graph: Integers  # a layer's graphs are those from here up to the next layer's
    layer_of_graph: Integers
    first_day: Integers  # and so are its days in the timetable
    timetable: Integers  # the graph of each day
    todays_graph: Integers
    kept: NumberTable  # [layer, person]: the share of their contacts that they keep today
    load: Numbers  # see `add_load`
    loaded_at: int  # `changes` when the loads were last added up

    # For changes of contacts, once there has been one.
    can_change: int
    changes: int  # rises with each, and with each change of strength
    # The neighbours in `Columns`, each with the number of graphs that hold them. Where there is
    # only one graph, and it transmits, this is `links` itself.
    meetings: Rows
    queue: NumberTable  # a row for each change held back: who made it, then its arguments
    queued: int


@formula
def layer_named(layers: Layers, name: float) -> int:
    """A layer's number, or NO_LAYER."""
    for layer in range(len(layers.names)):
        if layers.names[layer] == name:
            return layer
    return NO_LAYER


@formula
def first_key(layers: Layers, layer: int, day: int) -> int:
    """The key of person 0 in the layer's graph for a day. Any day before the first is as that."""
    start, end = layers.first_day[layer], layers.first_day[layer + 1]
    graph = layers.timetable[start + max(day - 1, 0) % (end - start)]
    return signed(graph * len(layers.links.lengths))


@formula
def todays_key(layers: Layers, layer: int, j: int) -> int:
    """The key of person `j` in the layer's graph for today."""
    return signed(layers.todays_graph[layer] * len(layers.links.lengths) + j)


@formula
def _exponent_in(layers: Layers, layer: int, i: int, j: int) -> float:
    scale = layers.strengths[layer] * layers.kept[layer, i] * layers.kept[layer, j]
    if scale == 0 or not layers.transmits[layer]:
        return 0.0
    return float(scale * max(value_of(layers.links, i, todays_key(layers, layer, j)), 0.0))


@kernel
def exponent(layers: Layers, i: int, j: int) -> float:
    """e: the sum over the layers of strength × weight × the share that each of the two keeps."""
    keep_apart()
    total = 0.0
    for layer in range(len(layers.names)):
        total += _exponent_in(layers, layer, i, j)
    return total


@kernel
def add_load(layers: Layers, j: int) -> None:
    """Count an infectious person for those whom they meet today.

    Since 1 − (1 − p)^e ≤ p·max(e, 1), nobody's chance of infection is above β × their load.
    """
    keep_apart()
    links = layers.links
    for layer in range(len(layers.names)):
        if layers.transmits[layer]:
            first = todays_key(layers, layer, signed(0))
            end = place_of(links, j, first + len(layers.load))
            for k in range(np.uint64(place_of(links, j, first)), np.uint64(end)):
                part = layers.strengths[layer] * links.values[k]
                layers.load[np.uint64(links.keys[k] - first)] += max(part, 1.0)


@formula
def pick_layer(layers: Layers, i: int, j: int, draw: float) -> int:
    """In which layer `j` infected `i`, in proportion to each one's part of the exponent."""
    if len(layers.names) == 1:
        return 0
    left, picked = draw * exponent(layers, i, j), NO_LAYER
    for layer in range(len(layers.names)):
        part = _exponent_in(layers, layer, i, j)
        if part > 0 and left >= 0:
            picked = layer
            left -= part
    return picked
