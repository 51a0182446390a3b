"""Read a survey: each row is a person, followed by the people they name."""

import re
from collections import defaultdict

import numpy as np

from ..errors import NetworkFileError, option, shown
from ..options import Options
from .alternatives import unclear
from .labels import number_people
from .records import NOBODY, Records
from .table import BLANK, Table
from .values import MISSING, Integers
from .vocabulary import NOMINEE, RESPONDENT, is_about, is_about_people, named_pairs, stem

_BETWEEN_NAMES = re.compile(r"\s*(?:[,;/&\n]|\band\b)\s*")
_MAX_COLUMNS = 200


def find_nominations(table: Table, options: Options) -> list[int] | None:
    """The respondents' column and then their nominees', or None if it is not such a table."""
    if options.columns is not None:
        if options.layout is not None:
            return [table.find(column) for column in options.columns]
        if len(options.columns) > 2:
            return None
        first, second = map(table.find, options.columns)
        return [first, second] if _holds_lists(table, first, second) else None
    columns = None
    if table.width <= _MAX_COLUMNS:
        columns = _by_names(table) or _by_headings(table, options)
    if options.layout is not None:
        return columns or table.used_columns
    if columns and not table.headings:
        table.check_rectangular(suggest_lists=True)
    return columns


def read_nominations(table: Table, columns: list[int], options: Options) -> Records:
    """One record for each person named. Other headed columns are the respondent's attributes."""
    respondent, *nominees = columns
    if table.headings and table.cells[:, len(table.headings) :].any() and options.layout is None:
        row = int(table.cells[:, len(table.headings) :].any(axis=1).argmax())
        raise NetworkFileError(f"{table.place(row)} has more cells than there are headings.")
    code_of = {text: code for code, text in enumerate(table.texts)}
    has_lists = {column: _holds_lists(table, respondent, column) for column in nominees}
    respondents = set(table.texts[table.distinct(respondent)])

    def names_in(text: str, column: int) -> list[str]:
        return _split(text, respondents) if has_lists[column] else [text]

    entries = []  # the row, who answered, and whom they named
    for row, codes in enumerate(table.cells):
        cells = ((table.texts[codes[column]], column) for column in nominees if codes[column])
        names = [name for cell in cells for name in names_in(*cell) if name]
        for name in names or [""]:
            entries.append((row, codes[respondent], code_of.setdefault(name, len(code_of))))
    rows, ends = np.array(entries)[:, 0], np.array(entries)[:, 1:]
    answers = table.with_texts(list(code_of)).select(rows)
    if options.missing is None:
        _blank_placeholders(answers, ends, respondents)

    labels, positions = number_people(answers, ends, options)
    records = Records("nominations", labels, positions[:, 0], positions[:, 1], notes=table.notes)
    named = ", ".join(map(table.name, nominees[:8])) + (", …" if nominees[8:] else "")
    records.columns = [table.name(respondent), named]
    records.missing_cells = int((positions[:, 0] == NOBODY).sum())
    records.measure = lambda column: table.measure(table.find(column))[rows]
    records.details = lambda: (answers, [c for c in table.used_columns if c not in columns])
    if strangers := [label for label in labels if label not in respondents]:
        if (
            len(table) > 2
            and options.layout is None
            and respondents.isdisjoint(answers.texts[ends[:, 1]])
        ):
            raise NetworkFileError(
                f"Nobody who is named, such as {shown(strangers[0])}, is in "
                f"{table.name(respondent)}. If that is as it should be, give "
                f"{option('layout', 'nominations')}. If names are split over two columns, join "
                f"them too, as in {option('columns', ('1+2', 3, 4))}."
            )
        examples = ", ".join(map(shown, strangers[:3]))
        table.notes.append(f"{len(strangers):,} named but with no row of their own ({examples})")
    for column in table.used_columns:
        if column not in columns and table.heading(column):
            people = table.texts[table.cells[:, respondent]]
            values = table.attribute(table.heading(column), people, table.cells[:, column])
            records.attributes[table.heading(column)] = values
    return records


