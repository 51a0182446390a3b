"""Read Matrix Market. SciPy's reader refuses the loose banners that published networks have."""

import re
from dataclasses import replace

import numpy as np

from ..errors import NetworkFileError, shown
from ..options import Options
from ..tables.delimited import read_delimited
from ..tables.records import Records
from ..tables.table import Table
from ..tables.values import Floats, Integers

_BANNER = re.compile(r"\s*%+\s*MatrixMarket(.*)", re.IGNORECASE)


def is_matrix_market(text: str) -> bool:
    return bool(_BANNER.match(text[:1000]))


def read_matrix_market(text: str, options: Options) -> Records:
    """People are numbered from 1, as in the file, whether or not they have contacts."""
    banner = text.lstrip().partition("\n")[0].lower().split()
    if "complex" in banner:
        raise NetworkFileError("It is a matrix of complex numbers, not of contacts.")
    table = read_delimited(text, replace(options, separator=" ", decimal="."))
    is_dense = "array" in banner
    sizes = [word for word in table.row(0) if word]
    if len(sizes) != (2 if is_dense else 3) or not all(map(str.isdecimal, sizes)):
        raise NetworkFileError(f"{table.place(0)} should give the matrix's size.")
    size, width, *declared = (int(min(float(word), 1e18)) for word in sizes)
    options.limits.check("people", max(size, width))
    if size != width:
        raise NetworkFileError(f"The matrix is {size:,} by {width:,}; people by people is square.")
    offset = int("skew-symmetric" in banner)
    triangle = (size - offset) * (size - offset + 1) // 2
    entries = declared[0] if declared else size**2 if "general" in banner else triangle
    options.limits.check("rows", entries)
    body = table.select(slice(1, None))
    if len(body):
        body.check_rectangular()
    if len(body) != entries:
        raise NetworkFileError(
            f"{table.place(0)} declares {entries:,} entries, but {len(body):,} follow. "
            "The file may be truncated."
        )

    weights: Floats | None = None
    if is_dense:
        filled = np.flatnonzero(values := body.measure(0))
        places = np.divmod(np.arange(entries), size)
        rows, columns = places if "general" in banner else np.triu_indices(size, offset)
        ends, weights = np.column_stack([rows, columns])[filled], values[filled]
    else:
        ends = _positions(body, size)
        weights = body.measure(2) if body.cells[:, 2].any() else None
    labels = [str(number) for number in range(1, size + 1)]
    records = Records("Matrix Market", labels, ends[:, 0], ends[:, 1], two_sided=True)
    if weights is not None and options.weight is not False:
        records.weights, records.weight_column = weights, "the entries"
    return records


def _positions(body: Table, size: int) -> Integers:
    numbers = body.numbers[body.cells[:, :2]]
    valid = ((numbers >= 1) & (numbers <= size) & (numbers % 1 == 0)).all(axis=1)
    if not valid.all():
        row = int(valid.argmin())
        raise NetworkFileError(
            f"{body.place(row)} ({shown(' '.join(body.row(row)).strip())}) should start with two "
            f"whole numbers from 1 to {size:,}."
        )
    return numbers.astype(np.int64) - 1
