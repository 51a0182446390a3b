"""What comes before a day's infections: waning, doses, and each person's multipliers."""

import math

import numpy as np

from ...agents import hooks
from ...agents.simulation import Simulation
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

_IN_ORDER = (hooks.SUSCEPTIBILITY, hooks.INFECTIOUSNESS, hooks.DEATH_PROBABILITY)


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
    population.contacts.note(model.day)
    if counts[EXPOSED] + counts[INFECTIOUS] == 0 and not (
        model.continuous or model.population.wanes
    ):
        return False
    if asked := [hook for hook in _IN_ORDER if model.rounds[hook.name]]:
        with population.together():
            for hook in asked:
                getattr(columns, hook.name)[:] = model.rounds[hook.name].ask(hook.is_asked(columns))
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
        for hook in _IN_ORDER:
            if model.rounds[hook.name] and hook.is_asked(columns, i):
                getattr(columns, hook.name)[i] = model.rounds[hook.name].ask_one(i)
        rules.most_infectious = max(rules.most_infectious, columns.infectiousness[i])
