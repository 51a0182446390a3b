"""One model's own contacts: the network that it was given, and what has changed since."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..networks.attributes import Attributes
from ..networks.contacts import ContactNetwork
from ..networks.layers import PLAIN_LAYER, LayerTable, unknown_layer
from .compiler.translator.values import text_code
from .contact_history import ContactHistory
from .kernels.rewiring import change_contacts
from .state.columns import Columns
from .state.layers import EVERY_LAYER, NO_LAYER, first_key
from .state.rows import ABSENT, Rows
from .state.structs import Numbers, NumberTable, Positions

_NOTHING = np.empty(0)


class Contacts:
    """Fills `columns.layers`. It borrows the network's arrays, and copies them before a change.

    Attributes:
        given: The network at the start. The labels and attributes never change.
        asked: The layer that `avoidance` is being asked about.
    """

    def __init__(self, given: ContactNetwork, columns: Columns) -> None:
        self.given, self.columns, self.layers = given, columns, columns.layers
        nothing = Rows.borrowing(np.zeros(1, np.uint32), np.zeros(0, np.uint32), _NOTHING)
        self._table = table = given.layers or LayerTable(
            (PLAIN_LAYER,), (1.0,), (True,), ((0,),), nothing.starts, nothing.keys, _NOTHING
        )
        self.names, self.asked = table.names, table.names[0]
        self.transmitting = [name for k, name in enumerate(self.names) if table.transmits[k]]
        only = self.names if len(self.names) == 1 else self.transmitting
        layers, count = self.layers, len(self.names)
        layers.usual = self.names.index(only[0]) if len(only) == 1 else NO_LAYER
        layers.names = np.array([text_code(name) for name in self.names])
        layers.transmits, layers.strengths = np.array(table.transmits), np.array(table.strengths)
        layers.layer_of_graph = table.layer_of_graph
        layers.first_graph = np.searchsorted(table.layer_of_graph, np.arange(count + 1))
        layers.first_day = np.cumsum([0, *map(len, table.days)])
        layers.timetable = np.concatenate(table.days)
        layers.todays_graph = layers.first_graph[:-1].copy()
        layers.links = layers.meetings = nothing
        layers.kept, layers.load, layers.queue = np.ones((count, 0)), _NOTHING, np.empty((0, 5))
        self._now, self._now_after = given, 0
        self.history, self._anyone_gave_up = ContactHistory(given, layers), False
        if given.layers:
            self.use_layers()

    @cached_property
    def _counts_edits(self) -> bool:
        return set(map(type, self.given.attributes.values())) <= {Attributes}

    @property
    def attribute_edits(self) -> object:
        """A value that is another one whenever a node attribute may have changed."""
        return Attributes.edits[0] if self._counts_edits else object()

    def use_layers(self) -> None:
        """Have the kernels read the layers. A plain network does without, for as long as it can."""
        layers, given = self.layers, self.given
        if layers.in_use:
            return
        if table := given.layers:
            layers.links = Rows.borrowing(table.starts, table.keys, table.weights)
        else:
            weights = np.ones(len(given.contacts))
            layers.links = Rows.borrowing(given.starts, given.contacts, weights)
        layers.kept, layers.in_use = np.ones((len(self.names), len(given))), True
        layers.load, layers.loaded_at = np.zeros(len(given)), -1

    def number_of(self, name: str) -> int:
        """A layer's place among the others."""
        if not isinstance(name, str) or name not in self.names:
            raise ValueError(unknown_layer(name, self.names))
        return self.names.index(name)

    def to_change(self, name: str | None, adding: bool) -> int:
        """The layer that a change of contact is meant for."""
        if name is not None:
            return self.number_of(name)
        if self.layers.usual == NO_LAYER and adding:
            raise ValueError(
                "The network has several layers, so say in which one they meet: "
                f"add_contact(other, {' or '.join(map(repr, self.names))})."
            )
        return EVERY_LAYER if self.layers.usual == NO_LAYER else self.layers.usual

    def begin_day(self, day: int) -> None:
        """Turn to each layer's graph for this day, on which nobody has yet given up a contact."""
        if self.layers.in_use:
            self.layers.kept[:], self._anyone_gave_up = 1, False
            self.layers.todays_graph[:] = [days[(day - 1) % len(days)] for days in self._table.days]
        if day == 1:
            self.note(0)

    def note(self, day: int) -> None:
        """Put the contacts as they are now into the history."""
        self.history.note(day, self._anyone_gave_up)

    def set_strength(self, layer: int, strength: float) -> None:
        """Multiply the weights of a layer by this from now on."""
        self.use_layers()
        self.layers.strengths[layer] = strength
        self.layers.changes += 1
        self.history.strength_changes += 1

    def give_up(self, layer: str, shares: Numbers) -> None:
        """Have each person give up this share of their remaining contacts in a layer today."""
        self.use_layers()
        self.layers.kept[self.number_of(layer)] *= 1 - shares
        self._anyone_gave_up = True

    def met(self, layer: int, i: int, day: int) -> tuple[Positions, Numbers]:
        """The positions of those whom person `i` meets in a layer on a day, and the weights."""
        self.use_layers()
        links, first = self.layers.links, first_key(self.layers, layer, day)
        start = int(links.starts[i])
        row = links.keys[start : start + links.lengths[i]]
        places = slice(*(start + row.searchsorted([first, first + len(self.given)])))
        return links.keys[places] - np.uint32(first), links.values[places]

    def hold(self, actor: int, layer: int, i: int, j: int, weight: float) -> None:
        """Keep a change for `make_changes`."""
        layers = self.layers
        if layers.queued == len(layers.queue):
            layers.queue = np.resize(layers.queue, (4 * layers.queued + len(self.given), 5))
        layers.queue[layers.queued] = actor, layer, i, j, weight
        layers.queued += 1

    def take_held(self) -> NumberTable:
        """The changes that were held back, of which the queue is then empty."""
        held, self.layers.queued = self.layers.queue[: self.layers.queued].copy(), 0
        return held

    def make_changes(self, changes: NumberTable) -> bool:
        """Make these changes in their order. Returns whether the columns have new arrays."""
        layers, columns, moved = self.layers, self.columns, False
        if not layers.can_change:
            self.use_layers()
            given, layers.can_change, moved = self.given, True, True
            layers.meetings = layers.links
            if self._table.days != ((0,),) or not self.transmitting:
                counts = self._table.meetings().data
                layers.meetings = Rows.borrowing(given.starts, given.contacts, counts)
            self._make_room()
        while len(changes := changes[change_contacts(columns, changes, _NOTHING) :]):
            self._make_room()
            moved = True
        return moved

    def _make_room(self) -> None:
        layers, columns = self.layers, self.columns
        for rows in {layers.links, layers.meetings}:  # enough for any one change
            rows.spread_out(4 * (int(rows.lengths.max()) + len(layers.layer_of_graph)))
        rows = layers.meetings
        columns.starts, columns.contacts, columns.degree = rows.starts, rows.keys, rows.lengths

    def now(self) -> ContactNetwork:
        """A snapshot of the network with every change so far."""
        layers = self.layers
        if self._now_after != layers.changes:
            strengths, network = tuple(layers.strengths.tolist()), self.given
            if layers.can_change:
                starts, contacts, _ = layers.meetings.packed()
                network = replace(network, starts=starts, contacts=contacts)
            starts, keys, weights = layers.links.packed()
            if network.layers or strengths != (1,) or (weights != 1).any():
                table = replace(self._table, starts=starts, keys=keys, weights=weights)
                network = replace(network, layers=replace(table, strengths=strengths))
            self._now, self._now_after = network, layers.changes
        return self._now


def moves_collide(held: NumberTable, people: int) -> bool:
    """Whether two people who each both drop and add a contact have chosen the same pair."""
    actor, layer, i, j = held[:, :4].astype(np.int64).T
    adds = held[:, 4] != ABSENT
    does = np.zeros((2, people), bool)
    does[adds * 1, actor] = True
    pairs = (layer * people + np.minimum(i, j)) * people + np.maximum(i, j)
    keys = np.sort((2 * pairs + adds)[does[0, actor] & does[1, actor]])
    return bool((keys[1:] == keys[:-1]).any())
