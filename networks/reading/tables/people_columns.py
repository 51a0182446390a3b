"""Decide which two columns of a table are the people, or say why that is unclear.

Two columns of people draw on the same labels, and seldom hold the same one in a row. A column of
times or weights may share values with them by chance, but then it also equals them by chance.
"""

import itertools
import re
from dataclasses import dataclass

import numpy as np

from ..errors import NetworkFileError, NotANetworkError, option
from .alternatives import no_people, unclear
from .table import BLANK, Pair, Table
from .values import Integers
from .vocabulary import CIRCUMSTANCE, PERSON, WEIGHT, is_about, is_about_people, named_pairs, twins

_MAX_COLUMNS = 60
_PROSE = re.compile(r" [a-z]+ [a-z]+\b(?! [A-Z])")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")
_DATE_OR_TIME = re.compile(
    r"\d{1,4}[-/.]\w{1,3}[-/.]\d{2,4}([ T].*)?|\d\d?:\d\d(:[\d.]+)?( ?\w\w)?"
)


@dataclass(frozen=True)
class _Evidence:
    """What speaks for a pair of columns."""

    pair: Pair
    people: int
    #: The share of their labels that are in both columns.
    overlap: float
    #: The rows in which the two are equal, and how many of those chance would give.
    loops: int
    chance_loops: float

    @property
    def avoids_loops(self) -> bool:
        return self.chance_loops >= 5 and self.loops == 0

    def beats(self, rival: "_Evidence") -> bool:
        if self.loops == 0 and rival.loops >= 3:
            return self.overlap >= (0.5 if self.avoids_loops else 0.8) * rival.overlap
        if self.loops == 0 < rival.loops and self.overlap >= 1.2 * rival.overlap:
            return True
        if rival.loops == 0 and self.loops >= 3:
            return self.overlap > 5 * rival.overlap and not rival.avoids_loops
        return self.overlap > 2 * rival.overlap


def find_people(table: Table) -> Pair:
    """The two columns of people, by their headings or else by their contents."""
    used = table.used_columns
    if len(used) < 2:
        raise NotANetworkError("It has one column, and a contact needs two people.")
    named = named_pairs(table.headings)
    if len(named) == 1 and (empty := sorted(set(named[0]) - set(used))):
        raise NetworkFileError(f"The column {table.name(empty[0])} is empty.")
    named = [pair for pair in named if not all(_is_dates(table, column) for column in pair)]
    if named:
        return _among_named(table, named)
    if len(used) > _MAX_COLUMNS:
        raise no_people(table)
    possible = [column for column in used if _could_be_people(table, column)]
    if len(possible) > 2 and _is_clock(table, *possible[:2]):
        del possible[0]
    if len(possible) < 2:
        raise no_people(table)
    pair = (possible[0], possible[1]) if len(possible) == 2 else _by_contents(table, possible)
    if not _looks_like_contacts(table, pair):
        raise no_people(table, pair)
    _check_names_are_whole(table, pair)
    return pair


def describes(table: Table, people: Pair, traits: Pair) -> Integers | None:
    """If each person always has the same value in `traits`, return it by their code."""
    persons, values = (table.cells[:, list(pair)].ravel() for pair in (people, traits))
    known = (persons != BLANK) & (values != BLANK)
    persons, values = persons[known], values[known]
    value_of = np.zeros(len(table.texts), dtype=values.dtype)
    value_of[persons] = values
    return value_of if known.any() and (value_of[persons] == values).all() else None


def _could_be_labels(table: Table, column: int) -> bool:
    """Not if a column is fractions, dates or times of day."""
    codes = table.distinct(column)[:1000]
    if table.is_numeric(codes):
        fractions = table.texts[codes[table.numbers[codes] % 1 > 0]]
        return all(map(_THOUSANDS.fullmatch, fractions)) or len(table.used_columns) == 2
    return not _is_dates(table, column)


def _is_dates(table: Table, column: int) -> bool:
    codes = table.distinct(column)[:1000]
    return all(map(_DATE_OR_TIME.fullmatch, table.texts[codes[~table.absent[codes]]]))


def _could_be_people(table: Table, column: int) -> bool:
    heading = table.heading(column)
    if table.headings and not heading and column == 0 and len(table.used_columns) > 2:
        return False  # row numbers, as pandas and R write them
    if heading == "#" or (is_about(heading, WEIGHT | CIRCUMSTANCE) and not _may_name(heading)):
        return False
    return _could_be_labels(table, column)