def _blank_placeholders(table: Table, ends: Integers, respondents: set[str]) -> None:
    """In a survey, "-", "none" or 0 means nobody, unless someone answered under that name."""
    named = np.unique(ends[:, 1])
    named = named[table.absent[named] | (table.numbers[named] <= 0)]
    nobody = [code for code in named if code != BLANK and table.texts[code] not in respondents]
    if nobody:
        ends[np.isin(ends, nobody)] = BLANK
        table.notes.append(f"{', '.join(map(shown, table.texts[nobody][:5]))} read as nobody")


def _split(text: str, known: set[str]) -> list[str]:
    """The names in a cell. Spaces part them only if every word is a respondent."""
    if text in known or text.lower() in MISSING:
        return [text]
    return text.split() if known.issuperset(text.split()) else _BETWEEN_NAMES.split(text)


def _holds_lists(table: Table, respondent: int, column: int) -> bool:
    """Whether cells such as ``Bob, Cat`` are several respondents rather than one name."""
    cells = table.texts[table.distinct(column)[:500]]
    if respondent == column or all(text.isalnum() for text in cells):
        return False
    known = set(table.texts[table.distinct(respondent)])
    lists = [_split(text, known) for text in cells]
    lists = [names for names in lists if len(names) > 1]
    hits = [sum(name in known for name in names) for names in lists]
    if not is_about(table.heading(column), NOMINEE) and (
        max(hits, default=0) < 2 or table.is_numeric(table.distinct(column))  # decimal commas
    ):
        return False
    return 3 * sum(hits) >= sum(map(len, lists)) > 0


def _is_respondents(table: Table, column: int) -> bool:
    return is_about(table.heading(column), RESPONDENT) and not is_about(
        table.heading(column), NOMINEE
    )


def _by_names(table: Table) -> list[int] | None:
    """A column of different names, and several more that repeat them or one that lists them."""
    worded = [c for c in table.used_columns if not table.is_numeric(table.distinct(c)[:1000])]
    for respondent in sorted(worded, key=lambda column: not _is_respondents(table, column)):
        known = table.distinct(respondent)
        nominees, has_lists = [], False
        for column in worded:
            if column == respondent:
                continue
            named = table.distinct(column)
            named = named[~table.absent[named]]
            if _holds_lists(table, respondent, column):
                nominees.append(column)
                has_lists = True
            elif 3 * np.isin(named, known).sum() >= len(named) > 0:
                nominees.append(column)
        if not nominees:
            continue
        stems = {stem(table.heading(column)) for column in nominees} - {()}
        nominees += [c for c in worded if c != respondent and stem(table.heading(c)) in stems]
        nominees = sorted(set(nominees))
        is_survey = len(nominees) > 1 and len(known) >= 0.9 * len(table)
        is_pairs = any(respondent in pair for pair in named_pairs(table.headings))
        return [respondent, *nominees] if has_lists or (is_survey and not is_pairs) else None
    return None


def _by_headings(table: Table, options: Options) -> list[int] | None:
    """``Student, Friend 1, Friend 2``: needed where people are numbers, or answer twice."""
    groups = defaultdict(list)
    for column, heading in enumerate(table.headings):
        if is_about(heading, NOMINEE) and is_about_people(heading):
            groups[stem(heading)].append(column)
    nominees = max(groups.values(), key=len, default=[])
    if not nominees:
        return None
    others = [column for column in table.used_columns if column not in nominees]
    others = [column for column in others if is_about_people(table.heading(column))]
    if not others:
        return None
    named = table.cells[:, nominees]
    respondent = max(others, key=lambda column: np.isin(table.distinct(column), named).sum())
    if len(nominees) == 1:
        return [respondent, *nominees] if _holds_lists(table, respondent, nominees[0]) else None
    is_sure = _is_respondents(table, respondent) or options.layout is not None
    if len(nominees) == 2 and not is_sure and named.all():
        if not np.isin(table.distinct(respondent), named).any():
            return None
        reading = f"each {table.name(respondent)} is a person who names two others"
        pair = nominees[0], nominees[1]
        raise unclear(table, [pair], f"{option('layout', 'nominations')}: {reading}")
    return [respondent, *nominees]
