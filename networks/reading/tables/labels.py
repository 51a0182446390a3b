"""Turn the cells that name people into labels, and catch those that name nobody."""

import re
import unicodedata

import numpy as np
import pandas as pd

from ..errors import NetworkFileError, option, shown
from ..options import Options
from .records import NOBODY
from .table import BLANK, Table
from .values import MISSING, Integers

_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)|\d[.,]\d{1,5}E\+\d\d")
_NAMES = {"na", "nan", "null"}  # spellings of a missing cell that people are also called
_WHOLE_FLOAT = re.compile(r"\d+[.,]0+|\d\.\d{10,}e\+\d\d")


def number_people(table: Table, ends: Integers, options: Options) -> tuple[list[str], Integers]:
    """Given two codes for each row, return the labels in order of appearance, and positions."""
    missing = [BLANK, *np.flatnonzero(np.isin(table.texts, options.missing or []))]
    codes = pd.unique(ends.ravel())
    codes = codes[~np.isin(codes, missing)]
    options.limits.check("people", len(codes))
    _check_labels(table, ends, codes)
    if options.missing is None:
        _check_placeholders(table, ends, codes)
    texts = _without_float_endings(table, ends, codes)
    positions, labels = pd.factorize(texts)
    position_of = np.full(len(table.texts), NOBODY, dtype=np.int32)
    position_of[codes] = positions
    return labels.tolist(), position_of[ends]


def note_lookalikes(labels: list[str], notes: list[str], kind: str = "people") -> None:
    """Point out labels that may be one person typed in two ways."""
    seen: dict[str, str] = {}
    for label in labels:
        key = _digits(label).lstrip("0") if label.isdecimal() else _loosely(label)
        if seen.setdefault(key, label) != label:
            notes.append(f"{shown(seen[key])} and {shown(label)} are read as different {kind}")
            return


def _digits(label: str) -> str:
    """A number in the digits 0 to 9, whether it was typed full-width or in another script."""
    return label if label.isascii() else "".join(str(int(digit)) for digit in label)


def _loosely(label: str) -> str:
    words = unicodedata.normalize("NFKD", label).casefold().split()
    return re.sub(r"[\u0300-\u036f]|(\.0+|\.)$", "", " ".join(words))


def _first_place(table: Table, ends: Integers, code: int) -> str:
    return table.place(int((ends == code).any(axis=1).argmax()))


def _check_labels(table: Table, ends: Integers, codes: Integers) -> None:
    for code, text in zip(codes.tolist(), table.texts[codes], strict=True):
        if "\n" in text:
            cause = "runs over several lines. Remove the line break, or close its quotes"
        elif _SPREADSHEET_ERROR.fullmatch(text):
            cause = (
                "is a spreadsheet's error or rounding, not a label. Correct it, or give "
                f"{option('missing', [text])}"
            )
        else:
            continue
        raise NetworkFileError(f"{_first_place(table, ends, code)}: {shown(text)} {cause}.")


def _check_placeholders(table: Table, ends: Integers, codes: Integers) -> None:
    """A repeated "none", or NA or -1 among numbered people, would make a false hub."""
    odd = table.absent[codes] | (table.numbers[codes] < 0)
    if not odd.any():
        return
    suspects, rest = codes[odd], codes[~odd]
    texts = sorted(table.texts[suspects])
    is_numbered = len(suspects) <= 3 and len(rest) >= 10 and table.is_numeric(rest)
    is_no_name = all(text.lower() in MISSING - _NAMES for text in texts)
    uses = np.isin(ends, suspects).sum()
    if (is_numbered and uses >= 3) or (is_no_name and uses >= 2):
        raise NetworkFileError(
            f"{_first_place(table, ends, suspects[0])} has {shown(table.texts[suspects[0]])} "
            "in place of a person, more than once. Choose one reading:\n"
            f"  {option('missing', texts)}: it stands for nobody\n"
            f"  {option('missing', [])}: it is a person"
        )
    if texts := sorted(table.texts[codes[table.absent[codes]]]):
        table.notes.append(
            f"{', '.join(map(shown, texts))} read as a name; if it stands for nobody, "
            f"give {option('missing', texts)}"
        )


def _without_float_endings(table: Table, ends: Integers, codes: Integers) -> np.ndarray:
    """pandas writes 7.0 for 7 throughout a column that has a gap, and NumPy 7.000e+00."""
    texts = table.texts[codes]
    for side in ends.T:
        inside = np.isin(codes, side, kind="table")
        written = table.texts[codes[inside]]
        if inside.any() and all(map(_WHOLE_FLOAT.fullmatch, written)):
            numbers = table.numbers[codes[inside]]
            if (numbers % 1 == 0).all() and not written[0].endswith((".000", ",000")):
                note = "labels such as 7.0 read as whole numbers"
                table.notes.extend({note} - set(table.notes))
                texts[inside] = [str(int(number)) for number in numbers]
    return texts