def _may_name(heading: str) -> bool:
    """``Index case ID`` and long questions may hold people, whatever else they mention."""
    return len(heading.split()) > 3 or is_about(heading, PERSON & {"id", "name", "who"})


def _evidence(table: Table, pair: Pair) -> _Evidence:
    first, second = (table.cells[:, column] for column in pair)
    one, other = (np.bincount(cells, minlength=len(table.texts))[1:] for cells in (first, second))
    people = int(np.count_nonzero(one + other))
    return _Evidence(
        pair,
        people,
        overlap=int(np.count_nonzero(one * other)) / people,
        loops=int(((first == second) & (first != BLANK)).sum()),
        chance_loops=float((one * other).sum()) / len(table),
    )


def _among_named(table: Table, named: list[Pair]) -> Pair:
    """Ids and names of the same people are one reading. Anything else is two."""
    headed = [column for column in table.used_columns if is_about_people(table.heading(column))]
    others = [column for column in headed if all(column not in pair for pair in named)]
    if len(others) == 2 and _evidence(table, (others[0], others[1])).overlap > 0.2:
        named = [*named, (others[0], others[1])]  # "from" and "to" may be times
    best = max(named, key=lambda pair: _evidence(table, pair).people) if named[1:] else named[0]
    if any(describes(table, best, pair) is None for pair in named if pair != best):
        raise unclear(table, named)
    return best


def _is_clock(table: Table, column: int, beside: int) -> bool:
    """Proximity sensors report every 20 seconds. Round numbers `beside` would be people too."""
    steps = np.diff(table.numbers[table.cells[:, column]])
    ticks = steps.any() and (steps >= 0).all() and (steps % 20 == 0).all()
    return bool(ticks and (table.numbers[table.distinct(beside)] % 10 != 0).any())


def _looks_like_contacts(table: Table, pair: Pair) -> bool:
    """The best two columns of a register, a table of results or prose are still not contacts."""
    headings = [table.heading(column) for column in pair]
    if all(map(is_about_people, headings)) and "id" not in map(str.casefold, headings):
        return True
    first, second = map(table.distinct, pair)
    is_register = len(first) == len(table)
    overlap = _evidence(table, pair).overlap
    if table.headings and not twins(headings):
        if headings[0].casefold() == "id" and is_register and not is_about_people(headings[1]):
            return False
        return overlap > (0.2 if table.is_numeric(first) and len(table.used_columns) > 2 else 0)
    if overlap:
        return True
    if table.is_numeric(first) != table.is_numeric(second):
        return len(table) == 1
    if (table.numbers[first] % 1 > 0).any() or any(map(_PROSE.search, table.texts[first[:20]])):
        return False
    is_matching = len(second) == len(table) and table.is_numeric(first)
    return not (is_register and len(table) >= 6 and len(second) > 1 and not is_matching)


def _check_names_are_whole(table: Table, pair: Pair) -> None:
    """Spaces split ``Ann Lee Bob Ray`` into four columns, of which no two are the people."""
    if table.separator != " " or table.headings or pair[1] - pair[0] < 2:
        return
    cells = table.cells[0, pair[0] : pair[1] + 2]
    if len(cells) > 3 and np.isnan(table.numbers[cells]).all():
        joined = tuple(f"{column + 1}+{column + 2}" for column in pair)
        raise unclear(table, [pair], f"{option('columns', joined)}: names have two words")


def _by_contents(table: Table, possible: list[int]) -> Pair:
    numeric = {column: table.is_numeric(table.distinct(column)) for column in possible}
    adjacent = list(itertools.pairwise(possible))
    found = [_evidence(table, pair) for pair in itertools.combinations(possible, 2)]
    alike = [each for each in found if numeric[each.pair[0]] == numeric[each.pair[1]]]
    traits = _trait_columns(table, [each for each in alike if each.overlap], alike)
    _check_not_compound(table, traits)
    found = [each for each in found if traits.isdisjoint(each.pair)]
    alike = [each for each in alike if each in found and 2 * each.loops <= len(table)]
    sharing = [each for each in found if each.overlap and 2 * each.loops <= len(table)]

    near = [each for each in sharing if each.pair in adjacent]
    apart = [each for each in sharing if each not in near]
    rivals = near + [each for each in apart if _rivals_from_apart(each, near, numeric)]
    winners = [each for each in rivals if not any(other.beats(each) for other in rivals)] or rivals
    if not winners or max(each.overlap for each in winners) < 0.1:
        plausible = [each.pair for each in alike if each.pair in adjacent]
        if plausible == adjacent[:1]:
            return plausible[0]
        if len(plausible) < 2:
            raise no_people(table, *plausible)
        raise unclear(table, plausible)

    if winners[0].pair == adjacent[0] and _is_conventional(table, *winners):
        winners = winners[:1]
    pairs = [each.pair for each in winners]
    pairs += [
        each.pair
        for each in alike
        if each.pair in adjacent
        and each not in winners
        and _is_overlooked(table, each, winners[0], adjacent[0])
    ]
    if len(pairs) == 1 and winners[0].loops >= max(5, len(table) / 4):
        raise unclear(table, pairs, "(these two are often equal, as people's groups would be)")
    if len(pairs) > 1:
        is_survey = len(table.distinct(possible[0])) == len(table)
        lists = f"{option('layout', 'nominations')}: each row is a person and those they name"
        raise unclear(table, pairs, lists if is_survey else "")
    return pairs[0]


