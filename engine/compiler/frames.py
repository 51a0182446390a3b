"""Filling a translated hook's frame from one model, and keeping it up to date."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..kernels.turns import Frame
from ..state.stores import Store
from .translator.outside import ALWAYS, Reading, Scope, code_of, encode
from .translator.translation import Translation
from .translator.values import NONE, Someone, State

_LISTS_AT_ONCE = 4_000_000  # items


class Binding:
    """A translation, with the values that it reads in one model."""

    def __init__(self, translation: Translation, scope: Scope) -> None:
        self.translation, self.scope = translation, scope
        self.needs = needs = translation.needs
        self.population = population = scope.names["model"].population
        self.memories = [
            key.store(population) for key in needs.written if not isinstance(key, Reading)
        ]
        self._tables = {
            key: Store.of(np.zeros(population.size))
            for key in needs.stores
            if isinstance(key, Reading)
        }
        stores = [self._tables.get(key) or key.store(population) for key in needs.stores]
        self.frame = Frame(stores=[store.address for store in stores], heap=())
        # Whose attribute was set. These are stores, so that a write that is undone leaves no mark.
        self._marks = {key: self._tables.pop(key.marks()) for key in needs.written_kinds}

        guards = [reading for reading in needs.guards if not reading.root]
        self._expected = [needs.guards[reading] for reading in guards]
        self._by_row = [reading for reading in (*needs.guards, *self._tables) if reading.root]
        self._triggers = sorted({reading.trigger for reading in self._by_row} - {ALWAYS})
        parts = [each.path for each in guards], [each.path for each in needs.values], self._triggers
        self._probe = code_of(", ".join(f"[{', '.join(paths)}]" for paths in parts))
        self._names = needs.constants | scope.names
        self._values: list[Any] | None = None
        self._triggered: dict[str, Any] = {}
        self._rows: dict[Reading, list[Any]] = {}
        self.changes = 0  # rises whenever `refresh` finds a new value

    @property
    def cost(self) -> int:
        """About how many values `refresh` reads."""
        rows = (len(self.scope.rows_of(each.root)) for each in self._by_row if each.trigger != "0")
        return len(self._expected) + sum(rows)

    def refresh(self) -> bool:
        """Read everything again. Returns False if the translation no longer holds."""
        try:
            guards, values, triggers = eval(self._probe, self._names)
        except (AttributeError, LookupError, TypeError, ValueError):  # something is not there
            guards, values, triggers = self._read_one_by_one()
        try:
            if guards != self._expected or (values != self._values and not self._load(values)):
                return False
            if not self._by_row:
                return True
            before, self._triggered = (
                self._triggered,
                dict(zip(self._triggers, triggers, strict=True)),
            )
            due = {
                ALWAYS,
                *(path for path, now in self._triggered.items() if before.get(path, self) != now),
            }
            return all(self._load_rows(each) for each in self._by_row if each.trigger in due)
        except (TypeError, ValueError):  # an array, say, where a number was
            return False

    def _read_one_by_one(self) -> list[list[Any]]:
        guards = [reading for reading in self.needs.guards if not reading.root]
        parts = guards, self.needs.values, map(Reading, self._triggers)
        return [[self.scope.read(each, self.needs.constants)[0] for each in part] for part in parts]

    def _load(self, values: list[Any]) -> bool:
        numbers: list[float] = []
        heap: list[float] = []
        for (reading, allowed), value in zip(self.needs.values.items(), values, strict=True):
            is_list = reading in self.needs.lists
            items = value if is_list else [value]
            kinds = self.scope.kinds_of(items)
            if kinds is None or not kinds <= allowed:
                return False
            encoded = encode(items, kinds).tolist()
            numbers += [len(heap)] if is_list else encoded
            heap += [len(items), *encoded] if is_list else []
        frame = self.frame
        frame.values, frame.free = np.array(numbers), len(heap)
        if "heap" in self.translation.text:
            rows = self.population.columns.degree, self.population.columns.layers.links.lengths
            longest = max(len(heap), *(int(lengths.max(initial=0)) for lengths in rows))
            frame.room = room = 256 + 2 * longest
            frame.heap = np.empty(len(heap) + max(min(room * room, _LISTS_AT_ONCE), 8 * room))
            frame.heap[: len(heap)] = heap
        self._values = values
        self.changes += 1
        return True

    def _load_rows(self, reading: Reading) -> bool:
        values = self.scope.read(reading, self.needs.constants)
        if reading not in self._tables:
            return values.count(self.needs.guards[reading]) == len(values)
        if values == self._rows.get(reading):
            return True
        kinds = self.scope.kinds_of(values)
        if kinds is None or not kinds <= self.needs.stores[reading]:
            return False
        numbers = self._tables[reading].numbers
        everyone = reading.root in ("person", "node")
        numbers[slice(None) if everyone else self.scope.members] = encode(values, kinds)
        self._rows[reading] = values
        self.changes += 1
        return True

    def write_back(self) -> None:
        """Give people the attributes that the translated hook has set."""
        for reading, table in self._marks.items():
            numbers, name = self._tables[reading].numbers, reading.path.removeprefix("person.")
            people = self.population.people
            marked = np.flatnonzero(table.numbers)
            table.numbers[:] = 0
            decode, rows = self._decoder(self.needs.written_kinds[reading]), self._rows[reading]
            for i, number in zip(marked.tolist(), numbers[marked].tolist(), strict=True):
                rows[i] = None if number == NONE else decode(number)
                setattr(people[i], name, rows[i])

    def _decoder(self, kinds: frozenset[Any]) -> Callable[[float], Any]:
        """From a float to the kind of value that the hook wrote."""
        if Someone in kinds:
            return lambda number: self.population.people[int(number)]
        if kinds >= {int, float}:  # as from max(0, x)
            return lambda number: int(number) if number.is_integer() else number
        if State in kinds:
            return lambda number: self.scope.public.health(int(number))
        return bool if bool in kinds else int if int in kinds else float
