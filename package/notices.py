"""Warnings that name a line of the user's code."""

import inspect
import linecache
import re
import sys
import warnings
from pathlib import Path
from typing import Any, NamedTuple

_shown: dict[Any, Any] = {}  # Python's record of the warnings that it need not repeat


class Line(NamedTuple):
    """A line in a file or in a notebook's cell."""

    file: str
    number: int

    def __str__(self) -> str:
        return f"{Path(self.file).name}, line {self.number}"


class Notice(NamedTuple):
    """Something that is probably a mistake, and the user's line if one is known."""

    message: str
    line: Line | None = None

    def warn(self) -> None:
        """Give it as a warning. The line is in the text too, since the command shows only that."""
        if self.line is None:
            warnings.warn(self.message, stacklevel=2)
        else:
            text = f"{self.message} See {self.line}."
            warnings.warn_explicit(text, UserWarning, *self.line, registry=_shown)


def line_of(cls: type, name: str = "") -> Line | None:
    """Where a class has the member of this name, or else where the class begins."""
    owner = next((base for base in cls.__mro__ if name in vars(base)), cls)
    if inspect.isfunction(member := inspect.getattr_static(owner, name, None)):
        return Line(member.__code__.co_filename, member.__code__.co_firstlineno)
    methods = [each.__code__ for each in vars(owner).values() if inspect.isfunction(each)]
    module_file = getattr(sys.modules.get(owner.__module__), "__file__", None) or ""
    file = methods[0].co_filename if methods else module_file
    lines = list(enumerate(linecache.getlines(file), start=1))
    before = lines[: methods[0].co_firstlineno] if methods else lines
    starts = [n for n, text in before if re.match(rf"\s*class {re.escape(owner.__name__)}\b", text)]
    if not starts:
        return None
    assigned = re.compile(rf"\s+(\w+\s*[,=]\s*)*{re.escape(name)}\s*[:,=]")
    found = [n for n, text in lines[starts[-1] :] if name in vars(owner) and assigned.match(text)]
    return Line(file, found[0] if found else starts[-1])