def _rivals_from_apart(each: _Evidence, near: list[_Evidence], numeric: dict[int, bool]) -> bool:
    """Numbers in columns that stand apart must do better than any that are side by side."""
    if not any(numeric[column] for column in each.pair) and each.overlap > 0.2:
        return True
    return not each.loops and all(
        each.overlap > (1 if other.loops else 2) * other.overlap for other in near
    )


def _trait_columns(table: Table, sharing: list[_Evidence], alike: list[_Evidence]) -> set[int]:
    """The columns that describe the people of another pair, like the classes in ``t i j Ci Cj``."""
    columns: set[int] = set()
    for traits, people in itertools.product(sharing, alike):
        apart = set(traits.pair).isdisjoint(people.pair)
        coarser = (traits.people, people.pair) < (people.people, traits.pair)
        # Where each label is seen once, anything at all is "always the same" for it.
        tested = 2 * len(table) >= 1.3 * people.people or 5 * traits.loops >= len(table)
        is_open = apart and coarser and tested and not columns.issuperset(traits.pair)
        if is_open and describes(table, people.pair, traits.pair) is not None:
            columns.update(traits.pair)
    return columns


def _check_not_compound(table: Table, traits: set[int]) -> None:
    """With ``h1,m1,h2,m2`` a person may be a household and a member of it."""
    pairs = [
        pair
        for pair, shared in twins(table.headings).items()
        if traits.isdisjoint(pair)
        and set(pair) <= set(table.used_columns)
        and ("household" in shared or (WEIGHT | CIRCUMSTANCE).isdisjoint(shared))
    ]
    if len(pairs) > 1:
        sides = zip(*pairs[:2], strict=True)
        joined = tuple("+".join(map(table.heading, side)) for side in sides)
        raise unclear(table, pairs, f"{option('columns', joined)}: two cells identify a person")


def _is_conventional(table: Table, first: _Evidence, *rivals: _Evidence) -> bool:
    """``i j w`` settles a close contest, unless the first column runs like times or respondents."""
    column = first.pair[0]
    is_shuffled = (np.diff(table.numbers[table.cells[:, column]]) < 0).any()
    is_plain = is_shuffled and len(table.distinct(column)) < len(table)
    return not first.loops and all(
        first.overlap >= rival.overlap
        and (rival.loops or is_plain or first.overlap == 1 >= 1.5 * rival.overlap)
        for rival in rivals
    )


def _is_overlooked(table: Table, other: _Evidence, best: _Evidence, leading: Pair) -> bool:
    """A star or a two-sided network has little overlap, yet its columns share one numbering."""
    if other.loops or best.avoids_loops:
        return False
    if not table.is_numeric(table.distinct(other.pair[0])):
        return table.is_numeric(table.distinct(best.pair[1]))
    if best.loops and len(table.distinct(best.pair[0])) == 1:
        return True  # a single time step
    counts_rows = (np.diff(table.numbers[table.cells[:, best.pair[0]]]) == 1).all()
    doubts = (
        other.pair == leading,
        best.pair != leading and other.overlap == 0,
        best.overlap < 0.6 and (best.loops > 0 or other.avoids_loops),
        counts_rows and len(table.distinct(other.pair[1])) > 5,
    )
    if not any(doubts):
        return False
    numbers = table.numbers[np.union1d(*map(table.distinct, other.pair))]
    return bool(np.nanmax(numbers) - np.nanmin(numbers) < 2 * other.people)
