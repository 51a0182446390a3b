"""Where a `Memory` of sets, lists, text or other objects keeps its values.

While people act together, whoever reads an entry that can be changed in place works on a copy.
Afterwards everyone's changes to their copies are made to the entry itself.
"""

import copy
from collections import deque
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .snapshots import can_change, is_plain_object, same, snapshot
from .structs import Flags, Positions

_ABSENT = object()


class _Draft(NamedTuple):
    value: Any
    is_copy: bool  # the entry itself, perhaps changed, and not a new value in its place


class ObjectStore:
    """One object for each person. It has the methods of `Store`."""

    def __init__(self, values: NDArray[np.object_]) -> None:
        self.values = values
        self._drafts: dict[tuple[int, int], _Draft] = {}  # by writer and person
        self._reader = -1  # the latest, who has these entries, and these objects by their ids:
        self._lent: list[int] = []
        self._lent_objects: dict[int, tuple[int, dict[str, Any]]] = {}

    def twin(self, copies_entries: bool) -> "ObjectStore":
        """A store with its own copy of the drafts, and if asked of the entries too."""
        twin = ObjectStore(self.values)
        if copies_entries:
            twin.values = np.fromiter(snapshot(list(self.values), objects=False), object)
        twin._drafts = snapshot(self._drafts, objects=False)
        return twin

    def read(self, reader: int, i: int) -> Any:
        """Person `i`'s entry as `reader` sees it."""
        if (reader, i) in self._drafts:
            return self._drafts[reader, i].value
        value = self.values[i]
        if not can_change(type(value)):
            return value
        if reader != self._reader:
            self._take_back()
            self._reader = reader
        if not is_plain_object(value):
            self._drafts[reader, i] = _Draft(snapshot(value, objects=False), is_copy=True)
            self._lent.append(i)
            return self._drafts[reader, i].value
        # It may be compared with `is`, so it is lent itself, with copies of its attributes.
        if id(value) not in self._lent_objects:
            self._lent_objects[id(value)] = i, dict(vars(value))
            vars(value).update(snapshot(vars(value), objects=False))
        return value

    def _take_back(self) -> None:
        """Keep only what the latest reader has changed, as their drafts."""
        for i in self._lent:
            draft = self._drafts[self._reader, i]
            if draft.is_copy and same(draft.value, self.values[i]):
                del self._drafts[self._reader, i]
        for i, before in self._lent_objects.values():
            now = vars(self.values[i])
            if not same(now, before):
                self._drafts.setdefault((self._reader, i), _Draft(copy.copy(self.values[i]), True))
            now.clear()
            now.update(before)
        self._lent, self._lent_objects = [], {}

    def draft(self, writer: int, i: int, value: Any) -> None:
        """Hold back a write. `memory[person] |= news` gives back the copy that it read."""
        is_lent_itself = id(value) in self._lent_objects and value is self.values[i]
        known = self._drafts.get((writer, i))
        if not is_lent_itself and (known is None or known.value is not value):
            self._drafts[writer, i] = _Draft(value, is_copy=False)

    def own_view(self) -> NDArray[np.object_]:
        """Everyone's own entry as they see it."""
        view = self.values.copy()
        for (writer, i), draft in self._drafts.items():
            if writer == i:
                view[i] = draft.value
        return view

    def draft_own(self, writers: Flags, values: Any) -> None:
        """Hold back the writes of many people to their own entries."""
        each = np.empty_like(self.values)
        np.copyto(each, values)
        for i in np.flatnonzero(writers).tolist():
            self.draft(i, i, each[i])

    def commit(self, combine: str | None, ranks: Callable[[], Positions]) -> bool:
        """Make the drafts the entries. Returns whether a conflict had to be settled by rank."""
        self._take_back()
        merger, rank = _Merger(combine), ranks() if self._drafts else ()
        entries: dict[int, list[_Draft]] = {}
        for writer, i in sorted(self._drafts, key=lambda key: rank[key[0]]):
            entries.setdefault(i, []).append(self._drafts[writer, i])
        changed: dict[int, tuple[Any, list[Any]]] = {}  # people may share one object
        for i, drafts in entries.items():
            old, values = self.values[i], [draft.value for draft in drafts]
            if all(draft.is_copy for draft in drafts):
                changed.setdefault(id(old), (old, []))[1].extend(values)
            else:
                self.values[i] = (
                    values[0]
                    if len(values) == 1
                    else merger.join(snapshot(old, objects=False), values)
                )
        for old, values in changed.values():
            merger.change(old, values)
        return merger.conflict

    def discard(self) -> None:
        """Forget the drafts."""
        self._take_back()
        self._drafts = {}


