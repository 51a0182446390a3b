"""Where a `Memory` of numbers or flags keeps its values, and the writes that are held back.

While people act together, a write is a draft that only its writer sees. A person's draft of
their own entry is at their own position, and drafts of other people's follow in a hash table.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..compiled import formula
from .structs import Flags, Integers, Numbers, Positions, Struct

EMPTY = -1
_FIRST_TABLE = 1024


class Store(Struct):
    """One number or flag for each person."""

    numbers: Numbers
    flags: Flags  # in place of `numbers`, for a memory of True and False
    size: int
    keys: Integers  # writer × size + person, for each draft
    drafts: Numbers
    has_drafts: int
    for_others: int  # how many drafts are in the hash table
    was_read: int  # whether anyone has read an entry that is not their own

    @classmethod
    def of(cls, values: NDArray[Any]) -> "Store":
        """A store whose entries are `values` themselves."""
        field = "flags" if values.dtype == bool else "numbers"
        empty = dict.fromkeys(("numbers", "flags", "keys", "drafts"), ())
        return cls(**empty | {field: values}, size=len(values))

    @property
    def values(self) -> NDArray[Any]:
        """Everyone's entries, without the drafts."""
        return self.flags if len(self.flags) else self.numbers

    def twin(self, copies_entries: bool) -> "Store":
        """A store with its own copy of the drafts, and if asked of the entries too."""
        twin = Store(**self.__getstate__())
        if copies_entries:
            twin.numbers, twin.flags = self.numbers.copy(), self.flags.copy()
        kept = slice(None if self.has_drafts else 0)
        twin.keys, twin.drafts = self.keys[kept].copy(), self.drafts[kept].copy()
        return twin

    def read(self, reader: int, i: int) -> Any:
        """Person `i`'s entry as `reader` sees it."""
        if reader != i:
            self.was_read = True
        if self.has_drafts and self.keys[slot := slot_of(self, reader, i)] != EMPTY:
            return (bool if len(self.flags) else float)(self.drafts[slot])
        return self.values.item(i)

    def draft(self, writer: int, i: int, value: float) -> None:
        """Hold back a write."""
        if is_full(self):
            self._grow()
        put_draft(self, slot_of(self, writer, i), writer * self.size + i, value)

    def own_view(self) -> NDArray[Any]:
        """Everyone's own entry as they see it."""
        view = self.values.copy()
        if self.has_drafts:
            own = self.keys[: self.size] != EMPTY
            view[own] = self.drafts[: self.size][own]
        return view

    def draft_own(self, writers: Flags, values: Any) -> None:
        """Hold back the writes of many people to their own entries."""
        self.prepare()
        own = np.flatnonzero(writers)
        self.keys[own], self.has_drafts = own * (self.size + 1), True
        self.drafts[own] = np.broadcast_to(values, self.size)[own]

    def prepare(self) -> None:
        """Make room for drafts."""
        if not len(self.keys):
            self._grow()

    def _grow(self) -> None:
        keys, drafts = self.keys, self.drafts
        length = self.size + max(4 * (len(keys) - self.size), _FIRST_TABLE)
        self.keys, self.drafts, self.for_others = np.full(length, EMPTY), np.zeros(length), 0
        for slot in np.flatnonzero(keys != EMPTY).tolist():
            key = keys.item(slot)
            put_draft(self, slot_of(self, *divmod(key, self.size)), key, drafts[slot])

    def commit(self, combine: str | None, ranks: Callable[[], Positions]) -> bool:
        """Make the drafts the entries. Returns whether a conflict had to be settled by rank."""
        if not self.has_drafts:
            return False
        if not self.for_others:
            self.values[:] = self.own_view()
            return False
        slots = np.flatnonzero(self.keys != EMPTY)
        writers, people = np.divmod(self.keys[slots], self.size)
        order = np.lexsort((ranks()[writers], people))
        people, new = people[order], self.drafts[slots][order]
        old = self.values[people].astype(float)
        if combine not in ("max", "min"):
            changed = (new != old) & ~(np.isnan(new) & np.isnan(old))
            people, new, old = people[changed], new[changed], old[changed]
        entries, firsts, counts = np.unique(people, return_index=True, return_counts=True)
        if not len(entries):
            return False
        last = new[firsts + counts - 1]
        if combine == "sum":
            last = np.where(counts > 1, old[firsts] + np.add.reduceat(new - old, firsts), last)
        elif combine:
            last = (np.maximum if combine == "max" else np.minimum).reduceat(new, firsts)
        self.values[entries] = last
        if combine or len(self.flags) or counts.max() == 1:
            return False
        # Equal writes agree, unless each may have come from the old value, as `+= 1` does.
        return bool(self.was_read or (new != np.repeat(last, counts)).any())

    def discard(self) -> None:
        """Forget the drafts."""
        if self.has_drafts:
            self.keys[: None if self.for_others else self.size] = EMPTY
        self.has_drafts = self.for_others = self.was_read = 0


store_at = Store.finder()


@formula
def slot_of(store: Store, writer: int, i: int) -> int:
    """Where a writer's draft of person `i`'s entry is, or would go."""
    if writer == i:
        return i
    key, mask = writer * store.size + i, len(store.keys) - store.size - 1
    slot = ((writer * 0x9E3779B1 + i * 0x85EBCA6B) >> 4) & mask
    while store.keys[store.size + slot] != key and store.keys[store.size + slot] != EMPTY:
        slot = (slot + 1) & mask
    return store.size + slot


@formula
def is_full(store: Store) -> bool:
    """Whether the hash table must grow before it takes another draft."""
    return 2 * store.for_others >= len(store.keys) - store.size


@formula
def put_draft(store: Store, slot: int, key: int, value: float) -> None:
    """Write a draft at the slot that `slot_of` gave."""
    store.for_others += (slot >= store.size) & (store.keys[slot] == EMPTY)
    store.keys[slot], store.drafts[slot], store.has_drafts = key, value, 1
