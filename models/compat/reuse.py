"""A behaviour, disease or scheduler that keeps state in itself, and is given to several models.

Each model must see only what its own run did. The object is not copied, since its owner may read
it or change it during a run. Instead, the attributes that runs have changed are swapped whenever
another model uses it. What cannot be swapped, since something else holds it too, gets a warning.
Reference counts tell which that is. Programs rely on that guess of 0.2.0's, so it is frozen.
"""

import copy
import sys
import warnings
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ...behaviours.parameters import Parameterised
from ...engine.state.snapshots import GENERATORS, can_change, same, snapshot
from ...ownership import is_users

_ABSENT = object()
_EDITS, _NAMES_SET = Parameterised._parameter_edits, Parameterised._names_set
_CURE = "Keep the state of a run in a Memory, or make a new one for each model."


def _holders(attributes: dict[str, Any], name: str) -> int:
    return sys.getrefcount(attributes[name])


_ONE_HOLDER = _holders({"alone": set()}, "alone")


class _Changes:
    """What runs have done to one object."""

    def __init__(self, part: Any) -> None:
        now = vars(part)
        self.models = 0  # that have been given it
        self.names_set = _NAMES_SET[id(part)] = set[str]()
        # Such as a list that collects many runs, or a generator that gives each its own numbers.
        self.shared = {
            name: snapshot(now[name])
            for name in now
            if can_change(type(now[name]))
            and (_holders(now, name) > _ONE_HOLDER or isinstance(now[name], GENERATORS))
        }
        self.left_changed: list[str] = []  # those of them that a run has changed
        self.as_given: dict[str, Any] = {}  # each other attribute that one has, as it was before
        self.latest: dict[str, Any] = {}  # the values of the model that used it last
        self._before: dict[str, Any] = {}
        self._left: dict[str, Any] = {}

    def is_as_left(self, now: dict[str, Any], name: str) -> bool:
        """Whether the owner has let an attribute be since the last run."""
        value = now.get(name, _ABSENT)
        is_same = value is self.latest.get(name, _ABSENT) and same(value, self._left[name])
        return is_same and name not in self.names_set

    def begin(self, now: dict[str, Any], mine: dict[str, Any]) -> list[str]:
        """Put a model's own values into the object. Returns the attributes that were swapped."""
        swapped = []
        for name in self.as_given:
            if self.latest is mine and name not in self.names_set:
                continue
            if self.is_as_left(now, name):
                _put(now, name, mine[name] if name in mine else snapshot(self.as_given[name]))
                swapped.append(name)
                _EDITS[0] += 1
            else:
                self.as_given[name] = snapshot(now.get(name, _ABSENT))
        self.latest = mine
        self.names_set.clear()
        self._before = {name: snapshot(now[name]) for name in now.keys() - self.as_given.keys()}
        return swapped

    def end(self, now: dict[str, Any]) -> None:
        """Note what the model has changed."""
        for name in (now.keys() | self._before.keys()) - self.as_given.keys():
            if not same(now.get(name, _ABSENT), self._before.get(name, _ABSENT)):
                if name not in self.shared:
                    self.as_given[name] = self._before.get(name, _ABSENT)
                elif name not in self.left_changed:
                    self.left_changed.append(name)
        self.latest.update({name: now.get(name, _ABSENT) for name in self.as_given})
        self._left = {name: snapshot(now.get(name, _ABSENT)) for name in self.as_given}
        self.names_set.clear()


_changes_to: dict[int, _Changes] = {}  # by the id of the object, which need not be hashable
_changed_in_class: weakref.WeakKeyDictionary[type, dict[str, Any]] = weakref.WeakKeyDictionary()
_latest: list[Any] = [None]  # tells which model ran last


def _forget(key: int) -> None:
    del _changes_to[key], _NAMES_SET[key]


def _put(attributes: dict[str, Any], name: str, value: Any) -> None:
    if value is _ABSENT:
        attributes.pop(name, None)
    else:
        attributes[name] = value


def _warn(changed: str, consequence: str) -> None:
    warnings.warn(f"An earlier model changed {changed}. {consequence} {_CURE}", stacklevel=1)


def shallow_copy(part: Any) -> Any:
    """A copy that can be given other parameters. It shares no run's state with another model."""
    twin, changes = copy.copy(part), _changes_to.get(id(part))
    if changes and changes.models > 1:
        own = {name: value for name, value in vars(part).items() if name not in changes.shared}
        vars(twin).update(snapshot(own))
    return twin


