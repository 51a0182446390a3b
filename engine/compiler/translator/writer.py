"""The text of the translated function: its blocks, its variables and its ways out."""

import re
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from .values import (
    EXACT,
    MISSING,
    SENTINELS,
    Items,
    Missing,
    Place,
    Record,
    Scalar,
    Unreachable,
    Unsupported,
    Value,
)

MOST_LINES = 2000

_VARIABLE = re.compile(r"\bv\d+")
_MANY_VALUED = re.compile(r"protection|precautions|uniform|numbers|heap|exp")


@dataclass
class Findings:
    """What one attempt learns that an earlier line needed, such as a variable's later kinds.

    The hook is translated again until an attempt learns nothing new.
    """

    kinds: dict[Hashable, frozenset[Any]] = field(default_factory=dict)
    lists: dict[Hashable, Items] = field(default_factory=dict)
    variables: set[Hashable] = field(default_factory=set)  # names that are not assigned just once
    grew: bool = False

    def vary(self, key: Hashable) -> None:
        """Note that a name needs a `Slot`."""
        self.grew |= key not in self.variables
        self.variables.add(key)

    def widen(self, key: Hashable, kinds: frozenset[Any]) -> frozenset[Any]:
        """Add to the kinds known under a key, and return them all."""
        known = self.kinds.get(key, frozenset())
        self.grew |= not kinds <= known
        self.kinds[key] = known | kinds
        return known | kinds


@dataclass(eq=False)
class Block:
    """An indented block. A loop can be left from any depth, by `Writer.leave`."""

    start: int
    is_loop: bool
    flag: str = ""  # set in order to leave it from an inner loop
    crossed: list["Block"] = field(default_factory=list)  # outer loops that are left through it
    reaches_end: bool = False


