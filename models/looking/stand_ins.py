"""Copies that stand in for a user's lists, sets and dictionaries while a hook is tried out.

Only what the hook's code can name is copied, since a model may hold a great deal. The originals are
never touched, so even the order of a set is kept.
"""

import io
import queue
import sysconfig
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from types import FunctionType, MethodType, ModuleType
from typing import Any

import cloudpickle
import mesa
import networkx as nx

from ...engine.state.snapshots import can_change, is_plain_object, snapshot
from ...ownership import is_ours, is_users
from ..compat.uses import function_behind, names_in

_PYTHONS_OWN = sysconfig.get_path("stdlib")
_PLAIN = {bool, int, float, str, type(None)}
_LOOK_UP_ANY_NAME = {"getattr", "vars", "__dict__", "attrgetter"}
_ANY_NAME = "*"
_OF_THE_MODEL_ITSELF = {"rounds", "asked_in_python", "random", "rng"}


class StandIns:
    """Follows the names in some methods from object to object, and replaces what it finds.

    Args:
        methods: The names of the methods that are about to be called.
        watches: Whether to keep an eye on what cannot be replaced, for `changed`.

    Attributes:
        users_names: Those of the names that are in the user's own code.
    """

    def __init__(self, methods: Iterable[str], watches: bool) -> None:
        self.users_names: set[str] = set()
        self._names = {name for method in methods for name in (method, f"_own_{method}")}
        self._new_names: set[str] = set()
        self._watches = watches
        self._holders: list[Any] = []  # objects, classes and modules whose attributes are followed
        self._waiting: list[tuple[str, Any]] = []  # values, each with the name that led to it
        self._seen: dict[Any, Any] = {}
        self._copies: dict[int, Any] = {}
        self._watched: list[tuple[str, Any, bytes | None]] = []
        self._undo = ExitStack()

    def reach(self, *objects: Any) -> None:
        """Protect these objects, and all that the code can come to from them."""
        self._waiting += [("", each) for each in objects]
        while self._waiting or self._new_names:
            while self._waiting:
                self._look_into(*self._waiting.pop())
            names, self._new_names = self._new_names - self._names, set()
            self._names |= names
            if names:
                for holder in self._holders:
                    self._follow(holder, names)

    def watch(self, name: str, *values: Any) -> None:
        """Keep an eye on values that cannot be replaced, and that this name leads to."""
        if self._watches:
            self._watched += [(name, x, _state_of(x)) for x in values if type(x) not in _PLAIN]

    def changed(self) -> Iterator[tuple[str, Any]]:
        """Those that have changed, or that may have and cannot be compared, with their names."""
        for name, value, before in self._watched:
            gives_out_items = isinstance(value, Iterator | queue.Queue)
            if (gives_out_items and not isinstance(value, io.IOBase)) or _state_of(value) != before:
                yield name, value

    def put_back(self) -> None:
        """Undo every replacement, and whatever has been assigned since."""
        self._undo.close()

    def replace(self, holder: Any, name: str) -> None:
        """Put a copy in place of one attribute, or of one entry if the holder is a dictionary."""
        namespace = holder if isinstance(holder, dict) else vars(holder)
        if name not in namespace or not self._is_new((id(namespace), name), namespace):
            return
        value = namespace[name]
        bind = partial(setattr, holder) if isinstance(holder, type) else namespace.__setitem__
        if isinstance(holder, dict | ModuleType):
            self._undo.callback(bind, name, value)
        if (copy := snapshot(value, self._copies, objects=False)) is not value:
            bind(name, copy)
        self._waiting.append((name, value))

    def _is_new(self, key: Any, kept_alive: Any) -> bool:
        is_new = key not in self._seen
        self._seen[key] = kept_alive
        return is_new

    def _look_into(self, name: str, value: Any) -> None:
        if type(value) in _PLAIN or not self._is_new(id(value), value):
            return
        if isinstance(value, MethodType):
            self._waiting += [(name, value.__self__), (name, value.__func__)]
        elif isinstance(value, partial):
            self._waiting.append((name, value.func))
            self.watch(name, *value.args, *value.keywords.values())
        elif isinstance(value, FunctionType):
            self._read(value)
        elif function := function_behind(value):
            self._waiting += [(name, function), (name, getattr(value, "fset", None))]
        elif isinstance(value, type):
            self._waiting.append((name, vars(value).get("__init__") if is_users(value) else None))
            self._add_classes(value)
        elif isinstance(value, ModuleType):
            if _is_users_file(getattr(value, "__file__", None) or "") and not is_ours(value):
                self._add_holder(value)
        elif is_plain_object(value) or isinstance(value, mesa.Agent | mesa.Model):
            self._undo.callback(_restore, value, dict(vars(value)))
            self._add_holder(value)
            self._add_classes(type(value))
        elif isinstance(value, dict | list | tuple | set | frozenset | deque):
            items = [*value, *value.values()] if isinstance(value, dict) else value
            self._waiting += [(name, each) for each in items if type(each) not in _PLAIN]
        elif not can_change(type(value)):
            self.watch(name, value)

    def _add_classes(self, cls: type) -> None:
        for base in cls.__mro__:
            if (is_users(base) or is_ours(base)) and self._is_new((id(base),), base):
                self._add_holder(base)
                if is_users(base):
                    self._undo.callback(_restore, base, dict(vars(base)))

    def _add_holder(self, holder: Any) -> None:
        self._holders.append(holder)
        self._follow(holder, self._names)

    def _follow(self, holder: Any, names: set[str]) -> None:
        if isinstance(holder, type) and is_ours(holder):  # only its code matters
            self._waiting += [(name, vars(holder)[name]) for name in vars(holder).keys() & names]
            return
        found = vars(holder).keys() & names
        if isinstance(holder, type):
            found |= {name for name, member in vars(holder).items() if _is_special(name, member)}
        elif _ANY_NAME in names and not isinstance(holder, ModuleType):
            found |= {name for name in vars(holder) if name[0] != "_"}
        if isinstance(holder, mesa.Model):
            found -= _OF_THE_MODEL_ITSELF
        for name in found - {"declared"}:
            self.replace(holder, name)

    def _read(self, function: FunctionType) -> None:
        names = names_in(function.__code__)
        self._new_names |= names
        if not (is_users(function) and _is_users_file(function.__code__.co_filename)):
            return
        self.users_names |= names
        if names & _LOOK_UP_ANY_NAME:
            self._new_names.add(_ANY_NAME)
        for name in names:
            self.replace(function.__globals__, name)
        for name, cell in zip(
            function.__code__.co_freevars, function.__closure__ or (), strict=True
        ):
            if self._is_new(id(cell), cell):
                with suppress(ValueError):  # it has not been assigned yet
                    value = cell.cell_contents
                    self._undo.callback(setattr, cell, "cell_contents", value)
                    cell.cell_contents = snapshot(value, self._copies, objects=False)
                    self._waiting.append((name, value))
        defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        self.watch(function.__name__, *defaults)


def _is_special(name: str, member: Any) -> bool:
    """Whether it is a method such as `__call__`, which code uses without naming it."""
    return name.startswith("__") and name != "__init__" and isinstance(member, FunctionType)


def _is_users_file(file: str) -> bool:
    return bool(file) and "site-packages" not in file and not file.startswith(_PYTHONS_OWN)


def _restore(holder: Any, before: dict[str, Any]) -> None:
    now = vars(holder)
    if isinstance(holder, type):
        for name in now.keys() - before.keys():
            delattr(holder, name)
        for name, value in before.items():
            if now.get(name, holder) is not value:
                setattr(holder, name, value)
    else:
        for name in now.keys() - before.keys():
            del now[name]
        now.update(before)


def _state_of(value: Any) -> bytes | None:
    """Something that differs once a library's object has changed, or None if there is nothing."""
    if isinstance(value, nx.Graph):  # which keeps its views once they have been read
        value = value.graph, value._node, value._adj
    is_the_models = is_ours(type(value)) or type(value).__module__.startswith("mesa.")
    if is_the_models or isinstance(value, Iterator | mesa.Agent | mesa.Model):
        return None
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception:  # such as a lock
        return None
