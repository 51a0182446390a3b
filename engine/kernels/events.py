"""A day in exact continuous time, by the next-reaction method (Gibson & Bruck 2000).

Everyone has the time of their next event, and a tournament tree finds the soonest. Waiting
times are exponential, so drawing one afresh whenever a rate changes is exact.
"""

import math

import numpy as np

from ..compiled import formula, kernel
from ..state.columns import INFECTIOUS, SUSCEPTIBLE, Columns, neighbours
from ..state.rules import KernelRules
from ..state.structs import Counts, Numbers, Struct
from .draws import purpose_key, uniform
from .transitions import advance, infect, set_protective
from .transmission import pick_source, total_exposure

WAIT = purpose_key("epichoice wait")
KIND = purpose_key("epichoice kind of event")


class Events(Struct):
    """The queue of one day's events."""

    switch_rates: Numbers
    affected: Counts  # the person to whom the latest event happened, then their neighbours
    affected_count: int
    now: float
    soonest: Numbers  # the tree: entry k is the earlier of 2k and 2k + 1; people are its leaves
    redraws: Counts


def empty_queue(day: int, switch_rates: Numbers) -> Events:
    """The queue at the start of a day, for `schedule_all` to fill."""
    size = len(switch_rates)
    return Events(
        switch_rates=switch_rates,
        affected=np.zeros(size, np.int32),
        now=day - 1,
        soonest=np.full(2 * size, np.inf),
        redraws=np.zeros(size, np.int32),
    )


@formula
def _infection_rate(columns: Columns, rules: KernelRules, i: int) -> float:
    if columns.around[INFECTIOUS, i] == 0:
        return 0.0
    return float(rules.transmission_rate * total_exposure(columns, rules, i))


@formula
def _draw(rules: KernelRules, events: Events, purpose: int, i: int) -> float:
    return uniform(rules.seed, purpose + (events.redraws[i] << 32), rules.day, i)


@formula
def _schedule(columns: Columns, rules: KernelRules, events: Events, i: int) -> None:
    time = max(columns.stage_ends[i], events.now)
    if columns.health[i] == SUSCEPTIBLE:
        rate = _infection_rate(columns, rules, i) + events.switch_rates[i]
        if rate > 0:
            events.redraws[i] += 1
            time = min(time, events.now - math.log1p(-_draw(rules, events, WAIT, i)) / rate)
    if time > rules.day:
        time = math.inf
    tree = events.soonest
    node = len(columns.health) + i
    while node > 0 and tree[node] != time:
        tree[node] = time
        time = min(time, tree[node ^ 1])
        node >>= 1


@kernel
def schedule_all(columns: Columns, rules: KernelRules, events: Events) -> None:
    """Draw everyone's next event."""
    for i in range(len(columns.health)):
        _schedule(columns, rules, events, i)


@kernel
def next_event(columns: Columns, rules: KernelRules, events: Events) -> int:
    """Carry out the day's next event. Returns how many it affected, or 0 at the day's end.

    The caller may change the protection and switch rate of those in `events.affected`. The
    next call draws their times again.
    """
    for k in range(events.affected_count):
        _schedule(columns, rules, events, events.affected[k])
    tree, size = events.soonest, len(columns.health)
    now = events.now = tree[1]
    if now == math.inf:
        events.affected_count = 0
        return 0
    node = 1
    while node < size:
        node = 2 * node + int(tree[2 * node] != now)
    i = node - size

    if columns.health[i] != SUSCEPTIBLE or columns.stage_ends[i] <= now:
        advance(columns, rules, i, now)
    else:
        infection = _infection_rate(columns, rules, i)
        if _draw(rules, events, KIND, i) * (infection + events.switch_rates[i]) < infection:
            infect(columns, rules, i, pick_source(columns, rules, i), now)
        else:
            set_protective(columns, i, not columns.protective[i])

    events.affected[0] = i
    count = 1
    for j in neighbours(columns, i):
        if columns.health[j] == SUSCEPTIBLE:
            events.affected[count] = j
            count += 1
    events.affected_count = count
    return count
