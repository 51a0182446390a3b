"""What the public names of `Person`, `Population` and `Memory` mean in a translated hook."""

from collections.abc import Callable
from functools import partial
from types import NoneType
from typing import Any, NamedTuple

from ...kernels.draws import MOST_OTHERS, purpose_key
from ...kernels.picking import ALIVE
from ...state.columns import KNOWN_CASES, LOOKS_AHEAD, NEVER, NOBODY, SEEM_INFECTIOUS, VACCINATED
from ...state.layers import EVERY_LAYER, NO_LAYER
from ...state.rows import ABSENT
from .arithmetic import truth
from .outside import Outside, Reading
from .values import (
    NONE,
    NUMBERS,
    Indexed,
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

_PEOPLE, _NOTHING, _NO, _ONE = of(Someone), literal(None), literal(False), literal(1)
_ZERO = literal(0)
_CHANGES_CONTACTS = "changes contacts"  # among the findings
_COLUMN_KINDS = {"health": State, "infected_by": Someone}
_NONE_IF_NEVER = ("infection_day", "vaccination_day", "infected_by")


def column(world: Outside, who: Scalar, name: str) -> Scalar:
    """Someone's entry in a column."""
    world.needs.reads_care |= name in ("protection", "precautions")
    entry = world.out.let(f"columns.{name}[{who.index}]")
    dtype = getattr(world.scope.names["model"].population.columns, name).dtype
    if dtype.kind != "i":
        return test(entry) if dtype.kind == "b" else Scalar(entry, of(float))
    kind = _COLUMN_KINDS.get(name, int)
    if name not in _NONE_IF_NEVER:
        return Scalar(f"({entry} * 1.0)", of(kind), 2.0**31)
    code = world.out.let(f"{NONE!r} if {entry} == {NEVER} else {entry} * 1.0")
    return Scalar(code, of(kind, NoneType), 2.0**31)


def _people(world: Outside, keys: str, start: str, length: str, offset: str = "0") -> Indexed:
    """A row of contacts. A hook that changes contacts gets a copy, as it would in Python."""
    out, world.needs.reads_neighbours = world.out, True
    if _CHANGES_CONTACTS in out.findings.variables:
        out.hand_back_if(f"free + {length} >= len(frame.heap)")
        copy, k = out.let("free"), out.name()
        with out.block(f"for {k} in range({length})"):
            out.line(f"frame.heap[uint64({copy} + {k})] = {keys}[uint64({start} + {k})]")
        out.line(f"free += {length}")
        keys, start = "frame.heap", copy

    def item(k: str) -> Scalar:
        key = f"{keys}[uint64({start} + {k})]"
        return whole(out.let(f"uint32({key} - {offset})"), Someone)

    return Indexed(length, item)


def _neighbours(world: Outside, who: Scalar) -> Indexed:
    start = world.out.let(f"int64(columns.starts[{who.index}])")
    length = world.out.let(f"int64(columns.degree[{who.index}])")
    return _people(world, "columns.contacts", start, length)


def _layer(world: Outside, name: Value, if_none: str = str(NO_LAYER)) -> str:
    """Code for a layer's number. Python is left to refuse a name that is not there."""
    out = world.out
    text = out.only(name, of(str, NoneType)).code
    layer = out.let(f"{if_none} if {text} == {NONE!r} else layer_named(columns.layers, {text})")
    out.hand_back_if(f"{layer} == {NO_LAYER}")
    out.line("turns.used_day = 1")
    return layer


def _neighbours_in(world: Outside, who: Scalar, name: Value, days_ago: Value) -> Indexed:
    out, layer = world.out, _layer(world, name)
    ago = out.only(days_ago, of(int)).number
    out.hand_back_if(f"not columns.layers.in_use or {ago} < 0")
    first = out.let(f"first_key(columns.layers, {layer}, turns.rules.day - int64({ago}))")
    start, end = (
        out.let(f"place_of(columns.layers.links, int64({who.index}), {key})")
        for key in (first, f"{first} + len(columns.health)")
    )
    return _people(world, "columns.layers.links.keys", start, out.let(f"{end} - {start}"), first)


class _Layer(NamedTuple):
    """What a hook can read of one of `model.layers`."""

    name: str
    strength: float
    transmits: bool


def layer_by_name(world: Outside, name: Scalar) -> Record:
    """`model.layers[name]`, for a name that is known only as the hook runs."""
    layer = _layer(world, name)
    strength, transmits = (
        world.out.let(f"columns.layers.{each}[{layer}]") for each in ("strengths", "transmits")
    )
    return Record((name, Scalar(strength, of(float)), test(transmits)), _Layer)


def _rewire(world: Outside, who: Scalar, other: Value, name: Value, weight: Value | None) -> Value:
    """`add_contact`, or without a weight `drop_contact`."""
    out, usual = world.out, "columns.layers.usual"
    out.findings.vary(_CHANGES_CONTACTS)
    j, amount = out.only(other, _PEOPLE).index, repr(ABSENT)
    out.hand_back_if(f"{j} == {who.index}")
    if weight is None:
        usual = f"({EVERY_LAYER} if {usual} == {NO_LAYER} else {usual})"
    else:
        amount = out.only(weight, NUMBERS).number
        out.hand_back_if(f"not 0 <= {amount} < inf")
    arguments = f"{_layer(world, name, usual)}, int64({who.index}), int64({j}), {amount}"
    out.hand_back_if(f"not rewire(columns, turns, int64(i), {arguments})")
    return _NOTHING


def _two_away(world: Outside, who: Scalar) -> Scalar:
    # The counts are kept only once Python has been asked for one.
    world.out.hand_back_if(f"columns.totals[{LOOKS_AHEAD}] == 0")
    return column(world, who, "infectious_two_away")


def _day(world: Outside, who: Scalar) -> Scalar:
    world.out.line("turns.used_day = 1")
    return whole("turns.rules.day")


def _purpose(world: Outside, purpose: Value, other: Value) -> str:
    """Code for the key of a draw."""
    out = world.out
    name = out.only(purpose, of(str))
    out.line("turns.used_day = 1")
    known = isinstance(name.literal, str)
    key = f"int64({purpose_key(name.literal)})" if known else f"int64({name.code}) & {2**32 - 1}"
    if getattr(other, "kinds", None) == {NoneType}:
        return key
    second = out.only(other, of(Someone, int))
    if int in second.kinds:
        out.hand_back_if(f"not 0 <= {second.number} < {MOST_OTHERS}")
    return f"with_other({key}, int64({second.index}))"


def _draw(world: Outside, who: Scalar, day: str, purpose: Value, other: Value) -> Scalar:
    arguments = f"{_purpose(world, purpose, other)}, {day}, int64({who.index})"
    return Scalar(world.out.let(f"uniform(turns.rules.seed, {arguments})"), of(float))


def _random_person(
    world: Outside,
    who: Scalar,
    /,
    purpose: Value,
    health: Value = _NOTHING,
    other: Value = _NOTHING,
    *,
    stranger: Value = _NO,
    layer: Value = _NOTHING,
) -> Scalar:
    out, state = world.out, world.out.only(health, of(State, NoneType)).code
    key, state = _purpose(world, purpose, other), f"{ALIVE} if {state} == {NONE!r} else {state}"
    arguments = f"columns, turns.rules, {key}, int64({who.index}), int64({state})"
    is_stranger = f"{truth(stranger).number} > 0"
    if getattr(layer, "kinds", None) == {NoneType}:
        j = out.let(f"pick_person({arguments}, {is_stranger})")
    else:
        out.hand_back_if(f"not (columns.layers.in_use and {is_stranger})")
        j = out.let(f"pick_stranger_in({arguments}, int64({_layer(world, layer)}))")
    return Scalar(out.let(f"{NONE!r} if {j} == {NOBODY} else {j} * 1.0"), of(Someone, NoneType))


def _left_to_python(world: Outside, *_: Any) -> Routine:
    """A change of state is rare, so Python makes it."""

    def call(*_: Value, **__: Value) -> Value:
        raise world.out.hand_back()

    return Routine(call)


PERSON: dict[str, Callable[[Outside, Scalar], Value]] = {
    **{
        name: lambda world, who, name=name: column(world, who, name)
        for name in ("health", "protective", *_NONE_IF_NEVER)
    },
    "neighbours": _neighbours,
    "infectious_two_away": _two_away,
    "day": _day,
    "attributes": lambda world, who: ObjectReference("node", {}, "node", who),
    "draw": lambda world, who: Routine(
        lambda purpose, other=_NOTHING: _draw(world, who, "turns.rules.day", purpose, other)
    ),
    "trait": lambda world, who: Routine(lambda name: _draw(world, who, "int64(0)", name, _NOTHING)),
    "random_person": lambda world, who: Routine(partial(_random_person, world, who)),
    "neighbours_in": lambda world, who: Routine(
        lambda layer, days_ago=_ZERO: _neighbours_in(world, who, layer, days_ago)
    ),
    "add_contact": lambda world, who: Routine(
        lambda other, layer=_NOTHING, weight=_ONE: _rewire(world, who, other, layer, weight)
    ),
    "drop_contact": lambda world, who: Routine(
        lambda other, layer=_NOTHING: _rewire(world, who, other, layer, None)
    ),
    "remove": _left_to_python,
}


def _share(place: int) -> Callable[[Outside], Value]:
    def share(world: Outside) -> Scalar:
        return Scalar(world.out.let(f"columns.totals[{place}] / len(columns.health)"), of(float))

    return share


def _count(world: Outside, health: Value) -> Scalar:
    state = world.out.only(health, of(State))
    return Scalar(world.out.let(f"columns.counts[{state.index}] * 1.0"), of(int), 2.0**31)


def _mean_protection(name: str) -> Callable[[Outside], Value]:
    def mean(world: Outside, person: Value) -> Scalar:
        world.needs.reads_care = world.needs.reads_neighbours = True
        who = world.out.only(person, _PEOPLE)
        return Scalar(world.out.let(f"{name}(columns, {who.index})"), of(float))

    return lambda world: Routine(lambda person: mean(world, person))


POPULATION: dict[str, Callable[[Outside], Value]] = {
    "layers": lambda world: world.observe(Reading("model.population.layers")),
    "size": lambda world: whole("len(columns.health)"),
    "ever_infected_share": _share(KNOWN_CASES),
    "vaccinated_share": _share(VACCINATED),
    "noticeably_infectious_share": _share(SEEM_INFECTIOUS),
    "count": lambda world: Routine(lambda health: _count(world, health)),
    **{name: _mean_protection(name) for name in ("protection_near", "protection_of_others")},
    **dict.fromkeys(("infect", "vaccinate", "set_health", "set_protective"), _left_to_python),
}


def _memory(
    world: Outside, memory: ObjectReference, person: Value
) -> tuple[str, str, Scalar, bool]:
    """The code for a memory's store and its column, whose entry it is, and if it holds flags."""
    found = memory.sample
    if memory.path not in world.needs.constants:
        world.guard(Reading(memory.path, memory.root))
    who, values = (
        world.out.only(person, _PEOPLE),
        found.column(world.scope.names["model"].population),
    )
    if values.dtype == object:
        raise Unsupported("is a Memory that does not start as a number, True or False")
    store, _ = world.store(found, of(), who)
    holds_flags = values.dtype.kind == "b"
    return store, f"{store}.{'flags' if holds_flags else 'numbers'}", who, holds_flags


def recall(world: Outside, memory: ObjectReference, person: Value) -> Scalar:
    """`memory[person]`."""
    store, entries, who, holds_flags = _memory(world, memory, person)
    if who != world.me and not holds_flags:
        world.out.line(f"{store}.was_read |= {who.index} != i")
    entry = world.out.let(f"recall({store}, {entries}, i, {who.index})")
    return Scalar(entry, of(bool if holds_flags else float), 1)


def remember(world: Outside, memory: ObjectReference, person: Value, value: Value) -> None:
    """`memory[person] = value`."""
    store, entries, who, holds_flags = _memory(world, memory, person)
    world.needs.written.add(memory.sample)
    number = world.out.only(value, NUMBERS)
    if holds_flags and number.kinds != {bool}:
        world.out.hand_back_if(f"{number.number} != 0 and {number.number} != 1")
    writer = "int64(i) if turns.holding else -1"
    world.out.hand_back_if(
        f"not keep(turns, {store}, {entries}, {writer}, {who.index}, {number.number})"
    )
