"""The choices that a user can make about how a file is read."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from os import PathLike
from typing import Any, Self

from .errors import LimitError, NetworkFileError

Column = str | int
"""A column's heading, or its position counted from 1."""

LAYOUTS = ("pairs", "matrix", "nominations")
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True)
class Limits:
    """The most that `read_network` accepts before it refuses a file.

    Attributes:
        unpacked_bytes: The size of the file once it is unpacked.
        people: The number of people.
        contacts: The number of contacts.
        rows: The number of rows.
    """

    unpacked_bytes: int = 1_000_000_000
    people: int = 5_000_000
    contacts: int = 20_000_000
    rows: int = 30_000_000

    def check(self, name: str, number: int) -> None:
        """Refuse `number` of the thing called `name` if that is over its limit.

        `name` is that of one of the limits, such as "people".

        Raises:
            NetworkFileError: It has too many.
        """
        limit = getattr(self, name)
        if number > limit:
            raise LimitError(
                f"It has more {name.replace('_', ' ')} than the limit of {limit:,}. Use a "
                f"smaller network, or in Python pass limits=Limits({name}=...)."
            )


@dataclass(frozen=True)
class Options:
    """The arguments of `read_network`, checked. None leaves a choice to the reader."""

    columns: Sequence[Column] | None = None
    weight: Column | bool | None = None
    attributes: str | PathLike[str] | None = None
    join_on: Column | None = None
    layout: str | None = None
    header: bool | None = None
    missing: Sequence[str] | None = None
    min_records: int | None = None
    min_weight: float | None = None
    at_most: Mapping[Column, float] = field(default_factory=dict)
    at_least: Mapping[Column, float] = field(default_factory=dict)
    drop_isolated: bool = False
    sheet: str | None = None
    member: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    limits: Limits = Limits()
    #: The columns that were named as times or layers, and so are neither people nor weights.
    reserved: Sequence[Column] = ()

    @classmethod
    def of(cls, given: Mapping[str, Any], reserved: Sequence[Column] = ()) -> Self:
        """The options from a reader's keywords, which may be spelt as on the command line."""
        chosen = {name: value for name, value in given.items() if value is not None}
        if unknown := chosen.keys() - (cls.__dataclass_fields__.keys() - {"reserved"}):
            raise TypeError(f"There is no option {min(unknown)!r} for reading a file.")
        for name in chosen.keys() & {"columns", "missing"}:
            chosen[name] = listed(chosen[name])
        if chosen.get("separator") in _SEPARATOR_NAMES:
            chosen["separator"] = _SEPARATOR_NAMES[chosen["separator"]]
        for name in ("at_most", "at_least", "limits"):
            if not chosen.get(name):
                chosen.pop(name, None)
        return cls(**chosen, reserved=reserved)

    def __post_init__(self) -> None:
        if self.join_on is not None and self.attributes is None:
            raise NetworkFileError(
                "join_on names a column of attributes= (--attributes). Give both."
            )
        if self.layout not in (None, *LAYOUTS):
            raise NetworkFileError(f"layout is one of {', '.join(LAYOUTS)}, not {self.layout!r}.")
        if self.columns is not None and len(self.columns) < 2:
            raise NetworkFileError("columns names the two columns of people, such as 2,3.")
        if self.decimal not in (None, ".", ","):
            raise NetworkFileError(f"decimal is '.' or ',', not {self.decimal!r}.")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise NetworkFileError(f"separator is one character, not {self.separator!r}.")
        if self.min_records is not None and not (
            isinstance(self.min_records, Integral) and self.min_records >= 1
        ):
            raise NetworkFileError(
                f"min_records is a whole number from 1, not {self.min_records!r}."
            )
        if self.min_weight is not None:
            _check_number("min_weight", self.min_weight)
        for name, bounds in (("at_most", self.at_most), ("at_least", self.at_least)):
            if not isinstance(bounds, Mapping):
                raise NetworkFileError(f"{name} maps a column to a number, such as {{4: 10}}.")
            for bound in bounds.values():
                _check_number(f"A limit in {name}", bound)


def listed(items: str | Sequence[Column]) -> list[str]:
    """Accept "a,b" as the command line gives it, as well as a list."""
    parts = items.split(",") if isinstance(items, str) else items
    return [text for part in parts if (text := str(part).strip())]


def _check_number(name: str, value: object) -> None:
    if not isinstance(value, Real) or math.isnan(value):
        raise NetworkFileError(f"{name} must be a number, not {value!r}.")
