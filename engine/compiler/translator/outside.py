"""What a hook reads from outside itself: parameters, constants, attributes and functions.

Each is known by its path, a Python expression such as `model.disease.vaccine_efficacy`. Numbers
are read again before each pass, and handed to the translated function. Anything that shaped the
translation is a guard, and when a guard changes the hook is translated again.
"""

import keyword
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType, NoneType
from typing import Any, NamedTuple

import numpy as np

from ...state.structs import Numbers
from .values import (
    EXACT,
    MISSING,
    NONE,
    NUMPY,
    Items,
    Missing,
    ObjectReference,
    Record,
    Scalar,
    Someone,
    State,
    Unsupported,
    Value,
    of,
    text_code,
)
from .writer import Writer

ALWAYS = "always"
_KINDS: dict[type, frozenset[Any]] = {
    **{kind: of(kind) for kind in (bool, int, float, str, NoneType, Missing)},
    np.bool_: of(bool, NUMPY),
    np.int64: of(int, NUMPY),
    np.float64: of(float, NUMPY),
    np.str_: of(str),
}
_BY_IDENTITY = (type, ModuleType, FunctionType, BuiltinFunctionType)
_ABSENT = Missing()


class PublicClasses(NamedTuple):
    """The public classes, which the engine cannot import."""

    person: Mapping[str, Any]  # its members at import. One that was replaced is a user's code
    population: type
    layers: type
    memory: type
    health: Any


class Reading(NamedTuple):
    """A path. One with a `root` is read for each person, whenever its `trigger` has changed."""

    path: str
    root: str = ""
    trigger: str = ALWAYS

    def marks(self) -> "Reading":
        """The key of the store that says whose attribute has been set."""
        return self._replace(trigger="marks")


@dataclass
class Scope:
    """The objects of one model from which paths start."""

    public: PublicClasses
    names: dict[str, Any]  # `model`, and each behaviour that everyone shares: `b0`, `b1`, ...
    rows: dict[str, Sequence[Any]]  # `person`, and each behaviour that people do not share
    members: Any  # the positions of those who have these behaviours

    @cached_property
    def _nodes(self) -> list[Mapping[str, Any]]:
        network, empty = self.names["model"].population.contacts.given, dict[str, Any]()
        return [network.attributes.get(i, empty) for i in range(len(network))]

    def rows_of(self, root: str) -> Sequence[Any]:
        """What a root stands for, person by person."""
        return self._nodes if root == "node" else self.rows[root]

    def read(self, reading: Reading, constants: dict[str, Any]) -> list[Any]:
        """A path's values: one, or one for each row of its root."""
        names = constants | self.names
        if reading.root:
            names["rows"] = self.rows_of(reading.root)
            try:
                return list(eval(code_of(f"[{reading.path} for {reading.root} in rows]"), names))
            except (AttributeError, LookupError):
                return [_read(reading.path, names | {reading.root: row}) for row in names["rows"]]
        return [_read(reading.path, names)]

    def kinds_of(self, values: Sequence[Any]) -> frozenset[Any] | None:
        """The kinds of these values, or None unless they are all scalars."""
        kinds: frozenset[Any] = frozenset()
        for cls in set(map(type, values)):
            if cls in _KINDS or cls is self.public.health:
                kinds |= _KINDS.get(cls, of(State))
            elif cls is type(self.rows["person"][0]):
                people = self.rows["person"]
                found = (value for value in values if type(value) is cls)
                if any(person.population.people is not people for person in found):
                    return None
                kinds |= {Someone}
            else:
                return None
        if int in kinds and any(type(x) in (int, np.int64) and abs(x) >= EXACT for x in values):
            return None
        return kinds


def encode(values: Sequence[Any], kinds: frozenset[Any]) -> Numbers:
    """Scalars as floats."""
    if kinds & {str, NoneType, Missing, Someone}:
        values = [_as_float(value) for value in values]
    return np.array(values, dtype=float)


def _as_float(value: Any) -> Any:
    if isinstance(value, str):
        return text_code(value)
    return (
        NONE if value is None else MISSING if value is _ABSENT else getattr(value, "index", value)
    )


@lru_cache(maxsize=4096)
def code_of(expression: str) -> CodeType:
    """Paths are made of names from the hook's source. No text from a user's data is in them."""
    return compile(expression, "<path>", "eval")


def _read(path: str, names: dict[str, Any]) -> Any:
    try:
        return eval(code_of(path), names)
    except (AttributeError, LookupError, ValueError):
        return _ABSENT


