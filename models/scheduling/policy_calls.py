"""The policies' part in a day."""

from ...agents.simulation import Simulation


def begin_day(model: Simulation) -> None:
    """Their morning, which is the only time at which people can be asked to isolate."""
    population = model.population
    if population.policies or population.columns.asked_to_isolate.any():
        population.columns.asked_to_isolate[:] = population.isolating[:] = False
        population.may_isolate = True
        for policy in population.policies:
            policy.begin_day(model)
        population.may_isolate = False


def end_day(model: Simulation) -> None:
    """Their evening, from day 1."""
    if model.day:
        for policy in model.population.policies:
            policy.end_day(model)
