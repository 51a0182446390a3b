"""Lists, tuples and ranges, and the functions that go through them."""

import ast
import math
import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from .arithmetic import binary, compare, equal, negation, truth
from .values import (
    EXACT,
    NUMBERS,
    NUMPY,
    WHOLE,
    Indexed,
    Items,
    Record,
    Routine,
    Scalar,
    Stream,
    Unreachable,
    Unsupported,
    Value,
    literal,
    of,
    test,
    whole,
)
from .writer import Slot, Writer

_INDICES = WHOLE | {NUMPY}


def lists_in(value: Value) -> frozenset[Items]:
    """The kinds of list that a value may be."""
    return frozenset(kind for kind in getattr(value, "kinds", ()) if isinstance(kind, Items))


def new_list(out: Writer, key: Hashable, source: Value, cls: type = list) -> Scalar:
    """A list, with the items of `source`."""
    items = out.findings.lists.setdefault(key, Items(cls, can_change=cls is list))
    out.hand_back_if("free + frame.room >= len(frame.heap)")
    start = out.let("free")
    out.line(f"frame.heap[{start}], free = 0.0, free + frame.room + 1")
    made = whole(start, items)
    extend(out, made, source)
    return made


def _changed(out: Writer, target: Value, item: Value) -> tuple[Scalar, str]:
    """A list that is about to get an item, and that item's code."""
    lists = lists_in(target)
    if not isinstance(item, Scalar):
        raise Unsupported("puts something other than numbers, text or people in a list")
    for items in lists:
        out.findings.grew |= not item.kinds <= items.kinds
        items.kinds |= item.kinds
    return out.only(target, lists), item.number


def check_can_change(target: Value) -> None:
    """Refuse to change anything but the hook's own lists."""
    if not lists_in(target) or not all(items.can_change for items in lists_in(target)):
        raise Unsupported("changes something that is not the hook's own list")


def append(out: Writer, target: Value, item: Value, /) -> Scalar:
    """`target.append(item)`."""
    changed, code = _changed(out, target, item)
    length = out.let(f"uint32(frame.heap[{changed.index}]) + 1")
    out.hand_back_if(f"{length} > frame.room")
    out.line(
        f"frame.heap[{changed.index}], frame.heap[{changed.index} + {length}] = {length}, {code}"
    )
    return literal(None)


def extend(out: Writer, target: Value, source: Value, /) -> Scalar:
    """`target.extend(source)`."""
    if isinstance(source, Record):
        for item in source.items:
            append(out, target, item)
    else:
        with suppress(Empty), each(out, source) as item:
            append(out, target, item)
    return literal(None)


def as_indexed(out: Writer, value: Value) -> Indexed:
    """Anything that has a length and items, as it is now."""
    if isinstance(value, Indexed):
        return value
    if isinstance(value, Record):
        return Indexed(str(len(value.items)), partial(_select, out, value), tuple)
    lists = lists_in(value)
    start = out.only(value, lists).index

    def item(k: str) -> Scalar:
        if not (kinds := frozenset().union(*(items.kinds for items in lists))):
            raise out.hand_back()  # nothing is ever put in this list
        return Scalar(out.let(f"frame.heap[{start} + 1 + {k}]"), kinds)

    classes = {items.cls for items in lists}
    cls = classes.pop() if len(classes) == 1 else object
    return Indexed(out.let(f"int64(frame.heap[{start}])"), item, cls)


def _select(out: Writer, record: Record, k: str) -> Value:
    chosen = Slot(out)
    for place, item in enumerate(record.items):
        if place == 0:
            chosen.put(item)
        else:
            with out.block(f"if {k} == {place}"):
                chosen.put(item)
    return chosen.get()


class Empty(Unreachable):
    """A loop's body can never run. Suppress this around `each`."""


@contextmanager
def each(out: Writer, value: Value) -> Iterator[Value]:
    """A loop over a value. Code written inside it runs once for each item."""
    if isinstance(value, Stream):
        with value.each() as item:
            yield item
        return
    series = as_indexed(out, value)
    if any(items.can_change for items in lists_in(value)):  # it may grow on the way
        k = out.let("-1")
        header, first = f"while {k} + 1 < frame.heap[{value.index}]", f"{k} += 1"  # type: ignore[union-attr]
    else:
        k = out.name()
        header, first = f"for {k} in range({series.length})", "pass"
    entered = False
    with out.block(header):
        out.line(first)
        item, entered = series.item(k), True
        yield item
    if not entered:
        raise Empty


