"""Read an adjacency matrix, with labels on both sides, on one, or on neither."""

import re
from dataclasses import dataclass, field

import numpy as np

from ..errors import NetworkFileError, counted, option, shown
from ..options import Options
from .records import Records
from .table import BLANK, Table
from .values import TICKS, Integers
from .vocabulary import CIRCUMSTANCE, is_about_people, named_pairs

#: With fewer people than this, a square of numbers may well be a short edge list.
_SMALL = 6


@dataclass(frozen=True)
class _Matrix:
    body: Table
    columns: list[int]
    row_labels: list[str]
    column_labels: list[str]
    #: The columns of attributes, by heading.
    beside: dict[str, int] = field(default_factory=dict)
    labelled: bool = True


def read_matrix(table: Table, options: Options) -> Records | None:
    """Return a matrix's records, or None if the table is not one."""
    used = table.used_columns
    matrix = _labelled_on_both_sides(table, used) or _square(table, used, options)
    if matrix is None:
        _check_not_broken(table, used, options)
        return None
    matrix.body.check_rectangular()
    for side, labels in (("row", matrix.row_labels), ("column", matrix.column_labels)):
        if "" in labels or len(set(labels)) < len(labels):
            wrong = "" if "" in labels else next(x for x in labels if labels.count(x) > 1)
            fault = (
                f"Two {side}s are labelled {shown(wrong)}" if wrong else f"A {side} has no label"
            )
            raise NetworkFileError(f"{fault} in the matrix. Give each person a label of their own.")

    values = matrix.body.measure(matrix.columns)
    position = {
        label: n for n, label in enumerate(dict.fromkeys(matrix.row_labels + matrix.column_labels))
    }
    row_people = np.array([position[label] for label in matrix.row_labels])
    column_people = np.array([position[label] for label in matrix.column_labels])
    rows, columns = np.nonzero(np.nan_to_num(values))
    weights = values[rows, columns]
    records = Records(
        "adjacency matrix",
        list(position),
        row_people[rows],
        column_people[columns],
        two_sided=True,
        notes=table.notes,
    )
    if options.weight is not False and ((weights != 1).any() or options.min_weight is not None):
        records.weights, records.weight_column = weights, "the cells"
    gaps = np.isnan(values) & (row_people[:, None] != column_people)
    if (values == 0).any():
        records.missing_cells = int(gaps.sum())
    else:  # blanks stand for zeros
        records.missing_cells = int((gaps & (matrix.body.cells[:, matrix.columns] != BLANK)).sum())
    for name, column in matrix.beside.items():
        codes = matrix.body.cells[:, column]
        records.attributes[name] = table.attribute(name, matrix.row_labels, codes)
    if not matrix.labelled:
        table.notes.append("no labels, so people are numbered from 1")
    if lopsided := sorted(set(matrix.row_labels) ^ set(matrix.column_labels)):
        table.notes.append(
            f"{counted(len(lopsided), 'label')} on one side of the matrix only "
            f"({', '.join(map(shown, lopsided[:3]))})"
        )
    return records


def _are_amounts(table: Table, cells: Integers, share: float) -> bool:
    """Whether this share of the cells are numbers or ticks. A slip is reported later, by line."""
    sample = cells[:200, :200]
    codes, counts = np.unique(sample[~table.absent[sample]], return_counts=True)
    fine = np.isfinite(table.numbers[codes])
    fine |= np.array([text.lower() in TICKS for text in table.texts[codes]], dtype=bool)
    return bool(counts[~fine].sum() <= (1 - share) * counts.sum())


def _key(label: str) -> str:
    """R turns the column labels ``Ann Lee`` and ``7`` into ``Ann.Lee`` and ``X7`` or ``V7``."""
    return re.sub(r"^[xv](?=\d)", "", re.sub(r"[\W_]", "", label.casefold()))


