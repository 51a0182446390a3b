"""What comes before a day's infections: waning, doses, and each person's multipliers."""

import math

import numpy as np

from ...engine import hooks
from ...engine.kernels import population_kernels, transitions, transmission
from ...engine.state.columns import (
    DOSES_PENDING,
    EXPOSED,
    IMMUNISED,
    INFECTIOUS,
    RECOVERED,
    SUSCEPTIBLE,
)
from ...engine.state.rules import Rules
from ..interface import Simulation

# Of whom each of a disease's methods is asked. The answers go in the column of that name.
_ASKED_OF = {
    hooks.SUSCEPTIBILITY.name: SUSCEPTIBLE,
    hooks.INFECTIOUSNESS.name: INFECTIOUS,
    hooks.DEATH_PROBABILITY.name: INFECTIOUS,
}


def follow(model: Simulation, new: Rules) -> None:
    """Apply these rules from now on. Immunity whose mean has changed gets its time again."""
    columns, rules = model.population.columns, model.population.rules
    model.population.wanes = min(new.immunity_days, new.vaccine_immunity_days) < math.inf
    if new.immunity_days != rules.immunity_days:
        columns.stage_ends[columns.health == RECOVERED] = math.inf
    if new.vaccine_immunity_days != rules.vaccine_immunity_days:
        columns.stage_ends[np.isin(columns.health, (SUSCEPTIBLE, IMMUNISED))] = math.inf
        columns.dose_wanes[:] = math.inf
    rules.follow(new)


def wane(model: Simulation) -> None:
    """First thing in the morning, see that all immunity has its time."""
    if model.population.wanes:
        transitions.start_waning(model.population.columns, model.population.rules)


def begin(model: Simulation) -> bool:
    """Get ready for the day's infections. Returns whether anyone's health may change."""
    model.plan_rounds()
    population = model.population
    columns, rules, counts = population.columns, population.rules, population.cells.counts
    if population.cells.totals[DOSES_PENDING]:
        transmission.mature_doses(columns, rules)
    population.changed_by_hand.clear()
    if counts[EXPOSED] + counts[INFECTIOUS] == 0 and not (
        model.continuous or model.population.wanes
    ):
        return False
    if asked := [name for name in _ASKED_OF if model.rounds[name].groups]:
        with population.together():
            for name in asked:
                among = columns.health == _ASKED_OF[name]
                getattr(columns, name)[:] = model.rounds[name].ask(among)
        rules.most_infectious = columns.infectiousness.max()
        ask_about_changes(model)
    if columns.layers.in_use:
        transmission.add_up_loads(columns)
    if model.disease.has_seasons:
        population_kernels.count_exposures(columns)
    return True


def ask_about_changes(model: Simulation) -> None:
    """Ask the disease about those whose health a hook has just changed."""
    population = model.population
    columns, rules = population.columns, population.rules
    while population.changed_by_hand:
        i = population.changed_by_hand.pop()
        for name, health in _ASKED_OF.items():
            if model.rounds[name] and columns.health[i] == health:
                getattr(columns, name)[i] = model.rounds[name].ask_one(i)
        rules.most_infectious = max(rules.most_infectious, columns.infectiousness[i])
