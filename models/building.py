"""The steps by which a model gets its population, its people and their parameters."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ..agents import Population
from ..behaviours.behaviour import as_stack
from ..behaviours.parameters import declared_by
from ..ownership import is_ours
from .changes import with_r0
from .checks.mistakes import check_periods
from .checks.slips import unseeded_functions
from .compat import later_names
from .compat.reuse import GivenObjects
from .interface import WholeModel
from .parameters import Parts, behaviours_in, values_for
from .settings import Behaviours, as_network


def make_population(
    model: WholeModel, network: Any, parts: Parts, values: Mapping[str, Any], is_mixed: bool
) -> float:
    """Give a model its network, disease and columns. Returns the `mean_degree` asked for.

    If it `is_mixed`, a function will give the behaviours. One of those may have a later parameter's
    name for its own, so the disease must wait for such values.
    """
    if is_mixed:
        values = {name: x for name, x in values.items() if name not in later_names.PARAMETERS}
    own = values_for(parts.of_the_model, values)
    vars(model).update(own)
    check_periods(parts.disease)
    parts = replace(parts, disease=parts.with_values(parts.disease, values))
    with _collector_paused():
        contacts, mean_degree = as_network(network, own, values)
    vars(model).update(people=len(contacts), mean_degree=contacts.mean_degree)
    model.disease = with_r0(parts, model.r0, contacts, model.continuous)
    name = parts.disease.transmission_parameter
    if name in values and getattr(model.disease, name) != getattr(parts.disease, name):
        raise ValueError(f"r0 sets {name}, so give only one of the two.")
    key = int(np.random.SeedSequence(model.seed).generate_state(1, np.uint64)[0] >> 1)
    model.population = Population(contacts, model.disease.rules(key, 0))
    model.population.policies = list(parts.policies)
    model.population.stacks = [tuple(parts.behaviours)] * len(contacts)
    return mean_degree


def add_people(
    model: WholeModel, behaviours: Behaviours, values: Mapping[str, Any], given: GivenObjects
) -> None:
    """Put a person on each node, with their behaviours."""
    with _collector_paused():
        _make_people(model, values)
        if callable(behaviours):
            for notice in unseeded_functions([behaviours]):
                notice.warn()
            for person in model.population.people:
                person.behaviours = as_stack(behaviours(person))
            given.take(each for each in behaviours_in(model.population) if not is_ours(type(each)))


def hand_on(model: WholeModel, values: Mapping[str, Any], is_mixed: bool) -> None:
    """Give each value to the behaviours and the policies that have it."""
    population, parts = model.population, Parts.of(model)
    population.policies = [parts.with_values(each, values) for each in parts.policies]
    parts.hand_to_behaviours(population, values)
    if is_mixed and values.keys() & later_names.PARAMETERS:
        parts = replace(parts, disease=parts.with_values(parts.disease, values))
        model.disease = with_r0(parts, model.r0, population.network, model.continuous)


def _make_people(model: WholeModel, values: Mapping[str, Any]) -> None:
    population, person_class = model.population, model.person_class
    own = population.person_parameters = values_for(declared_by(person_class), values)
    for _ in range(population.size):
        if own:  # in place before the subclass's __init__ reads them
            person = person_class.__new__(person_class)
            for name, value in own.items():
                object.__setattr__(person, name, value)
            person_class.__init__(person, model)
        else:
            person_class(model)
    if len(population.people) != population.size:
        raise TypeError(f"{person_class.__name__}.__init__ must call super().__init__(model).")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Making thousands of agents would set off many garbage collections that find nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
