"""A table of text cells, held as integer codes so that ten million rows stay cheap."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....spelling import did_you_mean
from ..decoding import clean
from ..errors import NetworkFileError, NotANetworkError, option, shown
from ..options import Column, Limits
from .values import MISSING, TICKS, Floats, Integers, Mask, any_number, decimal_mark, number, typed

BLANK = 0
#: Two columns, by index.
Pair = tuple[int, int]
#: Rows read together, and the line of the file on which each starts.
RowBatch = tuple[Sequence[Sequence[str]], Sequence[int]]


@dataclass(frozen=True)
class Table:
    """The rows of a file that are not blank. Equal texts have equal codes in every column."""

    #: By code: the text, the number that it spells (or NaN), and whether it is blank or like NA.
    texts: NDArray[np.object_]
    numbers: Floats
    absent: Mask
    #: By row: the codes, padded with BLANK; how many cells were written; the line of the file.
    cells: Integers
    lengths: Integers
    lines: Integers
    #: " " for any white space, and None for a worksheet.
    separator: str | None = None
    decimal: str | None = None
    #: What an error calls a row that is in neither a text file nor a worksheet.
    row_word: str = ""
    #: The comment lines above the first row.
    comments: Sequence[str] = ()
    headings: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def width(self) -> int:
        return int(self.cells.shape[1])

    @property
    def usual_length(self) -> int:
        """The commonest length of a row; of equally common ones, the earliest."""
        return int(self.lengths[np.bincount(self.lengths)[self.lengths].argmax()])

    @property
    def used_columns(self) -> list[int]:
        return [int(column) for column in np.flatnonzero(self.cells.any(axis=0))]

    def row(self, index: int) -> list[str]:
        return list(self.texts[self.cells[index]])

    def select(self, rows: slice | Mask | Integers) -> Self:
        return replace(
            self, cells=self.cells[rows], lengths=self.lengths[rows], lines=self.lines[rows]
        )

    def with_texts(self, texts: Sequence[str]) -> Self:
        """The same table with codes for more texts. `texts` starts with the present ones."""
        numbers, absent = _meanings(texts[len(self.texts) :])
        return replace(
            self,
            texts=np.array(texts, dtype=object),
            numbers=np.concatenate([self.numbers, numbers]),
            absent=np.concatenate([self.absent, absent]),
        )

    def with_joined(self, name: str) -> Self:
        """If `name` is like ``household+member``, add a column of that name which joins those."""
        if "+" not in name or name.casefold() in map(str.casefold, self.headings):
            return self
        parts = self.cells[:, [self.find(part) for part in name.split("+")]]
        kinds, kind_of = np.unique(parts, axis=0, return_inverse=True)
        joined = [" ".join(self.texts[codes]) if codes.all() else "" for codes in kinds]
        codes, texts = pd.factorize(np.array([*self.texts, *joined], dtype=object))
        return replace(
            self.with_texts(texts.tolist()),
            cells=np.column_stack([self.cells, codes[len(self.texts) :][kind_of.ravel()]]),
            lengths=self.lengths + 1,
            headings=[*map(self.heading, range(self.width)), name],
        )

    def without(self, columns: Sequence[int]) -> Self:
        """The same table with some columns left blank, so that the others keep their places."""
        if not columns:
            return self
        cells = self.cells.copy()
        cells[:, columns] = BLANK
        headings = ["" if at in columns else text for at, text in enumerate(self.headings)]
        return replace(self, cells=cells, headings=headings)

    def distinct(self, column: int) -> Integers:
        """The codes in a column, blanks aside, in order of appearance."""
        codes = pd.unique(self.cells[:, column])
        return np.asarray(codes[codes != BLANK])

    def is_numeric(self, codes: Integers) -> bool:
        """Whether there are numbers among `codes`, and nothing else but missing cells."""
        present = codes[~self.absent[codes]]
        return bool(present.size) and not np.isnan(self.numbers[present]).any()

    def heading(self, column: int) -> str:
        return self.headings[column] if column < len(self.headings) else ""

    def name(self, column: int) -> str:
        """A column as the user would call it."""
        return shown(self.heading(column)) if self.heading(column) else f"column {column + 1}"

    def place(self, row: int) -> str:
        return f"{self.row_word or ('Row' if self.separator is None else 'Line')} {self.lines[row]}"

    def unused_note(self, columns: Sequence[int]) -> list[str]:
        """The note, if one is needed, that these columns were not used."""
        names = ", ".join(map(self.name, columns[:8])) + (", …" if columns[8:] else "")
        return [f"not used: {names}"] if columns else []

    def find(self, column: Column) -> int:
        """The index of a column given by position from 1, or by heading in any letter case."""
        wanted = clean(str(column)).casefold()
        if wanted.isdecimal() and 1 <= int(wanted) <= self.width:
            return int(wanted) - 1
        headings = [heading.casefold() for heading in self.headings]
        if headings.count(wanted) == 1:
            return headings.index(wanted)
        if wanted in headings:
            raise NetworkFileError(f"Several columns are headed {shown(column)}. Give a position.")
        known = ", ".join(shown(heading) for heading in self.headings[:12] if heading)
        headed = f"headed {known}" if known else "have no headings"
        raise NetworkFileError(
            f"It has no column {column!r}. Its columns are numbered from 1 to {self.width} "
            f"and {headed}. {did_you_mean(wanted, headings)}".rstrip()
        )

    def measure(self, columns: int | Sequence[int], cure: str = "Correct that cell.") -> Floats:
        """Read a column, or several, as numbers. A missing cell is NaN; other text is an error."""
        cells = self.cells[:, columns]
        where = self.name(columns) if isinstance(columns, int) else "the matrix"
        codes = pd.unique(cells.ravel())
        codes = codes[~self.absent[codes]]
        texts = self.texts[codes]
        mark = self.decimal or decimal_mark(texts, where, european=self.separator == ";")
        values = np.full(len(self.texts), np.nan)
        values[codes] = [TICKS.get(text.lower(), number(text, mark)) for text in texts]
        if len(wrong := codes[np.isnan(values[codes])]):
            row = np.argwhere(cells == wrong[0])[0, 0]
            raise NetworkFileError(
                f"{self.place(row)}: {shown(self.texts[wrong[0]])} in {where} is not a number. "
                + cure
            )
        return values[cells]

    def attribute(self, name: str, labels: Iterable[str], codes: Integers) -> dict[str, Any]:
        """Pair people with the typed values of their cells, leaving out those that are missing."""
        present = codes[~self.absent[codes]]
        words = present[np.isnan(self.numbers[present])]
        if 0 < 4 * len(words) <= len(present):
            self.notes.append(f"{shown(name)} is text, because of {shown(self.texts[words[0]])}")
        values = zip(labels, typed(self.texts[codes].tolist(), self.decimal), strict=True)
        return {label: value for label, value in values if value is not None}

    def check_rectangular(self, *, suggest_lists: bool = False) -> None:
        """Refuse a row with fewer cells than the others, or with something beyond them."""
        usual = self.usual_length
        filled = max(self.used_columns) + 1
        if len(self.headings) > usual and (self.lengths == len(self.headings)).any():
            usual = len(self.headings)
        wrong = (self.lengths < min(usual, filled)) | self.cells[:, usual:].any(axis=1)
        if not wrong.any():
            return
        row = int(wrong.argmax())
        text = (self.separator or " ").join(self.row(row)[: self.lengths[row]])
        cure = "Mend that line, and put quotes round any cell that holds the separator."
        if row == len(self) - 1 and self.lengths[row] < usual:
            cure = "The file may be truncated."
        elif suggest_lists:
            cure += (
                " If each line is a person followed by their contacts, give "
                f"{option('layout', 'nominations')}."
            )
        raise NetworkFileError(
            f"{self.place(row)} has {self.lengths[row]} cell(s) where {usual} are expected: "
            f"{shown(text, 60)}. {cure}"
        )


def build_table(batches: Iterable[RowBatch], limits: Limits, **details: Any) -> Table:
    """Code the cells of `batches`, trimming each and dropping blank rows."""
    code_of: dict[str, int] = defaultdict(itertools.count(1).__next__, {"": BLANK})
    codes, lengths, lines = ([np.empty(0, np.int32)] for _ in range(3))
    count = width = 0
    for rows, starts in batches:
        lengths.append(np.fromiter(map(len, rows), np.int32, len(rows)))
        count += int(np.count_nonzero(lengths[-1]))
        width = max(width, int(lengths[-1].max(initial=0)))
        limits.check("rows", count)
        limits.check("unpacked_bytes", count * width)  # short rows are padded to the longest
        written = itertools.chain.from_iterable(rows)
        codes.append(np.fromiter(map(code_of.__getitem__, written), np.int32))
        lines.append(np.asarray(starts, np.int32))

    recode, texts = pd.factorize(np.array([clean(text) for text in code_of], dtype=object))
    length, line = np.concatenate(lengths), np.concatenate(lines)
    length, line = length[length > 0], line[length > 0]
    cells = np.zeros((count, width), np.int32)
    cells[np.arange(width) < length[:, None]] = recode.astype(np.int32)[np.concatenate(codes)]
    if not cells.any():
        raise NotANetworkError("It is empty: there are no rows, or only comments.")
    table = Table(texts, *_meanings(texts.tolist()), cells, length, line, **details)
    return table.select(np.flatnonzero(cells.any(axis=1)))


def _meanings(texts: Sequence[str]) -> tuple[Floats, Mask]:
    numbers = np.fromiter(map(any_number, texts), float, len(texts))
    return numbers, np.fromiter(map(MISSING.__contains__, map(str.lower, texts)), bool, len(texts))
