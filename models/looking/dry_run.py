"""A block in which hooks can be called for their answers alone."""

import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ...agents import Person
from ...agents.simulation import Simulation
from ...engine.state.object_store import ObjectStore
from ...engine.state.snapshots import generator_state, generators_of, set_generator_state
from .stand_ins import StandIns

_ONE_AT_A_TIME = threading.RLock()  # the app's tabs share their user's classes and globals


@contextmanager
def dry_run(
    model: Simulation, i: int, methods: Iterable[str], acting: int, warns: bool
) -> Iterator[None]:
    """`Planner.dry_run`."""
    population, layers = model.population, model.population.columns.layers
    people, memories = population.people, population.memories
    held = population.waiting, population.acting, population.overridden, layers.queued
    generators = [(each, generator_state(each)) for each in generators_of(model)]
    agents, was_dry_run = len(model.agents), population.planner.is_dry_run
    stand_ins = StandIns(methods, watches=warns)

    def protect(person: Person) -> None:
        stores = (each for each in memories.values() if isinstance(each, ObjectStore))
        kept = [store.values[person.index] for store in stores]
        stand_ins.reach(person, *population.stacks[person.index], *kept)
        if "attributes" in stand_ins.users_names:
            attributes = population.contacts.given.attributes.get(person.index, {})
            stand_ins.watch("attributes", *attributes.values())

    with _ONE_AT_A_TIME:
        try:
            stand_ins.reach(model, *population.policies)
            protect(people[i])
            if stand_ins.users_names & {"agents", "agents_by_type", "grid"}:
                stand_ins.reach(*model.agents)
            if "add_table_row" in stand_ins.users_names:
                stand_ins.replace(vars(model).get("datacollector", {}), "tables")
            writes_directly = "column" in stand_ins.users_names
            population.memories = {key: x.twin(writes_directly) for key, x in memories.items()}
            population.people = _People(people, protect)  # type: ignore[assignment]
            population.waiting, population.acting = [], acting  # so every change is held back
            population.overridden = set(population.overridden)
            population.planner.is_dry_run = True
            yield
        finally:
            population.planner.is_dry_run = was_dry_run
            if population.memories is not memories:
                for store in population.memories.values():
                    store.discard()
            population.people, population.memories = people, memories
            population.waiting, population.acting, population.overridden, layers.queued = held
            stand_ins.put_back()
            for generator, state in generators:
                set_generator_state(generator, state)
    changed = [f"the {type(value).__name__} in {name!r}" for name, value in stand_ins.changed()]
    if warns and len(model.agents) != agents:
        changed.append("the model's agents")
    for what in dict.fromkeys(changed):
        message = (
            f"Looking at {people[i]!r} ran code that may have changed {what}. That cannot be "
            "undone, so the run may now differ. Keep it in a list, a dictionary or a Memory."
        )
        population.planner.changed_by_looking.append(message)
        warnings.warn(message, stacklevel=1)


class _People(Sequence[Any]):
    """The people, each of whom is protected when a hook first comes to them."""

    def __init__(self, people: Sequence[Person], protect: Callable[[Person], None]) -> None:
        self._people, self._protect = people, protect
        self._protected: set[int] = set()

    def __len__(self) -> int:
        return len(self._people)

    def __getitem__(self, i: Any) -> Any:
        if isinstance(i, slice):
            return [self[each] for each in range(len(self))[i]]
        person = self._people[i]
        if person.index not in self._protected:
            self._protected.add(person.index)
            self._protect(person)
        return person