class _Merger:
    """Joins several people's versions of one value, which come in the day's random order."""

    def __init__(self, combine: str | None) -> None:
        self.combine, self.conflict = combine, False

    def join(self, old: Any, versions: Sequence[Any]) -> Any:
        """The value that has everyone's changes. It may be `old`, changed in place."""
        if self.combine and all(isinstance(version, Real) for version in versions):
            base = old if isinstance(old, Real) else 0
            if self.combine != "sum":
                return (max if self.combine == "max" else min)(versions)
            return sum((version - base for version in versions), base)
        if not (versions := [version for version in versions if not same(version, old)]):
            return old
        alike = all(type(version) is type(old) for version in versions)
        if alike and can_change(type(old)) and not (isinstance(old, tuple) or is_plain_object(old)):
            self.change(old, versions)
            return old
        return self._last(versions)

    def change(self, old: Any, versions: Sequence[Any]) -> None:
        """Make everyone's changes to `old` itself."""
        if isinstance(old, set):
            gone = set().union(*(old - version for version in versions))
            old.update(*versions)
            old -= gone
        elif isinstance(old, dict):
            for key in dict.fromkeys(key for version in (old, *versions) for key in version):
                before = old.get(key, _ABSENT)
                found = [version.get(key, _ABSENT) for version in versions]
                found = [value for value in found if not same(value, before)]
                if found and (value := self.join(before, found)) is not _ABSENT:
                    old[key] = value
                elif found:
                    del old[key]
        elif isinstance(old, list | deque):
            self._change_items(old, [list(version) for version in versions])
        elif isinstance(old, tuple):
            for place, item in enumerate(old):
                self.join(item, [version[place] for version in versions])
        elif isinstance(old, np.ndarray | bytearray):
            array, others = np.asarray(old), [np.asarray(version) for version in versions]
            for entry in zip(
                *np.any([other != array for other in others], axis=0).nonzero(), strict=True
            ):
                array[entry] = self.join(array[entry], [other[entry] for other in others])
        elif isinstance(old, np.random.Generator):
            old.bit_generator.state = self._last(versions).bit_generator.state
        elif is_plain_object(old):
            self.change(vars(old), [vars(version) for version in versions])
        else:
            old.__setstate__(self._last(versions).__getstate__())

    def _change_items(self, old: list[Any] | deque[Any], versions: list[list[Any]]) -> None:
        """What people appended is kept, after the one list that was otherwise changed."""
        before = list(old)
        longer = [same(version[: len(before)], before) for version in versions]
        others = [version for version, kept in zip(versions, longer, strict=True) if not kept]
        old.clear()
        if len(others) > 1 and all(len(version) == len(before) for version in others):
            old.extend(map(self.join, before, zip(*others, strict=True)))  # item by item
        else:
            old.extend(self._last(others) if others else before)
        for version, kept in zip(versions, longer, strict=True):
            old.extend(version[len(before) :] if kept else ())

    def _last(self, versions: Sequence[Any]) -> Any:
        counted = isinstance(versions[-1], Real) and not isinstance(versions[-1], bool)
        if len(versions) > 1:
            self.conflict |= counted or not all(same(each, versions[-1]) for each in versions)
        return versions[-1]
