"""Picking someone else at random."""

from ..compiled import formula, kernel, signed
from ..state.columns import DEAD, NOBODY, STATES, Columns, neighbours
from ..state.rows import ABSENT, value_of
from ..state.rules import KernelRules
from ..state.structs import NumberTable
from .draws import uniform

ALIVE = -1  # in place of a state
_MISSES = 20  # after which it pays to see whether anyone suits


@formula
def _is_in(columns: Columns, i: int, state: int) -> bool:
    return bool(columns.health[i] != DEAD if state == ALIVE else columns.health[i] == state)


@formula
def _adds(queue: NumberTable, k: int, i: int, j: int) -> bool:
    return bool(queue[k, 2] == i and queue[k, 3] == j and queue[k, 4] != ABSENT)


@formula
def _is_stranger(columns: Columns, i: int, j: int, first: int, end: int) -> bool:
    """Whether `j` is no neighbour, and is not added in these rows of the changes held back."""
    is_known = False
    for k in neighbours(columns, i):
        is_known |= k == j
    for row in range(first, end):
        is_known |= _adds(columns.layers.queue, row, i, j)
    return not is_known


@kernel
def pick_person(
    columns: Columns, rules: KernelRules, purpose: int, i: int, state: int, stranger: bool
) -> int:
    """Anyone but `i` who is in a state, each with the same chance, or NOBODY if there is none."""
    size, count, tries = len(columns.health), -int(_is_in(columns, i, state)), 0
    for each in range(STATES):
        if each == state or (state == ALIVE and each != DEAD):
            count += columns.counts[each] - stranger * columns.around[each, i]
    queue, first = columns.layers.queue, columns.layers.queued
    while stranger and first > 0 and queue[first - 1, 0] == i:
        first -= 1
    for k in range(first, columns.layers.queued):
        j = signed(queue[k, 3])
        count -= (
            _adds(queue, k, i, j)
            and _is_in(columns, j, state)
            and _is_stranger(columns, i, j, first, k)
        )
    while count > 0:
        tries += 1
        j = int(uniform(rules.seed, purpose, rules.day, i + (tries << 32)) * size)
        suits = j != i and _is_in(columns, j, state)
        if suits and (not stranger or _is_stranger(columns, i, j, first, columns.layers.queued)):
            return j
    return NOBODY


@formula
def _suits_in(columns: Columns, layer: int, i: int, j: int, state: int) -> bool:
    """Whether `j` is in the state, never meets `i` in the layer, and has not just been added."""
    if j == i or not _is_in(columns, j, state):
        return False
    layers, is_known = columns.layers, False
    for graph in range(layers.first_graph[layer], layers.first_graph[layer + 1]):
        is_known |= value_of(layers.links, i, graph * len(columns.health) + j) != ABSENT
    row = layers.queued - 1
    while row >= 0 and layers.queue[row, 0] == i:
        is_known |= layers.queue[row, 1] == layer and _adds(layers.queue, row, i, j)
        row -= 1
    return not is_known


@kernel
def pick_stranger_in(
    columns: Columns, rules: KernelRules, purpose: int, i: int, state: int, layer: int
) -> int:
    """`pick_person`, among those who are not a contact of `i` in one layer."""
    size, tries, first = len(columns.health), 0, 0
    while first < size:
        tries += 1
        j = int(uniform(rules.seed, purpose, rules.day, i + (tries << 32)) * size)
        if _suits_in(columns, layer, i, j, state):
            return j
        while tries == _MISSES and first < size and not _suits_in(columns, layer, i, first, state):
            first += 1
    return NOBODY