@dataclass
class Needs:
    """All that a translation reads from outside, in the order of its frame."""

    constants: dict[str, Any] = field(default_factory=dict)  # objects that paths start from
    guards: dict[Reading, Any] = field(default_factory=dict)
    values: dict[Reading, frozenset[Any]] = field(default_factory=dict)  # with their kinds
    lists: set[Reading] = field(default_factory=set)  # those values that are lists of such kinds
    stores: dict[Any, frozenset[Any]] = field(default_factory=dict)  # memories, and readings
    written: set[Any] = field(default_factory=set)  # those stores that it writes to
    of_others: set[Any] = field(default_factory=set)  # and those in which it uses others' entries
    written_kinds: dict[Reading, frozenset[Any]] = field(default_factory=dict)
    reads_care: bool = False  # anyone's latest protection or precautions
    reads_neighbours: bool = False


class Outside:
    """Turns paths into values, and notes what the translation then depends on."""

    def __init__(self, out: Writer, scope: Scope) -> None:
        self.out, self.scope, self.needs = out, scope, Needs()
        self.me = Scalar("me", of(Someone), position="i")

    def constant(self, value: Any) -> str:
        """A path that always gives this object."""
        constants = self.needs.constants
        name = next((name for name in constants if constants[name] is value), f"k{len(constants)}")
        constants[name] = value
        return name

    def reading(
        self, path: str, owner: ObjectReference | None = None, trigger: str = ALWAYS
    ) -> Reading:
        """The reading of a path that starts from `owner`."""
        return Reading(path, owner.root, trigger) if owner and owner.root else Reading(path)

    def guard(self, reading: Reading) -> Any:
        """The one value of a path, which the translation takes for granted."""
        first, *others = self.scope.read(reading, self.needs.constants)
        if any(other is not first and other != first for other in others):
            raise Unsupported("is not the same sort of thing for everyone")
        self.needs.guards[reading] = first
        return first

    def observe(self, reading: Reading, who: Scalar | None = None) -> Value:
        """What a path gives. A scalar may be `Missing`."""
        path, values = reading.path, self.scope.read(reading, self.needs.constants)
        if (kinds := self.scope.kinds_of(values)) is not None:
            if not reading.root:
                return self._value(reading, kinds)
            assert who
            store, kinds = self.store(reading, kinds, who)
            return Scalar(self.out.let(f"{store}.numbers[{who.index}]"), kinds)
        sample = values[0]
        by_identity = isinstance(sample, _BY_IDENTITY)
        self.guard(reading._replace(path=path if by_identity else f"type({path})"))
        if by_identity:
            return ObjectReference(self.constant(sample), sample)
        if type(sample) in (list, set, frozenset) or isinstance(sample, tuple):
            return self.sequence(reading, who, sample)
        if type(sample) in _KINDS or isinstance(sample, np.ndarray | np.generic):
            raise Unsupported(f"is a value that only Python can hold: {type(sample).__name__}")
        return ObjectReference(path, sample, reading.root, who if reading.root else None)

    def sequence(self, reading: Reading, who: Scalar | None, sample: Any) -> Value:
        """A list, a tuple or a set. One of scalars is copied into the heap."""
        reading = reading._replace(trigger=ALWAYS)  # a change in place is counted nowhere
        cls, kinds = type(sample), self.scope.kinds_of(list(sample))
        is_short = isinstance(sample, tuple) and len(sample) <= 8
        if kinds is not None and not (is_short or reading.root or hasattr(cls, "_fields")):
            if len(sample) > 1000 and cls not in (list, tuple):
                raise Unsupported("looks things up among more than 1,000, which Python does faster")
            copied = Reading(f"tuple({reading.path})")
            self.needs.lists.add(copied)
            items = self.out.findings.lists.setdefault(copied, Items(cls, False, kinds))
            return replace(self._value(copied, kinds), kinds=of(items), path="")
        if not isinstance(sample, tuple | list) or len(sample) > 32:
            raise Unsupported("is a collection that only Python can hold")
        length = self.guard(reading._replace(path=f"len({reading.path})"))
        paths = [reading._replace(path=f"{reading.path}[{k}]") for k in range(length)]
        return Record(tuple(self.observe(path, who) for path in paths), cls)

    def _value(self, reading: Reading, kinds: frozenset[Any]) -> Scalar:
        values = self.needs.values
        values[reading] = kinds
        return Scalar(f"values[{list(values).index(reading)}]", kinds, path=reading.path)

    def store(self, key: Any, kinds: frozenset[Any], who: Scalar) -> tuple[str, frozenset[Any]]:
        """The code that gives a store, and all the kinds that it may come to hold."""
        stores = self.needs.stores
        stores[key] = kinds = self.out.findings.widen(key, kinds)
        if who != self.me:
            self.needs.of_others.add(key)
        return self.out.let(f"store_at(frame.stores[{list(stores).index(key)}])"), kinds


def dotted(path: str, name: str) -> str:
    """The path of an attribute."""
    if not name.isidentifier() or keyword.iskeyword(name):
        raise Unsupported
    return f"{path}.{name}"
