"""Who could have met whom on each recent day, for tracing."""

from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..networks.contacts import ContactNetwork
from .state.layers import Layers
from .state.rows import places_in
from .state.structs import Flags, Integers, Numbers, Positions

MOST_DAYS = 60


class Links(NamedTuple):
    """Everyone's keys, as in `Layers.links`. Without `weights`, each is 1."""

    starts: Positions
    ends: Positions
    keys: Positions
    weights: Numbers | None

    def of(self, people: Integers) -> tuple[Integers, Positions]:
        """Each link of these people that has any weight: whose it is, and its key."""
        lengths = (self.ends[people] - self.starts[people]).astype(np.int32)
        owners, places = np.repeat(people, lengths), places_in(self.starts[people], lengths)
        counted = slice(None) if self.weights is None else self.weights[places] > 0
        return owners[counted], self.keys[places][counted]


class Day(NamedTuple):
    """The contacts of one day.

    Attributes:
        links: None if contacts had changed, and no copy was kept.
        changes: How many changes of contact there had been.
        graphs: The day's graph of each layer that was open.
        attended: For each layer, a bit for each person who kept any contacts, or None for all.
    """

    links: Links | None
    changes: int
    graphs: tuple[int, ...]
    attended: NDArray[np.uint8] | None = None


class ContactHistory:
    """The contacts as they were when each day's infections began. Day 0 stands for all before it.

    Attributes:
        strength_changes: How many of `layers.changes` were only of a layer's strength.
    """

    def __init__(self, given: ContactNetwork, layers: Layers) -> None:
        self._layers, self._size = layers, len(given)
        self.strength_changes = self._days_copied = 0
        if table := given.layers:
            self._given = Links(table.starts[:-1], table.starts[1:], table.keys, table.weights)
        else:
            self._given = Links(given.starts[:-1], given.starts[1:], given.contacts, None)
        self._plain_day = Day(self._given, 0, (0,))
        self._days: dict[int, Day] = {}
        self._copy: tuple[int, Links] = -1, self._given  # with `_changes` at the time

    @property
    def _changes(self) -> int:
        return self._layers.changes - self.strength_changes

    def keep_copies(self, days: int) -> None:
        """Keep changed contacts for this many days. Copies are dear, so at first none is kept."""
        before, self._days_copied = self._days_copied, days
        if days > before:
            for day, found in self._days.items():
                if found.links is None and found.changes == self._changes:
                    self._days[day] = found._replace(links=self._links())

    def note(self, day: int, anyone_gave_up: bool) -> None:
        """Keep the contacts as they are now for this day."""
        layers, days = self._layers, self._days
        days.pop(day - MOST_DAYS - 1, None)
        if not layers.in_use:
            days[day] = self._plain_day
            return
        is_open = layers.transmits & (layers.strengths > 0)
        attended = np.packbits(layers.kept > 0) if anyone_gave_up else None
        graphs = tuple(layers.todays_graph[is_open].tolist())
        days[day] = Day(self._links(), self._changes, graphs, attended)
        too_old = day - self._days_copied
        if too_old in days and days[too_old].links is not self._given:
            days[too_old] = days[too_old]._replace(links=None)

    def _links(self) -> Links | None:
        layers, rows = self._layers, self._layers.links
        if not layers.can_change:
            return self._given
        if not self._days_copied:
            return None
        if self._copy[0] != self._changes:
            starts, used = rows.starts[:-1].copy(), slice(rows.used)
            weights = rows.values[used].copy() if rows.varies else None
            links = Links(
                starts, starts + rows.lengths.astype(np.uint32), rows.keys[used].copy(), weights
            )
            self._copy = self._changes, links
        return self._copy[1]

    def _between(self, first: int, last: int) -> list[Day]:
        """The record of each of these days on which infection could spread."""
        return [self._days[day] for day in range(max(first, 0), last + 1) if day in self._days]

    def has_gaps(self, first: int, last: int) -> bool:
        """Whether the contacts of any of these days are not known."""
        return any(day.links is None for day in self._between(first, last))

    def met(self, people: Integers, first: int, last: int) -> Integers:
        """A row for each of `people` with each person they could have met on any of these days."""
        pairs = [np.empty(0, np.int64)]
        for _, alike in groupby(self._between(first, last), lambda day: id(day.links)):
            days = list(alike)
            if links := days[0].links:
                owners, keys = links.of(people)
                graphs, others = np.divmod(keys.astype(np.int64), self._size)
                could_meet = self._could_meet(days, graphs, owners, others)
                pairs.append((owners * self._size + others)[could_meet])
        return np.column_stack(np.divmod(np.unique(np.concatenate(pairs)), self._size))

    def _could_meet(
        self, days: list[Day], graphs: Integers, owners: Integers, others: Integers
    ) -> Flags:
        """For each link, whether on any of the days its graph was open and both were there."""
        layer_of_graph, found = self._layers.layer_of_graph, np.zeros(len(graphs), bool)
        rows = layer_of_graph[graphs] * self._size
        of_owners, of_others = rows + owners, rows + others
        for day in days:
            is_open = np.zeros(len(layer_of_graph), bool)
            is_open[list(day.graphs)] = True
            met = is_open[graphs]
            if day.attended is not None:
                attended = np.unpackbits(day.attended).view(bool)
                met &= attended[of_owners] & attended[of_others]
            found |= met
        return found
