"""Kernels that change or measure many people in one call."""

import numpy as np

from ..compiled import formula, kernel, signed
from ..state.columns import (
    EXPOSURES,
    GUARDED_EXPOSURES,
    IMMUNISED,
    INFECTIOUS,
    LOOKS_AHEAD,
    SUSCEPTIBLE,
    Columns,
)
from ..state.rules import KernelRules
from ..state.structs import Flags, Numbers
from .transitions import (
    change_health,
    is_vulnerable,
    maybe_switch,
    set_protective,
    tell_two_away,
    vaccinate,
)


@kernel
def vaccinate_all(columns: Columns, rules: KernelRules, wanted: Numbers) -> None:
    """Give a dose to everyone whose answer is not 0."""
    for i in range(len(wanted)):
        if wanted[i]:
            vaccinate(columns, rules, i)


@kernel
def change_all(columns: Columns, chosen: Flags, health: int) -> None:
    """Move everyone chosen to another state."""
    for i in range(len(chosen)):
        if chosen[i]:
            change_health(columns, i, health)


@kernel
def switch_all(columns: Columns, rules: KernelRules, rates: Numbers) -> None:
    """Give everyone the day's chance to take up or drop the protective habit."""
    for i in range(len(rates)):
        maybe_switch(columns, rules, i, rates[i])


@kernel
def set_habit(columns: Columns, i: int, protective: bool) -> None:
    """`set_protective`, for use from Python. Only the susceptible can have the habit."""
    set_protective(columns, i, protective and columns.health[i] == SUSCEPTIBLE)


@kernel
def count_exposures(columns: Columns) -> None:
    """Tally the susceptible who have an infectious neighbour, and those of them on guard."""
    exposed = guarded = 0
    infectious = columns.around[INFECTIOUS]
    for i in range(len(infectious)):
        at_risk = (infectious[i] > 0) & (columns.health[i] == SUSCEPTIBLE)
        exposed += at_risk
        guarded += at_risk & (columns.protection[i] > 0)
    columns.totals[EXPOSURES] += exposed
    columns.totals[GUARDED_EXPOSURES] += guarded


@kernel
def start_looking_ahead(columns: Columns) -> None:
    """Count the infectious at distance 2 from everyone, and keep that count from now on."""
    columns.totals[LOOKS_AHEAD] = 1
    for i in range(len(columns.health)):
        if columns.health[i] == INFECTIOUS and not columns.asymptomatic[i]:
            tell_two_away(columns, i, signed(1))


@formula
def protection_near(columns: Columns, i: int) -> float:
    """The mean protection of someone's susceptible and immunised neighbours."""
    contacts, values = columns.contacts, columns.protection
    # Unsigned, since Numba checks a signed index for counting from the end.
    k, one = np.uint64(columns.starts[i]), np.uint64(1)
    end = k + np.uint64(columns.degree[i])
    a = b = c = d = 0.0  # four running sums, which the processor can add at once
    while k + np.uint64(4) <= end:
        a += values[contacts[k]]
        b += values[contacts[k + one]]
        c += values[contacts[k + np.uint64(2)]]
        d += values[contacts[k + np.uint64(3)]]
        k += np.uint64(4)
    for _ in range(3 if columns.degree[i] else 0):  # always three, which the processor can foresee
        a += values[contacts[min(k, end - one)]] * (k < end)
        k += one
    count = columns.around[SUSCEPTIBLE, i] + columns.around[IMMUNISED, i]
    return float(((a + b) + (c + d)) / count) if count > 0 else 0.0


@formula
def protection_of_others(columns: Columns, i: int) -> float:
    """The mean protection of all the susceptible and immunised but one."""
    count = columns.counts[SUSCEPTIBLE] + columns.counts[IMMUNISED] - is_vulnerable(columns, i)
    return float((columns.protection_sum[0] - columns.protection[i]) / count) if count > 0 else 0.0


@kernel
def mean_protection(columns: Columns, i: int, near: bool) -> float:
    """`protection_near` or `protection_of_others`, for use from Python."""
    return protection_near(columns, i) if near else protection_of_others(columns, i)
