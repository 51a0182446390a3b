"""Tell a table's titles, headings and footers from its rows of data."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import NetworkFileError, NotANetworkError, counted, option, shown
from ..options import Options
from .delimited import split_line
from .table import BLANK, Table
from .values import Mask
from .vocabulary import is_about_people, named_pairs, twins

#: Headings are looked for this far down.
_TOP = 20
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt)\s*:?", re.IGNORECASE)
_FIRST_PERSON = re.compile(r"from|source|src|tail|ego", re.IGNORECASE)


def trim(table: Table, options: Options) -> Table:
    """Drop the titles above a table and the totals or remarks below it, noting each."""
    start = _named_row(table, options)
    if start is None:
        start = 0
        while start < min(_TOP, len(table) - 1) and _is_title(table, start):
            start += 1
    end = len(table)
    while end > max(start + 2, len(table) - _TOP) and _is_footer(table, end - 1):
        end -= 1
    for kind, rows in (("title", range(start)), ("footer", range(end, len(table)))):
        if rows:
            text = " ".join(filter(None, table.row(rows[0])))
            table.notes.append(f"{counted(len(rows), kind + ' row')} skipped ({shown(text)})")
    return table.select(slice(start, end))


def take_headings(table: Table, options: Options) -> Table:
    """Move the headings, if there are any, out of the first row or the comments above it."""
    _check_one_table(table)
    if not (_has_headings(table, options) if options.header is None else options.header):
        return replace(table, headings=_commented_headings(table, options))
    headings = table.row(0)[: table.lengths[0]]
    body = table.select(~_copies(table, 0))  # files joined end to end repeat their headings
    if not len(body):
        raise NotANetworkError("It has headings but no rows beneath them.")
    return headed(body, headings)


def _check_one_table(table: Table) -> None:
    """SoNIA, and some people, put a table of contacts beneath a table of people."""
    codes = table.distinct(0)
    words = codes[np.isnan(table.numbers[codes]) & (codes != table.cells[0, 0])]
    for code in [code for code in words if _FIRST_PERSON.match(table.texts[code])][:_TOP]:
        row = int((table.cells[:, 0] == code).argmax())
        cells = table.row(row)
        # Someone called "ego" or "source" would be found in other rows too.
        if any(0 in pair for pair in named_pairs(cells)) and not _recurring(table, row)[0]:
            raise NetworkFileError(
                f"It holds two tables: {table.place(row).lower()} has new headings "
                f"({shown(', '.join(filter(None, cells)))}). Save the contacts as a file of their "
                "own, and give any table of people as attributes= (--attributes)."
            )


def headed(body: Table, headings: list[str]) -> Table:
    """Put headings over a table. R writes none over its row numbers, which shifts the others."""
    if len(headings) >= body.usual_length or not body.cells[:, len(headings) :].any():
        return replace(body, headings=headings)
    first, second = body.numbers[body.cells[:, :2]].T
    is_numbered = (first == np.arange(1, len(body) + 1)).all() and (second != first + 1).any()
    if len(headings) != body.usual_length - 1 or not is_numbered:
        raise NetworkFileError(
            f"{body.place(0)} has more cells than there are headings. Add the heading that is "
            "missing, or put quotes round cells that hold the separator."
        )
    return replace(body, headings=["", *headings])


def _copies(table: Table, row: int) -> Mask:
    """The rows that are the same as this one."""
    same: Mask = table.cells[:, 0] == table.cells[row, 0]
    same[same] = (table.cells[same] == table.cells[row]).all(axis=1)
    return same


def _recurring(table: Table, row: int) -> Mask:
    """Which of a row's cells are found again in a different row."""
    elsewhere = np.zeros(len(table.texts), dtype=bool)
    elsewhere[table.cells[~_copies(table, row)]] = True
    elsewhere[BLANK] = False
    return np.asarray(elsewhere[table.cells[row]])


def _asked_for(cells: Sequence[str], options: Options) -> bool:
    """Whether `cells` hold a heading by which the user has named a column."""
    named = [*(options.columns or ()), options.weight, *options.at_most, *options.at_least]
    named += options.reserved
    wanted = {name.casefold() for name in named if isinstance(name, str) and not name.isdecimal()}
    return any(cell.casefold() in wanted for cell in cells)


def _names_people(table: Table, row: int, options: Options) -> bool:
    """Whether a row's words are those of headings, and are not somebody's label."""
    cells = table.row(row)
    if _asked_for(cells, options) and sum(map(bool, cells)) > 1:
        return True
    people = {column for pair in named_pairs(cells) for column in pair}
    people |= {column for column, cell in enumerate(cells) if is_about_people(cell)}
    if len(people) < 2:
        return False
    columns = sorted(people)
    others = table.cells[~_copies(table, row)][row:, columns]
    if np.isin(table.cells[row, columns], others).any():
        return False
    if not others.size:
        return row == 0 and all(len(cells[column]) > 2 for column in columns)
    # "a,b" above "c,d" is a contact, and so is "person1,person2" above "person3,person4".
    return not all(
        _shape(cells[column]) in map(_shape, table.texts[others[:100].ravel()])
        for column in columns
    )


