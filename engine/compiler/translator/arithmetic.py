"""Operators and `math`, with Python's results. Anything doubtful is handed back to Python."""

import ast
import math
import warnings
from collections.abc import Callable
from functools import partial
from types import NoneType
from typing import Any

from .runtime import C_FUNCTIONS
from .values import (
    EXACT,
    NONE,
    NOT_LITERAL,
    NUMBERS,
    NUMPY,
    WHOLE,
    Indexed,
    Items,
    ObjectReference,
    Record,
    Scalar,
    Someone,
    State,
    Unsupported,
    Value,
    literal,
    of,
    test,
)
from .writer import Writer

_SYMBOLS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//"}
_SYMBOLS |= {ast.Mod: "%", ast.Pow: "**", ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^"}
_ORDERS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


def binary(out: Writer, operator: type[ast.operator], left: Value, right: Value) -> Scalar:
    """`left + right` and the like."""
    if (symbol := _SYMBOLS.get(operator)) is None:
        raise Unsupported
    bitwise = symbol in "&|^"
    a, b = (out.only(side, NUMBERS - {float} if bitwise else NUMBERS) for side in (left, right))
    numpy, flags = (a.kinds | b.kinds) & {NUMPY}, bool in a.kinds & b.kinds
    if bitwise:
        kinds = of(int, bool) if flags else of(int)
        if a.kinds | b.kinds <= {bool, NUMPY}:
            kinds = of(bool)
        code = f"(int64({a.number}) {symbol} int64({b.number})) * 1.0"
        return _exact(out, code, kinds | numpy, 2 * max(a.size, b.size))
    if numpy and flags:
        raise Unsupported("does arithmetic on NumPy's True and False")
    kinds = numpy | ((a.kinds | b.kinds) & {float})
    kinds |= {int} if a.kinds & WHOLE and b.kinds & WHOLE else set()
    if symbol == "**":
        if int in kinds and not (b.literal is not NOT_LITERAL and b.literal >= 0):
            kinds |= {float}
            if numpy:
                out.hand_back_if(f"{b.number} < 0")
        power = out.let(f"pow({a.number}, {b.number})")
        out.hand_back_if(f"not abs({power}) < {EXACT if int in kinds else math.inf!r}")
        return Scalar(power, kinds)
    if symbol in ("/", "//", "%") and b.literal in (NOT_LITERAL, 0):
        out.hand_back_if(f"{b.number} == 0")
    size = {"*": a.size * b.size, "//": a.size, "%": b.size}.get(symbol, a.size + b.size)
    kinds = numpy | {float} if symbol == "/" else kinds
    return _exact(out, f"{a.number} {symbol} {b.number}", kinds, size)


def _exact(out: Writer, code: str, kinds: frozenset[Any], size: float) -> Scalar:
    """Python's integers have no limit, so one that a float might round is handed back."""
    name = out.let(code)
    if int in kinds and size >= EXACT:
        out.hand_back_if(f"abs({name}) >= {EXACT!r}")
    return Scalar(name, kinds, min(size, EXACT))


def unary(out: Writer, template: str, value: Value) -> Scalar:
    """`-x`, `+x` or `abs(x)`."""
    x = out.only(value, NUMBERS)
    if x.kinds >= {bool, NUMPY}:
        raise Unsupported("does arithmetic on NumPy's True and False")
    if x.literal is not NOT_LITERAL and template == "-{}":
        return literal(-x.literal)
    kinds = frozenset(int if kind in WHOLE else kind for kind in x.kinds)
    return Scalar(f"({template.format(x.number)})", kinds, x.size)


def truth(value: Value) -> Scalar:
    """`bool(value)`."""
    if isinstance(value, Record):
        return literal(bool(value.items))
    if isinstance(value, Indexed):
        return test(f"{value.length} > 0")
    if isinstance(value, ObjectReference) and not any(
        hasattr(type(value.sample), name) for name in ("__bool__", "__len__")
    ):
        return literal(True)
    if not isinstance(value, Scalar):
        raise Unsupported
    if value.is_test:
        return test(value.code)
    if value.literal is not NOT_LITERAL or value.kinds == {NoneType}:
        return literal(value.kinds != {NoneType} and bool(value.literal))
    family, exists = _family(value), f"{value.code} != {NONE!r}"
    if family is Someone:
        return test(exists)
    code = f"frame.heap[{value.index}] != 0" if family is Items else f"{value.code} != 0"
    return test(f"{exists} and {code}" if NoneType in value.kinds else code)


def settled(out: Writer, flag: Scalar) -> Scalar:
    """A flag as it is now, since `truth` may look at a list that changes later."""
    return flag if flag.code.isidentifier() else test(out.let(flag.code))


def negation(flag: Scalar) -> Scalar:
    """`not flag`."""
    known = flag.code in ("True", "False")
    return literal(flag.code == "False") if known else test(f"not {flag.code}")


def _family(value: Scalar) -> Any:
    """`float` for any number, or else `str`, `Someone` or `Items`. None if it is only None."""
    kinds = value.kinds - {NoneType}
    families = {float if k in NUMBERS else Items if isinstance(k, Items) else k for k in kinds}
    if len(families) > 1:
        raise Unsupported("may be given values of different sorts")
    return families.pop() if families else None


def compare(out: Writer, operator: type[ast.cmpop], left: Value, right: Value) -> Scalar:
    """`left < right`, `left == right`, `left is right` and the like."""
    if operator in _ORDERS:
        a, b = out.only(left, NUMBERS), out.only(right, NUMBERS)
        return test(f"{a.number} {_ORDERS[operator]} {b.number}", *(a.kinds | b.kinds) & {NUMPY})
    found = equal(left, right, identical=operator in (ast.Is, ast.IsNot))
    if operator in (ast.Eq, ast.Is):
        return found
    return test(negation(found).code, *found.kinds)


def equal(a: Value, b: Value, identical: bool = False) -> Scalar:
    """`a == b`, or `a is b`."""
    sides = [side for side in (a, b) if isinstance(side, Scalar)]
    with_none = any(side.kinds == {NoneType} for side in sides)
    if isinstance(a, Record) and isinstance(b, Record) and not identical:
        pairs = [equal(x, y).code for x, y in zip(a.items, b.items, strict=False)]
        return test(" and ".join([repr(len(a.items) == len(b.items)), *pairs]))
    if not (isinstance(a, Scalar) and isinstance(b, Scalar)):
        if with_none and identical:
            return literal(False)
        raise Unsupported
    kinds = (a.kinds | b.kinds) - {NoneType}
    if with_none:
        if NoneType not in a.kinds & b.kinds or not kinds:
            return literal(not kinds)
    elif identical and kinds not in (of(bool), of(State), of(Someone)):
        raise Unsupported("uses `is` where `==` is meant")
    elif _family(a) is not _family(b) or _family(a) is Items:
        if kinds >= {State, str}:  # Python cannot tell this where the text is in a set
            warnings.warn(
                "A state of health is never equal to text. Write Health.INFECTIOUS.", stacklevel=1
            )
        if kinds >= {State, str} or Items in (_family(a), _family(b)):
            raise Unsupported
        return test(f"{a.number} == {NONE!r} and {b.number} == {NONE!r}")
    return test(f"{a.number} == {b.number}", *(() if identical else kinds & {NUMPY}))


def _c_function(name: str, out: Writer, *arguments: Value) -> Scalar:
    if len(arguments) != 1 + (name == "pow"):
        raise Unsupported
    numbers = [out.only(argument, NUMBERS).number for argument in arguments]
    if name == "exp" and not out.has_many_values(numbers[0]):
        name, numbers = "known_exp", ["turns.exps", *numbers]
    result = out.let(f"{name}({', '.join(numbers)})")
    out.hand_back_if(f"not abs({result}) < inf")  # where Python may raise an error
    return Scalar(result, of(float))


def _log(out: Writer, x: Value, base: Value | None = None, /) -> Scalar:
    natural = _c_function("log", out, x)
    return natural if base is None else binary(out, ast.Div, natural, _c_function("log", out, base))


def _to_whole(name: str, out: Writer, x: Value, /) -> Scalar:
    number = out.only(x, NUMBERS)
    if NUMPY in number.kinds and number.kinds & WHOLE and name != "trunc":
        raise Unsupported
    result = out.let(f"{name}({number.number}) + 0.0")
    out.hand_back_if(f"not abs({result}) < {EXACT!r}")
    return Scalar(result, of(int))


def _of_number(template: str, kind: type, out: Writer, x: Value, /) -> Scalar:
    code = template.format(out.only(x, NUMBERS).number)
    return test(code) if kind is bool else Scalar(f"({code})", of(kind))


def _float(out: Writer, x: Value, /) -> Scalar:
    if getattr(x, "literal", None) in ("inf", "-inf"):
        return literal(float(x.literal))  # type: ignore[union-attr]
    return _of_number("{}", float, out, x)


FUNCTIONS: dict[Any, Callable[..., Value]] = {
    **{getattr(math, name): partial(_c_function, name) for name in C_FUNCTIONS},
    math.log: _log,
    math.floor: partial(_to_whole, "floor"),
    math.ceil: partial(_to_whole, "ceil"),
    math.trunc: partial(_to_whole, "trunc"),
    math.fabs: partial(_of_number, "abs({})", float),
    math.isnan: partial(_of_number, "{0} != {0}", bool),
    math.isinf: partial(_of_number, "abs({}) == inf", bool),
    math.isfinite: partial(_of_number, "abs({}) < inf", bool),
    int: partial(_to_whole, "trunc"),
    round: partial(_to_whole, "rint"),
    float: _float,
    bool: lambda out, x, /: settled(out, truth(x)),
    abs: lambda out, x, /: unary(out, "abs({})", x),
    pow: lambda out, x, y, /: binary(out, ast.Pow, x, y),
    divmod: lambda out, x, y, /: Record(
        (binary(out, ast.FloorDiv, x, y), binary(out, ast.Mod, x, y))
    ),
}