def _position(out: Writer, series: Indexed, index: Value) -> str:
    if series.cls not in (list, tuple, range):
        raise Unsupported
    k = out.let(f"int64({out.only(index, _INDICES).number})")
    out.hand_back_if(f"not -{series.length} <= {k} < {series.length}")
    return out.let(f"{k} + {series.length} * ({k} < 0)")


def get_item(out: Writer, sequence: Value, index: Value) -> Value:
    """`sequence[index]`."""
    known = getattr(index, "literal", None)
    if isinstance(sequence, Record) and isinstance(known, int):
        if not -len(sequence.items) <= known < len(sequence.items):
            raise out.hand_back()
        return sequence.items[known]
    series = as_indexed(out, sequence)
    return series.item(_position(out, series, index))


def set_item(out: Writer, target: Value, index: Value, item: Value) -> None:
    """`target[index] = item`."""
    check_can_change(target)
    changed, code = _changed(out, target, item)
    k = _position(out, as_indexed(out, changed), index)
    out.line(f"frame.heap[{changed.index} + 1 + {k}] = {code}")


def join(out: Writer, key: Hashable, operator: type[ast.operator], a: Value, b: Value) -> Value:
    """`a + b` or `a * b`, where `a` is a list or a tuple."""
    if isinstance(a, Record) and isinstance(b, Record) and operator is ast.Add:
        return Record(a.items + b.items)
    sides = (a, b) if operator is ast.Add else (a,)
    if operator not in (ast.Add, ast.Mult) or any(
        as_indexed(out, x).cls is not list for x in sides
    ):
        raise Unsupported
    made = new_list(out, key, Record(()))
    repeats = _range(out, b if operator is ast.Mult else literal(1))
    with each(out, repeats):
        for side in sides:
            extend(out, made, side)
    return made


def contains(out: Writer, container: Value, wanted: Value) -> Scalar:
    """`wanted in container`."""
    if isinstance(container, Record):
        found = [equal(wanted, item).code for item in container.items]
        return test(" or ".join(found) or "False")
    return _search(out, container, lambda item: equal(wanted, item))


def _search(out: Writer, source: Value, is_hit: Callable[[Value], Scalar]) -> Scalar:
    found = out.let("False")
    with out.escape() as search, suppress(Empty), each(out, source) as item:  # noqa: SIM117
        with out.block(f"if {is_hit(item).code}"):
            out.line(f"{found} = True")
            raise out.leave(search)
    return test(found)


def _sum(out: Writer, source: Value, /, start: Value = literal(0)) -> Scalar:  # noqa: B008
    first = out.only(start, NUMBERS)
    total, error, kinds = out.let(first.number), out.let("0.0"), first.kinds
    with suppress(Empty), each(out, source) as item:
        x = out.only(item, NUMBERS)
        kinds |= x.kinds
        new = out.let(f"{total} + {x.number}")
        if first.kinds & WHOLE and max(first.size, x.whole_size) > 2.0**32:
            out.hand_back_if(f"abs({new}) >= {EXACT!r}")
        if float in kinds and sys.version_info >= (3, 12):
            _compensate(out, total, x, new, error, may_be_whole=first.whole_size + x.whole_size > 0)
        out.line(f"{total} = {new}")
    if kinds >= {NUMPY, float} and sys.version_info >= (3, 12):
        raise Unsupported("adds up NumPy's floats, which Python rounds otherwise than its own")
    if bool in first.kinds:
        raise Unsupported
    kinds = (kinds & {float, NUMPY}) | ({int} if first.kinds & WHOLE else set())
    return Scalar(out.let(f"{total} + {error} if abs({error}) < inf else {total}"), kinds)


def _compensate(
    out: Writer, total: str, x: Scalar, new: str, error: str, may_be_whole: bool
) -> None:
    """From 3.12, Python's `sum` keeps what rounding loses, though not when it adds an integer."""
    part = out.let(f"{new} - {total}")
    lost = out.let(f"({total} - ({new} - {part})) + ({x.number} - {part})")
    if may_be_whole:
        out.hand_back_if(
            f"{lost} != 0 and ({total} == floor({total}) or {x.number} == floor({x.number}))"
        )
    out.line(f"{error} += {lost}")


