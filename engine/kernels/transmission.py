"""Infection along contacts."""

import math

from ..compiled import formula, kernel, signed
from ..state.columns import INFECTIOUS, NOBODY, SUSCEPTIBLE, Columns, neighbours
from ..state.layers import add_load, exponent
from ..state.rules import KernelRules
from ..state.structs import Counts
from .draws import purpose_key, uniform
from .transitions import advance, dose_takes_effect, infect

INFECTION = purpose_key("epichoice infection")
SOURCE = purpose_key("epichoice source")


@formula
def _exposure(columns: Columns, rules: KernelRules, i: int, j: int) -> float:
    """x: the share of the risk from `j` to `i` that the care of both leaves, times multipliers."""
    if columns.health[j] != INFECTIOUS:
        return 0.0
    if rules.stronger_side_counts:
        left = 1 - max(columns.protection[i], columns.precautions[j])
    else:
        left = (1 - columns.protection[i]) * (1 - columns.precautions[j])
    if rules.risk_varies:
        left *= columns.susceptibility[i] * columns.leak[i] * columns.infectiousness[j]
    return float(left)


@formula
def _weighted_exposure(columns: Columns, rules: KernelRules, i: int, j: int) -> float:
    """x·e: that share, times how much the two meet today."""
    exposure = _exposure(columns, rules, i, j)
    if exposure > 0 and columns.layers.in_use:
        return exposure * exponent(columns.layers, signed(i), signed(j))
    return exposure


@formula
def total_exposure(columns: Columns, rules: KernelRules, i: int) -> float:
    """How many unguarded infectious contacts someone's neighbours amount to."""
    total = 0.0
    for j in neighbours(columns, i):
        total += _weighted_exposure(columns, rules, i, j)
    return total


@formula
def pick_source(columns: Columns, rules: KernelRules, i: int) -> int:
    """Which neighbour infected someone, in proportion to the risk from each."""
    left = uniform(rules.seed, SOURCE, rules.day, i) * total_exposure(columns, rules, i)
    source = NOBODY
    for j in neighbours(columns, i):
        exposure = _weighted_exposure(columns, rules, i, j)
        if exposure > 0 and left >= 0:
            source = j
            left -= exposure
    return source


@formula
def is_concerned(columns: Columns, rules: KernelRules, i: int) -> bool:
    """Whether someone is at risk of infection today, or at the end of a stage."""
    at_risk = (columns.around[INFECTIOUS, i] > 0) & (columns.health[i] == SUSCEPTIBLE)
    return bool(at_risk | (columns.stage_ends[i] <= rules.day))


@formula
def todays_source(columns: Columns, rules: KernelRules, i: int) -> int:
    """Who infects someone today, with probability 1 − Π(1 − β·x)^e, or else NOBODY."""
    if columns.health[i] != SUSCEPTIBLE:
        return NOBODY
    layers, most = columns.layers, float(columns.around[INFECTIOUS, i])
    if layers.in_use:
        most = layers.load[i] if layers.loaded_at == layers.changes else math.inf
    if rules.risk_varies:
        most *= columns.susceptibility[i] * columns.leak[i] * max(rules.most_infectious, 1.0)
    draw = uniform(rules.seed, INFECTION, rules.day, i)
    if draw >= most * rules.transmission_probability:  # most are settled by this bound
        return NOBODY
    escape = 1.0
    for j in neighbours(columns, i):
        if columns.health[j] != INFECTIOUS:
            continue
        chance = max(1 - rules.transmission_probability * _exposure(columns, rules, i, j), 0.0)
        if chance < 1 and layers.in_use:
            chance **= exponent(layers, signed(i), signed(j))
        escape *= chance
    return pick_source(columns, rules, i) if draw < 1 - escape else NOBODY


@kernel
def add_up_loads(columns: Columns) -> None:
    """Get `todays_source` ready for a day on layers."""
    layers = columns.layers
    for i in range(len(layers.load)):
        layers.load[i] = 0
    for j in range(len(layers.load)):
        if columns.health[j] == INFECTIOUS:
            add_load(layers, j)
    layers.loaded_at = layers.changes


@kernel
def mature_doses(columns: Columns, rules: KernelRules) -> None:
    """Let every dose that is due take effect."""
    for i in range(len(columns.health)):
        if columns.dose_acts[i] <= rules.day:
            dose_takes_effect(columns, rules, i)


@kernel
def spread(columns: Columns, rules: KernelRules, concerned: Counts, sources: Counts) -> None:
    """A day of the disease for everyone at once. The two arrays are working space."""
    count = 0
    for i in range(len(concerned)):  # no branch here, so none to mispredict
        concerned[count] = i
        count += is_concerned(columns, rules, i)
    for k in range(count):
        sources[k] = todays_source(columns, rules, signed(concerned[k]))
    for k in range(count):
        i = signed(concerned[k])
        if sources[k] != NOBODY:
            infect(columns, rules, i, signed(sources[k]), float(rules.day))
        elif columns.stage_ends[i] <= rules.day:
            advance(columns, rules, i, float(rules.day))
