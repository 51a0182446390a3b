"""CSV text in which users' words stay words when a spreadsheet opens it."""

import re
from typing import Any

import pandas as pd

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def as_text(cell: Any) -> Any:
    """A cell that would be read as a formula, behind an apostrophe. Numbers are left alone."""
    if cell is None or cell is pd.NA or isinstance(cell, int | float):
        return cell
    text = str(cell)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else cell


def to_csv(frame: pd.DataFrame) -> str:
    """A frame as CSV, to be saved in UTF-8. Its index becomes a column if it has a name.

    Text outside ASCII starts with a byte-order mark, without which Excel garbles its accents.
    """
    safe = frame.reset_index(drop=not any(frame.index.names))
    for name in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[name]):
            safe[name] = pd.Series([as_text(cell) for cell in safe[name]], dtype=object)
    text = safe.rename(columns=as_text).to_csv(index=False, lineterminator="\n")
    return text if text.isascii() else f"\N{BYTE ORDER MARK}{text}"
