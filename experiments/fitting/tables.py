"""An outbreak's records as a table with headings, from a file or a DataFrame."""

import functools
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...networks.reading.decoding import decode
from ...networks.reading.errors import NetworkFileError, NotANetworkError, option, shown
from ...networks.reading.formats.parts import choose
from ...networks.reading.formats.unpacking import unpack
from ...networks.reading.formats.workbook import sheets
from ...networks.reading.options import Options
from ...networks.reading.tables.dates import DATE
from ...networks.reading.tables.delimited import read_delimited
from ...networks.reading.tables.headings import take_headings, trim
from ...networks.reading.tables.table import Table

Data = str | PathLike[str] | pd.DataFrame


def read_table(data: Data, columns: Sequence[str], reading: Mapping[str, Any]) -> Table:
    """The table, without any titles or totals. `columns` help to find its headings."""
    options = Options.of(reading, reserved=columns)
    if isinstance(data, pd.DataFrame):
        has_days = any(data.index.names) or isinstance(data.index, pd.DatetimeIndex)
        has_days = has_days and not set(data.index.names) & set(data.columns)
        text = data.reset_index(drop=not has_days).to_csv(index=False, lineterminator="\n")
        options = replace(options, separator=",", decimal=options.decimal or ".", header=True)
        return _with_headings(replace(read_delimited(text, options), row_word="Row"), options)

    members = {each.name: each for each in unpack(Path(data).expanduser(), options.limits)}
    member = members[choose({name: name.__str__ for name in members}, "member", options.member)]
    if member.is_workbook:
        readers = {
            name: functools.partial(_read_sheet, read, options)
            for name, read in sheets(member.data, options).items()
        }
        return choose(readers, "sheet", options.sheet)
    if options.sheet is not None:
        raise NetworkFileError(f"It is not a workbook. Leave out {option('sheet', options.sheet)}.")
    text, _ = decode(member.data, options.encoding)
    if options.separator is None and _is_one_column(text, columns):
        options = replace(options, separator="\t")
    return _with_headings(read_delimited(text, options), options)


def _is_one_column(text: str, columns: Sequence[str]) -> bool:
    """A bare list of dates has no separator, though a date may have spaces and commas."""
    top = text.strip().partition("\n")[0].strip('" ').casefold()
    return top in map(str.casefold, columns) or not re.search(r"[,;|\t ]", text.strip())


def _read_sheet(read: Callable[[], Table], options: Options) -> Table:
    """A sheet that lacks the columns is passed over."""
    table = _with_headings(read(), options)
    try:
        for column in options.reserved:
            table.find(column)
    except NetworkFileError as error:
        raise NotANetworkError(str(error)) from None
    return table


def _with_headings(table: Table, options: Options) -> Table:
    if options.header is None and len(table.used_columns) > 1:
        table = trim(table, options)
    top = table.row(0)
    is_data = any(map(DATE.match, top)) or table.is_numeric(table.cells[0])
    header = not is_data if options.header is None else options.header
    table = take_headings(table, replace(options, header=header))
    # A spreadsheet may leave out a row's last cells if they are empty, but never adds any.
    beyond_headings = table.cells[:, len(table.headings) or table.width :]
    if too_long := np.flatnonzero(beyond_headings.any(axis=1)).tolist():
        row = too_long[0]
        raise NetworkFileError(
            f"{table.place(row)} has more cells than there are headings: "
            f"{shown(' | '.join(table.row(row)), 60)}. Put quotes round a cell with a separator."
        )
    return table
