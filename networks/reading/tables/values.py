"""Read numbers and attributes from text, with either decimal mark."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import NetworkFileError, option, shown

Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

#: Spellings of a missing number, in lower case.
MISSING = frozenset(("", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—"))
MISSING |= {".", "?"}
_TRUTHS = {"true": True, "false": False}
#: What people type in place of 1 and 0.
TICKS = dict.fromkeys(("true", "yes", "y", "x", "✓", "✔"), 1.0) | dict.fromkeys(
    ("false", "no", "n"), 0.0
)

_GROUPING = "' ’\u202f"
_NUMBER = {
    mark: re.compile(
        rf"[-+−]?((\d+|[1-9]\d{{0,2}}([{other}{_GROUPING}]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_TO_PYTHON = {
    mark: str.maketrans(mark + "−", ".-", other + _GROUPING) for mark, other in (".,", ",.")
}
_CODE = re.compile(r"0\d+|\+\d+|\d{16,}|\d+[eE]\d+")


def number(text: str, mark: str) -> float:
    """The number that `text` spells with this decimal mark, or NaN."""
    if text.isdecimal():
        value = float(text)
    elif _NUMBER[mark].fullmatch(text):
        value = float(text.translate(_TO_PYTHON[mark]))
    else:
        return math.nan
    return value if math.isfinite(value) else math.nan


def any_number(text: str) -> float:
    """The number that `text` spells with a decimal point or else a decimal comma, or NaN."""
    value = number(text, ".")
    return number(text, ",") if math.isnan(value) else value


def decimal_mark(texts: Iterable[str], where: str, *, european: bool = False) -> str:
    """Find a column's decimal mark from the values that can be read in only one way.

    ``1,234`` alone settles nothing. Nor does ``1.234`` in a `european` (semicolon) file.
    """
    doubtful = None
    for text in texts:
        if "," in text or "." in text:
            marks = [mark for mark in ".," if _NUMBER[mark].fullmatch(text)]
            if len(marks) == 1:
                return marks[0]
            if marks and (european or "," in text):
                doubtful = text
    if doubtful is None:
        return "."
    raise NetworkFileError(
        f"{shown(doubtful)} in {where} is {number(doubtful, '.'):g} with {option('decimal', '.')} "
        f"and {number(doubtful, ','):g} with {option('decimal', ',')}. Say which is meant."
    )


def typed(texts: Sequence[str], decimal: str | None = None) -> list[Any]:
    """Give a column of attributes one type, with None for what is missing.

    It is numbers or truth values if every cell is. A code such as ``007`` keeps it as text.
    """
    present = [text for text in dict.fromkeys(texts) if text.lower() not in MISSING]
    values: dict[str, Any] = {text: text for text in texts if text}
    if present and all(text.lower() in _TRUTHS for text in present):
        values = {text: _TRUTHS[text.lower()] for text in present}
    elif not any(math.isnan(any_number(text)) or _CODE.fullmatch(text) for text in present):
        mark = decimal or decimal_mark(present, "an attribute")
        numbers = {text: number(text, mark) for text in present}
        if all(value.is_integer() for value in numbers.values()):
            values = {text: int(value) for text, value in numbers.items()}
        elif not any(map(math.isnan, numbers.values())):
            values = numbers
    return [values.get(text) for text in texts]