def as_given(part: Any) -> Any:
    """`part`, or if a run has changed it, a copy of it as its owner gave it."""
    changes = _changes_to.get(id(part))
    if not (changes and changes.as_given):
        return part
    twin = copy.copy(part)
    for name, value in changes.as_given.items():
        if changes.is_as_left(vars(part), name):
            _put(vars(twin), name, snapshot(value))
    return twin


class GivenObjects:
    """The objects that one model was given."""

    def __init__(self, classes: Iterable[type] = ()) -> None:
        self._parts: list[tuple[Any, _Changes, dict[str, Any]]] = []
        self._watched = self._parts  # those that can change without an attribute being set
        self._swapped: list[tuple[Any, _Changes, str]] = []
        self._in_classes: dict[tuple[type, str], Any] = {}
        self._edits, self._is_open, self._token = -1, False, object()
        self._watch_classes(classes)

    def take(self, parts: Iterable[Any]) -> None:
        """Start to use these objects, as their owner gave them."""
        parts = [part for part in {id(p): p for p in parts}.values() if hasattr(part, "__dict__")]
        for part in parts:
            if id(part) not in _changes_to:
                _changes_to[id(part)] = _Changes(part)
                weakref.finalize(part, _forget, id(part))
            changes, mine = _changes_to[id(part)], dict[str, Any]()
            changes.models += 1
            for name in changes.left_changed:
                if not same(vars(part).get(name), changes.shared[name]):
                    _warn(f"{type(part).__name__}'s {name!r}", "This run goes on from there.")
            self._swapped += [(part, changes, name) for name in changes.begin(vars(part), mine)]
            self._parts.append((part, changes, mine))
        self._watch_classes(map(type, parts))

    def __reduce__(self) -> tuple[Any, ...]:
        return GivenObjects, ()  # a copy of a model has objects of its own

    def ids(self) -> set[int]:
        """The `id` of each object."""
        return {id(part) for part, _, _ in self._parts}

    def _watch_classes(self, classes: Iterable[type]) -> None:
        for cls in filter(is_users, {base for kind in set(classes) for base in kind.__mro__}):
            for name, before in _changed_in_class.get(cls, {}).items():
                if not same(getattr(cls, name, None), before):
                    changed = f"{cls.__name__}.{name}, which belongs to the class"
                    _warn(changed, "This run goes on from there.")
            for name, value in vars(cls).items():
                is_state = can_change(type(value)) or isinstance(value, int | float)
                if is_state and name not in ("declared", "_forms") and name[:2] != "__":
                    self._in_classes[cls, name] = snapshot(value)

    def started(self) -> None:
        """Once the model is built. What `prepare` or `start` sets afresh needs no warning."""
        for part, changes, name in self._swapped:
            if name not in changes.names_set:
                _warn(f"{type(part).__name__}'s {name!r}", "This one starts from what you gave.")
        self._swapped = []
        self._settle(everything=True)

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """While the model runs."""
        if self._is_open or not (self._parts or self._in_classes):
            yield
            return
        is_as_left = self._edits == _EDITS[0] and _latest[0] is self._token
        doubtful = self._watched if is_as_left else self._parts
        for part, changes, mine in doubtful:
            changes.begin(vars(part), mine)
        for cls, name in self._in_classes:
            self._in_classes[cls, name] = snapshot(getattr(cls, name, None))
        self._is_open, edits = True, _EDITS[0] if is_as_left else -1
        try:
            yield
        finally:
            self._is_open = False
            self._settle(everything=edits != _EDITS[0])

    def _settle(self, everything: bool) -> None:
        if everything:
            self._watched = [entry for entry in self._parts if _may_change_unseen(entry[0])]
        doubtful = self._parts if everything else self._watched
        for part, changes, _ in doubtful:
            changes.end(vars(part))
        for (cls, name), before in list(self._in_classes.items()):
            if not same(getattr(cls, name, None), before):
                _changed_in_class.setdefault(cls, {}).setdefault(name, before)
                del self._in_classes[cls, name]
        self._edits, _latest[0] = _EDITS[0], self._token


def _may_change_unseen(part: Any) -> bool:
    kinds = map(type, vars(part).values())
    return not isinstance(part, Parameterised) or any(map(can_change, kinds))