class Writer:
    """Collects lines of code."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.lines: list[str] = []
        self.blocks: list[Block] = [Block(0, False)]
        self.place: Place = ("", 0, "")  # in the user's code
        self.exits: list[Place] = []  # of each `hand_back`
        self.key: Hashable = None  # names the call being translated, alike in every attempt
        self._names = 0
        self._many_valued: set[str] = set()

    def name(self) -> str:
        """A new variable."""
        self._names += 1
        return f"v{self._names}"

    def line(self, text: str) -> None:
        """Add a line to the open block."""
        if len(self.lines) > MOST_LINES or sum(block.is_loop for block in self.blocks) > 17:
            raise Unsupported("is too long or too deeply nested to compile")
        self.lines.append("    " * len(self.blocks) + text)
        if (target := _VARIABLE.match(text)) and self.has_many_values(text):
            self._many_valued.add(target[0])

    def has_many_values(self, code: str) -> bool:
        """Whether code may depend on more than counts and parameters. It only guides speed."""
        names = _VARIABLE.findall(code)
        return bool(_MANY_VALUED.search(code)) or not self._many_valued.isdisjoint(names)

    def let(self, code: str) -> str:
        """A variable that holds what `code` gives now."""
        name = self.name()
        self.line(f"{name} = {code}")
        return name

    def prepend(self, start: int, depth: int, text: str) -> None:
        """Put a statement before the line `start`."""
        self.lines[start] = f"{'    ' * depth}{text}\n{self.lines[start]}"

    @contextmanager
    def block(self, header: str) -> Iterator[Block]:
        """The body of an `if`, an `else` or a loop."""
        block = Block(len(self.lines), header.startswith(("for ", "while ")))
        self.line(f"{header}:")
        self.blocks.append(block)
        try:
            yield block
            block.reaches_end = True
        except Unreachable:
            pass
        if len(self.lines) == block.start + 1:
            self.line("pass")
        self.blocks.pop()
        if block.flag:
            self.prepend(block.start, len(self.blocks), f"{block.flag} = False")
        for outer in block.crossed:
            self.line(f"if {outer.flag}: break")

    @contextmanager
    def escape(self) -> Iterator[Block]:
        """A block that runs once, and that `leave` can jump out of."""
        with self.block("while True") as block:
            yield block
            self.line("break")

    def leave(self, loop: Block) -> Unreachable:
        """Jump to the end of an open loop. Raise the result."""
        inner = [block for block in self.blocks[self.blocks.index(loop) + 1 :] if block.is_loop]
        if inner:
            loop.flag = loop.flag or self.name()
            self.line(f"{loop.flag} = True")
        for block in inner:
            if loop not in block.crossed:
                block.crossed.append(loop)
        self.line("break")
        return Unreachable()

    def hand_back_if(self, condition: str) -> None:
        """Where this holds, Python asks the person instead, and raises any error."""
        self.line(f"if seldom({condition}): return {self._exit()}")

    def hand_back(self) -> Unreachable:
        """The same without a condition. Raise the result."""
        self.line(f"return {self._exit()}")
        return Unreachable()

    def _exit(self) -> float:
        self.exits.append(self.place)
        return -1.0 - len(self.exits)

    def only(self, value: Value, allowed: frozenset[Any]) -> Scalar:
        """`value`, once a None among its kinds has been handed back. No other kind may be amiss."""
        if not isinstance(value, Scalar) or value.kinds - allowed - SENTINELS.keys():
            raise Unsupported
        if not value.kinds & allowed:
            raise self.hand_back()
        for kind, sentinel in SENTINELS.items():
            if kind in value.kinds - allowed:
                self.hand_back_if(f"{value.code} == {sentinel!r}")
        return replace(value, kinds=value.kinds & allowed)

    def present(self, value: Scalar) -> Scalar:
        """`value`, once it is sure to have been given one."""
        return self.only(value, value.kinds - {Missing})


class Slot:
    """A variable that gets its value in more than one place.

    One with a `key` may be read before its last assignment is written, so it keeps its kinds
    from the attempt before.
    """

    def __init__(self, writer: Writer, key: Hashable = None) -> None:
        self.writer, self.key = writer, key
        self.held: Value | None = None
        self.parts: list[Slot] = []

    def put(self, value: Value) -> None:
        """Assign to it."""
        held = self.held
        if isinstance(value, Scalar) and isinstance(held, Scalar | None):
            held = held or Scalar(self.writer.name(), frozenset(), 0)
            self.writer.line(f"{held.code} = {value.number}")
            kinds, size = held.kinds | value.kinds, max(held.size, value.whole_size)
            if self.key is not None:
                kinds, size = self.writer.findings.widen(self.key, kinds), EXACT
            self.held = Scalar(held.code, kinds, size)
        elif isinstance(value, Record) and (held is None or _shape(held) == _shape(value)):
            keys = [self.key and (self.key, place) for place in range(len(value.items))]
            self.held, self.parts = value, self.parts or [Slot(self.writer, key) for key in keys]
            for part, item in zip(self.parts, value.items, strict=True):
                part.put(item)
        elif held is None and not getattr(value, "root", "") and hasattr(value, "path"):
            self.held = value
        elif held != value or self.key is not None:
            raise Unsupported("may give values of different sorts")

    def get(self, may_be_missing: bool = False) -> Value:
        """Its value now."""
        held = self.held
        if held is None:
            raise self.writer.hand_back()  # no assignment can be reached
        if isinstance(held, Record):
            return Record(tuple(part.get(may_be_missing) for part in self.parts), held.cls)
        if not isinstance(held, Scalar):
            if may_be_missing:
                raise Unsupported("may be used before it has a value")
            return held
        if may_be_missing:
            self.writer.hand_back_if(f"{held.code} == {MISSING!r}")
        return held if self.key is None else replace(held, code=self.writer.let(held.code))

    def names(self) -> list[str]:
        """The variables that hold it."""
        own = [self.held.code] if isinstance(self.held, Scalar) else []
        return own + [name for part in self.parts for name in part.names()]


def _shape(value: Value) -> Any:
    return (value.cls, len(value.items)) if isinstance(value, Record) else None