def _labelled_on_both_sides(table: Table, used: list[int]) -> _Matrix | None:
    if len(table) < 3 or len(used) < 3 or len(table) > 2 * len(used) + 1:
        return None
    body, top = table.select(slice(1, None)), table.row(0)
    if table.lengths[0] == body.usual_length - 1 and body.cells[:, -1].any():
        top = ["", *top[:-1]]  # R's write.table leaves out the corner
    worded = [column for column in used if not _are_amounts(table, body.cells[:, [column]], 0.5)]
    side = next((c for c in [*worded[:5], used[0]] if _matching(body, top, c)), None)
    if side is None:
        return None
    down, top = list(table.texts[body.cells[:, side]]), _matching(body, top, side)
    known = set(down) - {""}
    # Beside the people there may be totals, remarks or attributes.
    beside = [
        column
        for column in used
        if column != side
        and top[column] not in known
        and (column in worded or column < side or _is_beside(top[column]))
    ]
    columns = [column for column in used if column != side and column not in beside]
    across = [top[column] for column in columns]
    is_exact = across == down and len(known) >= _SMALL - 1
    if table.is_numeric(table.cells[:1, side]) and top[side] and not is_exact:
        return None  # with a number in the corner, a small or partial match is a coincidence
    if len(across) < _SMALL and set(across) != known and table.is_numeric(body.cells[:, side]):
        return None  # pandas heads a numbered list ",0,1"
    if not columns or not _are_amounts(table, body.cells[:, columns], 0.7):
        return None

    body.check_rectangular()
    if len(down) < len(across) and down == across[: len(down)]:
        raise NetworkFileError(
            f"The matrix has {len(across):,} columns but ends after {len(down):,} rows, before "
            f"{shown(across[len(down)])}. It may be truncated: every person needs a row."
        )
    no_column, no_row = sorted(known - set(across)), sorted(set(across) - known - {""})
    if no_column and no_row:
        raise NetworkFileError(
            f"The matrix has a row {shown(no_column[0])} with no column, and a column "
            f"{shown(no_row[0])} with no row. Label each person the same way on both sides."
        )
    return _Matrix(body, columns, down, across, {top[c]: c for c in beside if top[c]})


def _matching(body: Table, top: list[str], side: int) -> list[str]:
    """The top row spelt as the column `side` spells it, or nothing if they are other people."""
    down = set(body.texts[body.cells[:, side]]) - {""}
    by_key = {_key(label): label for label in down if _key(label)}
    if len(by_key) == len(down):
        top = [
            label if label in down or column == side else by_key.get(_key(label), label)
            for column, label in enumerate(top)
        ]
    across = {label for column, label in enumerate(top) if label and column != side}
    return top if len(across & down) >= max(2, min(len(across), len(down)) / 2) else []


def _is_beside(heading: str) -> bool:
    return heading.casefold() in CIRCUMSTANCE | {"total", "sum", "degree"}


def _square(table: Table, used: list[int], options: Options) -> _Matrix | None:
    """A square of numbers with labels above it, beside it or nowhere."""
    size = len(used)
    if len(table) == size + 1:
        labels = [table.row(0)[column] for column in used]
        matrix = _Matrix(table.select(slice(1, None)), used, labels, labels)
        words = [label if len(label) > 1 else "" for label in labels]  # A and B may be people
        is_headings = named_pairs(words) or any(map(is_about_people, words))
        if len(set(labels)) < size or (is_headings and size < _SMALL and not options.layout):
            return None
    elif len(table) == size - 1:
        labels = list(table.texts[table.cells[:, used[0]]])
        matrix = _Matrix(table, used[1:], labels, labels)
        if len(set(labels)) < len(labels):
            return None
    elif len(table) == size:
        labels = [str(number) for number in range(1, size + 1)]
        matrix = _Matrix(table, used, labels, labels, labelled=False)
    else:
        return None
    cells = matrix.body.cells[:, matrix.columns]
    if not _are_amounts(table, cells, share=0.97):
        return None
    if options.layout == "matrix":
        return matrix
    values = np.nan_to_num(table.numbers[cells])
    is_binary, is_hollow = np.isin(values, (0, 1)).all(), not values.diagonal().any()
    is_symmetric = np.array_equal(values, values.T)
    if len(labels) < 3 or np.isnan(table.numbers[cells]).all():
        return None
    if is_binary or (is_hollow and is_symmetric):
        return matrix
    if len(labels) >= _SMALL and (is_hollow or is_symmetric):
        return matrix
    if is_hollow:
        raise NetworkFileError(
            "It is a small square of numbers. Choose one reading:\n"
            f"  {option('layout', 'matrix')}: {len(labels)} people, with a weight in each cell\n"
            f"  {option('layout', 'pairs')}: one contact to a row"
        )
    return None


def _check_not_broken(table: Table, used: list[int], options: Options) -> None:
    """A block of 0s and 1s that is not square must not be taken for a list of pairs."""
    inner = table.cells[1:200, used[1:]]
    values = table.numbers[inner[~table.absent[inner]]]
    is_binary = len(used) > 3 and values.size >= 6 and np.isin(values, (0, 1)).all()
    is_sparse = len(used) >= 2 * _SMALL and values.size > 0 and (values == 0).mean() > 0.5
    if options.layout == "matrix" or (
        (is_binary or is_sparse) and not named_pairs(table.row(0)) and np.isfinite(values).all()
    ):
        if len(table) > 1:
            table.select(slice(1, None)).check_rectangular()
        raise NetworkFileError(
            f"As a matrix it has {len(table):,} rows and {len(used):,} columns, which are not the "
            "same people. It may be truncated, or set people against events. If it has one "
            f"contact to a row, give {option('layout', 'pairs')}."
        )
