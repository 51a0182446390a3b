"""Read the sheets of an .xlsx workbook as tables."""

import datetime
import functools
import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import NetworkFileError
from ..options import Options
from ..tables.table import RowBatch, Table, build_table


def sheets(data: bytes, options: Options) -> dict[str, Callable[[], Table]]:
    """Map each sheet's name to a function that reads it. Hidden sheets must be asked for."""
    import openpyxl  # slow to import; it parses through defusedxml, so entities are refused

    with _reporting_damage():
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return {
        sheet.title: functools.partial(_read_sheet, sheet, options)
        for sheet in book.worksheets
        if sheet.sheet_state == "visible" or options.sheet is not None
    }


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            yield
    except NetworkFileError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise NetworkFileError(
            f"The workbook is damaged ({type(error).__name__}). Save it again as .xlsx or CSV."
        ) from error


def _read_sheet(sheet: Any, options: Options) -> Table:
    sheet.reset_dimensions()  # some programs declare a wrong size
    with _reporting_damage():
        table = build_table(_rows(sheet, options), options.limits, decimal=options.decimal)
    table.lengths[:] = table.width  # a sheet's rows cannot be ragged
    return table


def _rows(sheet: Any, options: Options) -> Iterator[RowBatch]:
    visited = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        visited += len(row)  # one far cell costs as much as all the empty ones before it
        options.limits.check("rows", max(number, visited // 10))
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield [cells], [number]


def _text(cell: Any) -> str:
    """A cell as the spreadsheet shows it, where that matters to a label: 7 formatted as 007."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)
