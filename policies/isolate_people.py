"""Isolating people by name."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ..agents import Person
from ..agents.simulation import Simulation
from .policy import Policy


class IsolatePeople(Policy):
    """Asks the people whom you name to give up all their contacts for some days.

    Args:
        labels: Their labels in the network.
        days: For how long, from the day after the policy starts.

    Example:
        >>> from epichoice.models import OutbreakModel
        >>> model = OutbreakModel(people=200, first_cases=[0, 1])
        >>> model.add_policy(IsolatePeople([0, 1], days=5))
        >>> int(model.run(days=5).ever_infected.iloc[-1])
        2
    """

    def __init__(self, labels: Iterable[Hashable], days: int = 14) -> None:
        if isinstance(labels, str) or not isinstance(labels, Iterable):
            raise TypeError(f"IsolatePeople takes a list of labels. Write [{labels!r}].")
        if not (isinstance(days, int | np.integer) and days >= 1):
            raise ValueError(f"days must be a whole number, 1 or more, not {days!r}.")
        self._labels: tuple[Hashable, ...] = tuple(labels)
        self._days: int = days

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self._labels)!r}, days={self._days})"

    def start(self, model: Simulation) -> None:
        self._places = tuple(model.person(label).index for label in self._labels)
        self._last_day = model.day + self._days

    def begin_day(self, model: Simulation) -> None:
        if model.day <= self._last_day:
            self.isolate(model, [model.population.people[i] for i in self._places])

    def explain(self, person: Person) -> dict[str, Any]:
        is_asked = person.index in self._places and person.day <= self._last_day
        return {"asked_to_isolate_until_day": self._last_day} if is_asked else {}