def _product(out: Writer, source: Value, /) -> Value:
    product = Slot(out, out.key)
    product.put(literal(1))
    with suppress(Empty), each(out, source) as item:
        product.put(binary(out, ast.Mult, product.get(), item))
    return product.get()


def _extreme(
    beats: type[ast.cmpop],
    out: Writer,
    *arguments: Value,
    key: Value | None = None,
    default: Value | None = None,
) -> Value:
    if not isinstance(key, Routine | None) or (len(arguments) != 1 and default) or not arguments:
        raise Unsupported
    best = Slot(out)
    if len(arguments) > 1 and key is None:
        best.put(arguments[0])
        for other in arguments[1:]:
            with out.block(f"if {compare(out, beats, other, best.get()).code}"):
                best.put(other)
        return best.get()
    score, found = out.let("0.0"), out.let("False")
    start, depth = len(out.lines), len(out.blocks)
    with suppress(Empty), each(out, Record(arguments) if arguments[1:] else arguments[0]) as item:
        x = out.only(key.call(item) if key else item, NUMBERS)
        better = compare(out, beats, x, replace(x, code=score, is_test=False))
        with out.block(f"if not {found} or {better.code}"):
            out.line(f"{score}, {found} = {x.number}, True")
            best.put(item)
    with out.block(f"if not {found}"):
        if default is None:
            raise out.hand_back()
        best.put(default)
    for name in best.names():
        out.prepend(start, depth, f"{name} = 0.0")
    return best.get()


def _range(out: Writer, *arguments: Value) -> Indexed:
    if not 1 <= len(arguments) <= 3:
        raise Unsupported
    ends = [out.let(f"int64({out.only(each, _INDICES).number})") for each in arguments]
    start, stop, step = ["0", *ends, "1"] if len(ends) == 1 else [*ends, "1"][:3]
    if len(ends) == 3:
        out.hand_back_if(f"{step} == 0")
    length = out.let(f"max(0, -(({start} - {stop}) // {step}))")
    out.hand_back_if(f"{length} > 2 ** 24")  # so that Ctrl-C can stop it
    return Indexed(length, lambda k: Scalar(f"(({start} + {k} * {step}) * 1.0)", of(int)), range)


def _zip(out: Writer, *sources: Value, strict: Value = literal(False)) -> Stream:  # noqa: B008
    if not sources:
        raise Unsupported
    series = [as_indexed(out, source) for source in sources]
    lengths = [each.length for each in series] * 2
    shortest = out.let(f"min({', '.join(lengths)})")
    rows = Indexed(shortest, lambda k: Record(tuple(each.item(k) for each in series)))
    out.hand_back_if(f"{truth(strict).code} and {shortest} != max({', '.join(lengths)})")

    @contextmanager
    def each_row() -> Iterator[Value]:
        with each(out, rows) as row:
            yield row
        for source, before in zip(sources, series, strict=True):
            if lists_in(source):  # Python would have gone on to items that were added on the way
                out.hand_back_if(f"{as_indexed(out, source).length} != {before.length}")

    return Stream(each_row)


def _enumerate(out: Writer, source: Value, start: Value = literal(0)) -> Stream:  # noqa: B008
    @contextmanager
    def each_pair() -> Iterator[Value]:
        count = out.let(f"{out.only(start, _INDICES).number} - 1.0")
        with each(out, source) as item:
            out.line(f"{count} += 1.0")
            yield Record((Scalar(out.let(count), of(int)), item))

    return Stream(each_pair)


def _len(out: Writer, value: Value, /) -> Scalar:
    if isinstance(value, Record):
        return literal(len(value.items))
    return whole(as_indexed(out, value).length)


FUNCTIONS: dict[Any, Callable[..., Value]] = {
    len: _len,
    sum: _sum,
    math.prod: _product,
    min: partial(_extreme, ast.Lt),
    max: partial(_extreme, ast.Gt),
    any: lambda out, source, /: _search(out, source, truth),
    all: lambda out, source, /: negation(_search(out, source, lambda x: negation(truth(x)))),
    range: _range,
    zip: _zip,
    enumerate: _enumerate,
    list: lambda out, source=Record(()), /: new_list(out, out.key, source),  # noqa: B008
    tuple: lambda out, source, /: new_list(out, out.key, source, tuple),
}
METHODS: dict[str, Callable[..., Value]] = {"append": append, "extend": extend}
