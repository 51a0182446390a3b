"""Asking hooks for their answers alone, with none of their effects."""

import pickle
import random
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from .state.columns import NOBODY
from .state.snapshots import generator_state, snapshot


@dataclass
class Rehearsal:
    """What a rehearsal found, once it is over."""

    drew_in_order: bool = False  # from a generator whose numbers depend on the order of calls


def generator_states(model: Any) -> list[Any]:
    """Where Mesa's generators and the global ones stand."""
    own = generator_state(model.random), generator_state(model.rng)
    return [*own, random.getstate(), np.random.get_state()]


@contextmanager
def rehearsal(model: Any, people: Iterable[Any], acting: int = NOBODY) -> Iterator[Rehearsal]:
    """Undo what hooks do to memories, contacts, generators, these people and their behaviours."""
    population, found, people = model.population, Rehearsal(), list(people)
    behaviours = {id(each): each for person in people for each in population.stacks[person.index]}
    attributes = [(vars(each), dict(vars(each))) for each in (*people, *behaviours.values())]
    attributes.append((vars(model), dict(vars(model))))
    held = population.memories, population.waiting, population.acting
    states, queued = generator_states(model), population.columns.layers.queued
    try:
        for now, _ in attributes[:-1]:
            now.update(snapshot(now))
        population.memories = {key: store.twin() for key, store in population.memories.items()}
        population.waiting, population.acting = [], acting
        yield found
    finally:
        for store in population.memories.values() if population.memories is not held[0] else ():
            store.discard()
        population.memories, population.waiting, population.acting = held
        population.columns.layers.queued = queued
        for now, before in attributes:
            for name in now.keys() - before.keys():
                del now[name]
            now.update(before)
        found.drew_in_order = pickle.dumps(states) != pickle.dumps(generator_states(model))
        model.random.setstate(states[0])
        model.rng.bit_generator.state = states[1]
        random.setstate(states[2])
        np.random.set_state(states[3])
