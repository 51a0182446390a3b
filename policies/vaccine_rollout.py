"""A limited supply of vaccine, given out in order."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..agents import Memory, Person
from ..agents.hooks import WANTS_VACCINE
from ..agents.simulation import Simulation
from ..behaviours.parameters import parameter
from ..engine.state.structs import Flags
from .policy import Policy


class VaccineRollout(Policy):
    """Gives the day's doses to those who want one and do not refuse, highest priority first.

    Args:
        doses_per_day: The day's supply. Doses that are left over are not kept.
        priority: A function from a person to a number, or the name of a node attribute such as
            "age". Without it, and among equals, the order is random.
        **values: Its other parameters, such as `priority_attribute`.

    Example:
        >>> from epichoice.models import OutbreakModel
        >>> rollout = VaccineRollout(doses_per_day=5, priority="age")
        >>> model = OutbreakModel(network="town", people=200, threshold=0, policies=[rollout])
        >>> model.run(days=2).doses_given.tolist()
        [0, 5, 5]
    """

    _limits_supply = True

    doses_per_day: int = parameter(
        50, "", "Doses that can be given in a day", ge=0, slider=(0, 500)
    )
    priority_attribute: str | None = parameter(
        None, "", "A node attribute, such as age, whose highest values go first"
    )
    place_in_queue = Memory(0)  # from 1 among those left waiting today, and 0 for the others

    def __init__(
        self,
        doses_per_day: int | None = None,
        priority: Callable[[Person], float] | str | None = None,
        **values: Any,
    ) -> None:
        if doses_per_day is not None:
            values["doses_per_day"] = doses_per_day
        if isinstance(priority, str):
            values["priority_attribute"] = priority
        super().__init__(**values)
        if callable(priority):
            self.priority = priority  # type: ignore[method-assign,assignment]
        elif not isinstance(priority, str | None):
            raise TypeError(
                f'priority is a function of a person, or an attribute such as "age": {priority!r}.'
            )

    def priority(self, person: Person) -> float:
        """Those with the highest number go first. Here it is their `priority_attribute`, or 0."""
        if self.priority_attribute is None:
            return 0
        value: float = person.attributes[self.priority_attribute]
        return value

    def start(self, model: Simulation) -> None:
        self._day = self._given = 0  # the latest day on which anyone was asked, and its doses
        name = self.priority_attribute
        for person in model.population.people:
            if name is not None and not isinstance(
                person.attributes.get(name), int | float | np.number
            ):
                has = ", ".join(map(repr, person.attributes)) or "none"
                raise ValueError(
                    f"VaccineRollout: person {person.pos!r} has no number for {name!r}. Their "
                    f"attributes are: {has}."
                )
        self._warn_if_idle(
            {
                "doses_per_day is 0": self.doses_per_day == 0,
                "no behaviour has wants_vaccine": not model.rounds[WANTS_VACCINE.name],
            }
        )

    def _ration(self, model: Simulation, wanted: Flags) -> Flags:
        if self._day != model.day:
            self._day, self._given = model.day, 0
        population, left = model.population, max(self.doses_per_day - self._given, 0)
        queue = np.flatnonzero(wanted)
        if len(queue) > left:
            priorities = self.ask(model, self.priority, among=wanted)[queue]
            queue = queue[np.lexsort((population.draws("rollout")[queue], -priorities))]
        served, waiting = queue[:left], queue[left:]
        self._given += len(served)
        places = self.place_in_queue.column(population)
        places[:] = 0
        places[waiting] = np.arange(1, len(waiting) + 1)
        return np.asarray(wanted & (places == 0))

    def costs(self, model: Simulation) -> dict[str, float]:
        if self._day != model.day:
            return {"doses_given": 0, "people_waiting": 0}
        waiting = np.count_nonzero(self.place_in_queue.column(model.population))
        return {"doses_given": self._given, "people_waiting": int(waiting)}

    def explain(self, person: Person) -> dict[str, Any]:
        place = int(self.place_in_queue[person]) if self._day == person.day else 0
        return {"waiting_for_a_dose": True, "place_in_queue": place} if place else {}
