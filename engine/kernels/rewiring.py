"""Adding and dropping contacts, in a way that keeps every count right."""

import numpy as np

from ..compiled import formula, keep_apart, kernel, signed
from ..state.columns import CHANGES, CONTACT_ENDS, INFECTIOUS, LOOKS_AHEAD, Columns
from ..state.layers import EVERY_LAYER, todays_key
from ..state.rows import ABSENT, put, reserve, value_of
from ..state.structs import Numbers, NumberTable
from .transitions import tell_two_away

NO_ROOM, NO_LOG = -1, -2


@formula
def _seems_infectious(columns: Columns, i: int) -> bool:
    return bool((columns.health[i] == INFECTIOUS) & (not columns.asymptomatic[i]))


@formula
def _count_neighbour(columns: Columns, i: int, j: int, step: int) -> None:
    """Add person `j` to the counts of person `i`, or take them out."""
    is_known_case = columns.known_case[j]
    columns.around[columns.health[j], i] += step
    columns.pairs[columns.health[i], columns.health[j]] += step
    columns.totals[CONTACT_ENDS] += step
    columns.infectious_neighbours[i] += step * _seems_infectious(columns, j)
    columns.ever_infected_neighbours[i] += step * is_known_case
    columns.vaccinated_neighbours[i] += step * columns.vaccinated[j]
    columns.vaccinated_case_neighbours[i] += step * (is_known_case & columns.vaccinated[j])
    columns.protective_neighbours[i] += step * columns.protective[j]


@kernel
def _look_ahead_again(columns: Columns, i: int, j: int, step: int) -> None:
    """Before a contact changes (−1) and after (1). Each path through it ends at `i` or `j`."""
    keep_apart()
    for end in (i, j):
        if _seems_infectious(columns, end):
            tell_two_away(columns, end, step)
    for end in (i, j):
        columns.infectious_two_away[end] = tell_two_away(columns, end, signed(0))


@kernel
def set_link(columns: Columns, graph: int, i: int, j: int, weight: float) -> None:
    """Join two people in one graph where they are not yet joined, or part them with ABSENT."""
    keep_apart()
    layers, step = columns.layers, -1 if weight == ABSENT else 1
    columns.totals[CHANGES] += 1
    layers.changes += 1
    transmits = layers.transmits[layers.layer_of_graph[graph]]
    counts_meetings = transmits and layers.meetings.address != layers.links.address
    meetings = max(value_of(layers.meetings, i, j), 0.0) + step if counts_meetings else 0.0
    changes_neighbours = transmits and (not counts_meetings or meetings == max(step, 0))
    if changes_neighbours and columns.totals[LOOKS_AHEAD]:
        _look_ahead_again(columns, i, j, signed(-1))
    for one, other in ((i, j), (j, i)):
        put(layers.links, one, graph * len(columns.health) + other, weight)
        if counts_meetings:
            put(layers.meetings, one, other, meetings if meetings > 0 else ABSENT)
        if changes_neighbours:
            _count_neighbour(columns, one, other, step)
    if changes_neighbours and columns.totals[LOOKS_AHEAD]:
        _look_ahead_again(columns, i, j, signed(1))


@kernel
def change_contact(
    columns: Columns, layer: int, i: int, j: int, weight: float, log: Numbers, logged: int
) -> int:
    """Have two people meet on every day, unless they meet today, or with ABSENT on no day.

    Unless `logged` is NO_LOG, the arguments of `set_link` that would undo this go into `log`, with
    the graph as −1 − its number. Returns the log's new length, or NO_ROOM if nothing was done.
    """
    keep_apart()
    layers, adds = columns.layers, weight != ABSENT
    first, end = 0, len(layers.layer_of_graph)
    if layer != EVERY_LAYER:
        first, end = layers.first_graph[layer], layers.first_graph[layer + 1]
    if logged != NO_LOG and logged + 4 * (end - first) > len(log):
        return NO_ROOM
    if adds:
        if value_of(layers.links, i, todays_key(layers, layer, j)) != ABSENT:
            return logged
        for one in (i, j):
            if not (reserve(layers.links, one, end - first) and reserve(layers.meetings, one, 1)):
                return NO_ROOM
    for graph in range(first, end):
        before = value_of(layers.links, i, graph * len(columns.health) + j)
        is_meant = layer != EVERY_LAYER or layers.transmits[layers.layer_of_graph[graph]]
        if is_meant and (before == ABSENT) == adds:
            set_link(columns, graph, i, j, weight)
            if logged != NO_LOG:
                k = np.uint64(logged)
                log[k], log[logged + 1], log[logged + 2], log[logged + 3] = -1 - graph, i, j, before
                logged += 4
    return logged


@kernel
def change_contacts(columns: Columns, changes: NumberTable, log: Numbers) -> int:
    """Make changes that were held back. Returns how many there was room for."""
    for k in range(len(changes)):
        layer, i, j = signed(changes[k, 1]), signed(changes[k, 2]), signed(changes[k, 3])
        if change_contact(columns, layer, i, j, changes[k, 4], log, signed(NO_LOG)) == NO_ROOM:
            return k
    return len(changes)