def _shape(text: str) -> str:
    """A label with its serial number or letter made anonymous."""
    return re.sub(r"\d+|(?<![^\W_])[^\W\d_]$", "#", text)


def _named_row(table: Table, options: Options) -> int | None:
    """The row of recognised headings, unless data comes before it."""
    if options.header is False:
        return None
    for row in range(min(_TOP, len(table))):
        if _names_people(table, row, options):
            return row
        filled = table.cells[row] != BLANK
        if filled.sum() > 1 and (
            table.is_numeric(table.cells[row]) or _recurring(table, row)[filled].mean() > 0.5
        ):
            break
    return None


def _is_title(table: Table, row: int) -> bool:
    codes = table.cells[row][table.cells[row] != BLANK]
    texts = table.texts[codes]
    if table.is_numeric(codes):
        return False
    if texts[0].endswith(":") or texts[0].startswith(("# ", "% ")):
        return True
    body = table.select(slice(row + 1, None))
    fits = len(texts) in (body.usual_length - 1, body.usual_length)
    if table.separator == " " and not fits and table.is_numeric(body.cells[-_TOP:, 0]):
        return not _recurring(table, row)[0]  # "Day 1 of 2" may share its numbers with people
    if _recurring(table, row).any():
        return False
    if len(codes) == 1:
        # "Zed," among rows like "Ann," is someone with no contacts.
        loners = np.count_nonzero(body.cells[_TOP:] if len(body) > _TOP else body.cells, axis=1)
        return " " in texts[0] or table.lengths[row] == 1 or not (loners == 1).any()
    is_prose = table.separator == " " or any(" " in text for text in texts)
    return bool(is_prose and table.lengths[row] != body.usual_length)


def _is_footer(table: Table, row: int) -> bool:
    codes = table.cells[row][table.cells[row] != BLANK]
    first = table.texts[codes[0]]
    if table.is_numeric(codes[:1]):
        return False
    if _TOTAL.fullmatch(first) and (len(codes) == 1 or table.is_numeric(codes[1:])):
        return bool((table.cells[1:] == codes[0]).sum() == 1)
    # A remark stands alone, below a blank line, where the rows above have none between them.
    gaps = np.flatnonzero(np.diff(table.lines[1 : row + 1]) > 1)
    if not (len(codes) == 1 and " " in first and len(gaps) == 1):
        return False
    below = np.count_nonzero(table.cells[gaps[0] + 2 :], axis=1)
    return bool((below == 1).all() and not _recurring(table, row).any())


def _has_headings(table: Table, options: Options) -> bool:
    if _names_people(table, 0, options):
        return True
    if len(table) == 1:
        return False
    cells, codes = table.row(0), table.cells[0]
    body = table.select(~_copies(table, 0))
    filled = [int(column) for column in np.flatnonzero(codes)]
    numeric = {column: table.is_numeric(body.distinct(column)) for column in filled}
    recurring = _recurring(table, 0)
    if [cells[column] for column in filled] == [str(number) for number in range(len(filled))]:
        # pandas numbers the columns that have no names.
        if not any(numeric[column] for column in filled[:2]) and not recurring[filled[:2]].any():
            return len(body) > 1
        if filled[0] == 1 and body.cells[:, 0].all():
            return True
    words = [c for c in filled if np.isnan(table.numbers[codes[c]]) and not table.absent[codes[c]]]
    above_numbers = sum(numeric[column] and not recurring[column] for column in words)
    if above_numbers >= (1 if len(words) == len(filled) else 2):
        return not recurring[filled[:2]].any()
    if len(words) < len(filled) or recurring.any() or not len(body):
        return False
    return _unknown_words_are_headings(table, body, filled)


def _unknown_words_are_headings(table: Table, body: Table, filled: list[int]) -> bool:
    """A first row of words seen nowhere else is headings, or a pair who know only each other."""
    cells = [table.row(0)[column] for column in filled]
    sample = body.cells[:1000, filled]
    below = table.texts[np.unique(sample[sample != BLANK])]
    if {_shape(text) for text in below}.issuperset(map(_shape, cells)):
        if "".join(cells[:2]) not in ("ij", "uv"):
            return False
    elif any(is_about_people(cell) or cell.endswith("?") for cell in cells) or twins(cells):
        return True
    if all(re.search(r"\d", text) for text in below) and not re.search(r"\d", "".join(cells)):
        return True
    once = np.bincount(sample.ravel())[sample] == 1
    if len(body) < 5 and once.all():
        return False  # nobody appears twice, so the first row is like the rest
    raise NetworkFileError(
        f"{table.place(0)} ({shown(', '.join(cells))}) could be headings, or people who appear "
        f"nowhere else. Give {option('header', True)} if it is headings, or "
        f"{option('header', False)} if it is a contact."
    )


def _commented_headings(table: Table, options: Options) -> list[str]:
    for comment in reversed(table.comments[-_TOP:]):
        for separator in (table.separator or ",", ",", " "):
            cells = split_line(comment, separator)
            if len(cells) == table.usual_length and (
                named_pairs(cells) or _asked_for(cells, options)
            ):
                return cells
    return []
