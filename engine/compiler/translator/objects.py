"""Attributes and items of objects, looked up as Python looks them up."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import FunctionType, MethodType, ModuleType, NoneType
from typing import Any

import mesa

from ...members import Cell, Computed, Misnomer, Replaceable
from . import sequences, vocabulary
from .arithmetic import equal
from .outside import ALWAYS, Outside, Reading, dotted
from .values import (
    MISSING,
    NUMBERS,
    NUMPY,
    Missing,
    ObjectReference,
    Record,
    Routine,
    Scalar,
    Someone,
    State,
    Unsupported,
    Value,
    literal,
    of,
    test,
    whole,
)
from .writer import Slot

_ABSENT, _SET = object(), vars(object)["__setattr__"]
_NEVER = "0"  # a trigger for what cannot change


class Objects(Outside):
    """`inline(function, *arguments)` translates a call, and `ask(person, hook)` a stack."""

    inline: Callable[..., Value]
    ask: Callable[..., Value]

    def attribute(self, owner: Value, name: str, after: type | None = None) -> Value:
        """`owner.name`, or `super(after, owner).name`. A scalar may be `Missing`."""
        if sequences.lists_in(owner) and name in sequences.METHODS:
            sequences.check_can_change(owner)
            return Routine(partial(sequences.METHODS[name], self.out, owner))
        if isinstance(owner, Record):
            if name in (fields := getattr(owner.cls, "_fields", ())):
                return owner.items[fields.index(name)]
            return self._bind(self._member(owner.cls, name, after), owner, owner.cls)
        if isinstance(owner, Scalar):
            return self._of_person(self.out.only(owner, of(Someone)), name, after)
        if not isinstance(owner, ObjectReference):
            raise Unsupported
        sample, public = owner.sample, self.scope.public
        if sample is public.health and name in sample.__members__:
            return Scalar(repr(float(sample[name])), of(State), len(sample))
        if isinstance(sample, type | ModuleType):
            return self.observe(Reading(dotted(owner.path, name)))
        if isinstance(sample, public.population):
            self.guard(self.reading(f"{owner.path} is model.population", owner))
            if (
                name not in vocabulary.POPULATION
                or sample is not self.scope.names["model"].population
            ):
                raise Unsupported
            return vocabulary.POPULATION[name](self)
        if type(sample) in (dict, public.layers) and name == "get":
            return Routine(partial(self._get, owner))
        return self._of_instance(owner, owner, name, after)

    def _person(self, who: Scalar) -> ObjectReference:
        return ObjectReference("person", self.scope.rows["person"][0], "person", who)

    def _of_person(self, who: Scalar, name: str, after: type | None) -> Value:
        person = self._person(who)
        if name in ("model", "population"):
            return self.observe(Reading("model.population" if name == "population" else "model"))
        if name == "index":
            return whole(who.index)
        if name in ("pos", "unique_id"):
            return self.observe(Reading(f"person.{name}", "person", _NEVER), who)
        return self._of_instance(person, who, name, after)

    def _of_instance(
        self, thing: ObjectReference, owner: Value, name: str, after: type | None
    ) -> Value:
        cls, path = type(thing.sample), dotted(thing.path, name)
        is_dynamic = hasattr(cls, "__getattr__") and not issubclass(cls, mesa.Model)
        if is_dynamic or isinstance(cls.__getattribute__, FunctionType):
            raise Unsupported("belongs to an object that looks up its attributes in its own way")
        member = _find(cls, name, after)
        if type(member) is self.scope.public.memory:
            return ObjectReference(self.constant(self._member(cls, name, after)), member)
        is_models = isinstance(member, Computed) and issubclass(cls, mesa.Model)
        if not hasattr(type(member), "__get__") or isinstance(member, type) or is_models:
            if after:
                return self.observe(Reading(self._class_path(cls, name, after)))
            trigger = ALWAYS
            if thing.path == thing.root != "person":  # a behaviour, which counts its edits
                trigger = f"{self.constant(cls)}._parameter_edits[0]"
                self._member(cls, name, after)
            return self.observe(self.reading(path, thing, trigger), thing.who)
        self._member(cls, name, after)
        if isinstance(member, Replaceable):
            if self.guard(Reading(f"{self.constant(name)} in model.population.overridden")):
                raise Unsupported("has been replaced on some people")
        elif not (after or hasattr(member, "__set__")) and self._is_shadowed(thing, name, member):
            return self.observe(self.reading(path, thing), thing.who)
        if isinstance(owner, Scalar) and isinstance(member, Computed) and member.column:
            return vocabulary.column(self, owner, member.column)
        if isinstance(owner, Scalar) and member is self.scope.public.person.get(name):
            if isinstance(member, Cell):
                return vocabulary.column(self, owner, member.column)
            if name == "_ask":
                return Routine(partial(self.ask, owner))
            if name in vocabulary.PERSON:
                return vocabulary.PERSON[name](self, owner)
            if name == "behaviours":
                raise Unsupported
        return self._bind(member, owner, cls)

    def _is_shadowed(self, thing: ObjectReference, name: str, member: Any) -> bool:
        """Whether the object itself has something in place of its class's method."""
        if not type(thing.sample).__dictoffset__:
            return False
        path, trigger = f"{self.constant(name)} in {thing.path}.__dict__", ALWAYS
        if thing.path == "person" and isinstance(member, FunctionType):
            # Asking for a person's `__dict__` would slow every later use of their attributes.
            path = f"getattr(person.{name}, '__func__', None) is not {self.constant(member)}"
            trigger = _NEVER if member is self.scope.public.person.get(name) else ALWAYS
        elif thing.path == thing.root != "person":
            trigger = f"{self.constant(type(thing.sample))}._parameter_edits[0]"
        return bool(self.guard(self.reading(path, thing, trigger)))

    def _class_path(self, cls: type, name: str, after: type | None) -> str:
        start = self.constant(cls)
        return dotted(f"super({self.constant(after)}, {start})" if after else start, name)

    def _member(self, cls: type, name: str, after: type | None) -> Any:
        """What a class has under a name, which must stay as it is."""
        if after:
            self.guard(Reading(self._class_path(cls, name, after)))
        else:
            self.guard(Reading(f"getattr({self.constant(cls)}, {self.constant(name)}, None)"))
        return _find(cls, name, after)

    def _bind(self, member: Any, owner: Value, cls: type) -> Value:
        if isinstance(member, property | Computed):
            return self.inline(member.fget, owner)
        if isinstance(member, staticmethod):
            return Routine(partial(self.inline, member.__func__))
        if isinstance(member, classmethod):
            return Routine(
                partial(self.inline, member.__func__, ObjectReference(self.constant(cls), cls))
            )
        if not isinstance(member, FunctionType | Replaceable):
            raise Unsupported
        function = member.__wrapped__ if isinstance(member, Replaceable) else member
        return Routine(partial(self.inline, function, owner))

    def unbind(self, method: ObjectReference) -> Routine:
        """A bound method that is kept in an attribute or a constant."""
        assert isinstance(method.sample, MethodType)
        function = self.guard(self.reading(f"{method.path}.__func__", method))
        owner = self.observe(self.reading(f"{method.path}.__self__", method), method.who)
        return Routine(partial(self.inline, function, owner))

    def set_attribute(self, owner: Value, name: str, value: Value) -> None:
        """`owner.name = value`, for a number that is kept on a person."""
        if not isinstance(owner, Scalar):
            raise Unsupported(
                "sets an attribute of something other than a person. A Memory would compile"
            )
        who = self.out.only(owner, of(Someone))
        cls = type(self._person(who).sample)
        member = self._member(cls, name, None)
        if isinstance(member, property) and member is self.scope.public.person.get(name):
            raise self.out.hand_back()
        if isinstance(member, property):
            self.inline(member.fset, who, value)
            return
        if isinstance(member, Computed) and not self._is_shadowed(self._person(who), name, member):
            raise Unsupported("hides an attribute that the person already has")
        reading = Reading(dotted("person", name), "person")
        before = self.scope.kinds_of(self.scope.read(reading, {}))
        number = self.out.only(value, NUMBERS | {NoneType, Someone})
        written = self.needs.written_kinds.get(reading, of()) | number.kinds
        sorts = written - {NoneType, NUMPY}  # which Python must get back as they were
        is_own = name not in ("model", "population", "index", "pos", "unique_id")
        is_plain = not hasattr(type(member), "__set__") and _find(cls, "__setattr__", None) is _SET
        if (
            not (is_own and is_plain)
            or before is None
            or (len(sorts) > 1 and sorts != {int, float})
        ):
            raise Unsupported
        self.needs.written.add(reading)
        self.needs.written_kinds[reading] = written
        for key, code in ((reading, number.number), (reading.marks(), "1.0")):
            store, _ = self.store(key, before | number.kinds, who)
            arguments = f"turns, {store}, {store}.numbers, int64(-1), {who.index}, {code}"
            self.out.hand_back_if(f"not keep({arguments})")

    def get_attribute(self, owner: Value, name: Value, default: Value | None = None, /) -> Value:
        """`getattr(owner, name, default)`."""
        return self._or_else(self.attribute(owner, self._known(name)), default)

    def has_attribute(self, owner: Value, name: Value, /) -> Scalar:
        """`hasattr(owner, name)`."""
        return _exists(self.attribute(owner, self._known(name)))

    def _known(self, name: Value) -> str:
        if not isinstance(text := getattr(name, "literal", None), str):
            raise Unsupported
        return text

    def _or_else(self, value: Value, default: Value | None) -> Value:
        if not isinstance(value, Scalar) or Missing not in value.kinds:
            return value
        if default is None or value.kinds == {Missing}:
            return default or self.out.present(value)
        either = Slot(self.out)
        either.put(default)
        with self.out.block(f"if {_exists(value).code}"):
            either.put(Scalar(value.code, value.kinds - {Missing}))
        return either.get()

    def item(self, owner: Value, key: Value) -> Value:
        """`owner[key]`."""
        if not isinstance(owner, ObjectReference):
            return sequences.get_item(self.out, owner, key)
        if self._is_memory(owner):
            return vocabulary.recall(self, owner, key)
        is_own = owner.sample is self.scope.names["model"].population.layers and not owner.root
        if is_own and isinstance(key, Scalar) and not key.path and key.kinds != {type(key.literal)}:
            self.guard(Reading(f"{owner.path} is model.population.layers"))
            return vocabulary.layer_by_name(self, key)
        return self._or_else(self._look_up(owner, key), None)

    def set_item(self, owner: Value, key: Value, value: Value) -> None:
        """`owner[key] = value`."""
        if isinstance(owner, ObjectReference) and self._is_memory(owner):
            vocabulary.remember(self, owner, key, value)
        else:
            sequences.set_item(self.out, owner, key, value)

    def contains(self, owner: Value, key: Value) -> Scalar:
        """`key in owner`."""
        if isinstance(owner, ObjectReference):
            return _exists(self._look_up(owner, key))
        return sequences.contains(self.out, owner, key)

    def _is_memory(self, thing: ObjectReference) -> bool:
        return type(thing.sample) is self.scope.public.memory

    def _get(self, table: ObjectReference, key: Value, default: Value = literal(None), /) -> Value:  # noqa: B008
        return self._or_else(self._look_up(table, key), default)

    def _look_up(self, table: ObjectReference, key: Value) -> Value:
        """A dictionary's value, which may be `Missing`."""
        if type(table.sample) not in (dict, self.scope.public.layers) or not isinstance(
            key, Scalar
        ):
            raise Unsupported
        if key.path or key.kinds == {type(key.literal)}:
            path = key.path or self.constant(key.literal)
            is_node = table.path == table.root == "node"
            trigger = f"(model.population.contacts.attribute_edits, {path})" if is_node else ALWAYS
            return self.observe(self.reading(f"{table.path}[{path}]", table, trigger), table.who)
        if table.root:
            raise Unsupported
        keys, values = (
            self.sequence(Reading(f"{table.path}.{part}()"), None, getattr(table.sample, part)())
            for part in ("keys", "values")
        )
        found = Slot(self.out)
        found.put(Scalar(repr(MISSING), of(Missing)))
        with (
            suppress(sequences.Empty),
            sequences.each(self.out, sequences.FUNCTIONS[zip](self.out, keys, values)) as row,
        ):
            assert isinstance(row, Record)
            with self.out.block(f"if {equal(key, row.items[0]).code}"):
                found.put(row.items[1])
        return found.get()


def _find(cls: type, name: str, after: type | None) -> Any:
    classes = cls.__mro__[cls.__mro__.index(after) + 1 :] if after else cls.__mro__
    found = next((vars(base)[name] for base in classes if name in vars(base)), _ABSENT)
    return _ABSENT if isinstance(found, Misnomer) else found


def _exists(value: Value) -> Scalar:
    if not isinstance(value, Scalar) or Missing not in value.kinds:
        return literal(True)
    return literal(False) if value.kinds == {Missing} else test(f"{value.code} != {MISSING!r}")
