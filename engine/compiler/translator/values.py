"""What an expression stands for while a hook is being translated.

In the translated function every value is a float: numbers and flags as themselves, a person as
their position, text as a hash, a list as its place in the heap, and None as `NONE`. The translator
knows which kinds of Python value each one may stand for.
"""

import ast
import hashlib
import zlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import lru_cache
from types import NoneType
from typing import Any

import numpy as np

NONE, MISSING = -1.5e308, -1.6e308
EXACT = 2.0**53  # below this, a float holds every whole number

Place = tuple[str, int, str | ast.AST]  # a file, a line, and what is written there


class Unsupported(Exception):
    """The hook does something that the translator cannot, so it stays in Python."""

    def __init__(
        self, why: str = "is not among the things that compile", place: Place | None = None
    ):
        super().__init__(why)
        self.place = place


class Unreachable(Exception):
    """The code written so far has left this block, so the rest of the block is skipped."""


class State:
    """The kind of a member of `Health`."""


class Someone:
    """The kind of a person."""


class Missing:
    """The kind of a variable or an attribute that has not been given a value."""


@dataclass(eq=False)
class Items:
    """The kind of the lists that one expression makes, with the kinds of their items."""

    cls: type = list
    can_change: bool = True
    kinds: frozenset[Any] = frozenset()


NUMPY = np.generic  # beside another kind: the value may be NumPy's version of it
WHOLE: frozenset[Any] = frozenset({bool, int, State})
NUMBERS = WHOLE | {float, NUMPY}
SENTINELS = {NoneType: NONE, Missing: MISSING}
NOT_LITERAL = object()


@dataclass(frozen=True)
class Scalar:
    """One value, which `code` gives. The code has no effects, and its value never changes."""

    code: str
    kinds: frozenset[Any]
    size: float = EXACT  # a bound on its size, where it is a whole number
    is_test: bool = False  # the code gives a bool
    position: str = ""  # code that gives the same as an integer
    path: str = ""  # how Python reads it, if it comes from outside and is the same for everyone
    literal: Any = NOT_LITERAL

    @property
    def number(self) -> str:
        """Code that gives it as a float."""
        if self.code in ("True", "False"):
            return repr(float(self.code == "True"))
        return f"({self.code} * 1.0)" if self.is_test else self.code

    @property
    def index(self) -> str:
        """Code that gives it as an index."""
        return self.position or f"uint32({self.number})"

    @property
    def whole_size(self) -> float:
        """`size`, or 0 if it is never a whole number."""
        return self.size if self.kinds & WHOLE else 0


@dataclass(frozen=True)
class Record:
    """A tuple or a named tuple. It exists only as its items."""

    items: tuple["Value", ...]
    cls: type = tuple


@dataclass(frozen=True)
class ObjectReference:
    """An object outside the hook, such as a behaviour, a module or a function."""

    path: str  # how Python reads it
    sample: Any = field(compare=False)
    root: str = ""  # the name in `path` that differs from person to person, if any
    who: Scalar | None = None  # and whose it is


@dataclass(frozen=True)
class Routine:
    """Something to call, which then writes its own translation."""

    call: Callable[..., "Value"]
    is_built_in: bool = False


@dataclass(frozen=True)
class Indexed:
    """Items that can be counted and looked up without being stored: neighbours, or a range."""

    length: str  # code that gives an integer
    item: Callable[[str], "Value"]
    cls: type = list


@dataclass(frozen=True)
class Stream:
    """A generator. Code written inside `each()` runs once for each item."""

    each: Callable[[], AbstractContextManager["Value"]]


Value = Scalar | Record | ObjectReference | Routine | Indexed | Stream


def of(*kinds: Any) -> frozenset[Any]:
    """A set of kinds."""
    return frozenset(kinds)


def test(code: str, *more_kinds: Any) -> Scalar:
    """The flag that a condition gives."""
    return Scalar(code if code.isidentifier() else f"({code})", of(bool, *more_kinds), 1, True)


def whole(integer: str, kind: Any = int) -> Scalar:
    """The value of code that gives a count or a position."""
    return Scalar(f"({integer} * 1.0)", of(kind), 2.0**32, position=integer)


def literal(value: Any) -> Scalar:
    """A constant in the source. Text is written as its hash."""
    kind = type(value)
    if kind is bool:
        return Scalar(repr(value), of(bool), 1, True, literal=value)
    if kind not in (int, float, str, NoneType) or (kind is int and abs(value) >= EXACT):
        raise Unsupported
    number = NONE if value is None else text_code(value) if kind is str else float(value)
    return Scalar(f"({number!r})", of(kind), abs(number), literal=value)


@lru_cache(maxsize=4096)
def text_code(text: str) -> float:
    """A 52-bit hash, whose lowest 32 bits are the key of a draw with this name. 0 if empty."""
    data = text.encode(errors="surrogatepass")
    high = int.from_bytes(hashlib.blake2b(data, digest_size=3).digest()) >> 4
    return float(zlib.crc32(data) + (high << 32)) if text else 0.0
