"""Everyone at once, under the same names as `Person`: what a bulk form is given."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..engine.state.structs import Flags, Numbers
from .population import Population
from .simulation import Simulation


class OrderMatters(BaseException):
    """A bulk form read something that changes as people take their turns.

    The scheduler catches this and asks people one by one. Like `GeneratorExit`, it is no
    `Exception`, so that a form's own `except` cannot swallow it.
    """


def _column(name: str) -> Any:
    def read(people: "People") -> NDArray[Any]:
        people._reads(name)
        people.read.add(name)
        if name == "infectious_two_away":
            people._population.look_ahead()
        view: NDArray[Any] = getattr(people.columns, name).view()
        view.flags.writeable = False
        return view

    return property(read, doc="The `Person` attribute of this name, for everyone.")


class People:
    """Everyone at once, as arrays with an entry for each person. A `bulk` form is given one.

    Args:
        model: The model.
        asked: A flag for each person. Answers for the others are ignored.
        changing: The columns that change as people take turns. If the form reads one, people are
            asked one by one. None means that they act together.
    """

    def __init__(
        self, model: Simulation, asked: Flags, changing: Collection[str] | None = None
    ) -> None:
        self._model = model
        self._population = model.population
        self._changing = changing
        self.asked = asked
        self.disease = model.disease
        self.columns, self.rules = self._population.columns, self._population.rules
        self.read: set[str] = set()  # the columns that the form has read
        self.day = self.rules.day

    def __len__(self) -> int:
        return len(self.asked)

    def _reads(self, name: str | None = None) -> None:
        if self._changing is not None and (name is None or name in self._changing):
            raise OrderMatters

    degree = _column("degree")
    health = _column("health")
    infectious_neighbours = _column("infectious_neighbours")
    infectious_two_away = _column("infectious_two_away")
    ever_infected_neighbours = _column("ever_infected_neighbours")
    vaccinated_neighbours = _column("vaccinated_neighbours")
    vaccinated_case_neighbours = _column("vaccinated_case_neighbours")
    protective_neighbours = _column("protective_neighbours")
    ever_infected = _column("ever_infected")
    asymptomatic = _column("asymptomatic")
    vaccinated = _column("vaccinated")
    protective = _column("protective")
    infections = _column("infections")
    current_protection = _column("protection")
    current_precautions = _column("precautions")

    @property
    def model(self) -> Any:
        """The model."""
        self._reads()
        return self._model

    @property
    def population(self) -> Population:
        """The population, with its shares and counts."""
        self._reads()
        return self._population

    def attribute(self, name: str) -> NDArray[Any]:
        """Everyone's `attributes[name]`. This walks the people, so keep the result."""
        return np.array([person.attributes[name] for person in self._population.people])

    def trait(self, name: str) -> Numbers:
        """Everyone's `Person.trait(name)`."""
        return self._population.draws(name, day=0)

    def draw(self, purpose: str) -> Numbers:
        """Everyone's `Person.draw(purpose)`."""
        return self._population.draws(purpose)

    def sum_over_neighbours(self, values: ArrayLike) -> Numbers:
        """For each person, the sum of `values` over their neighbours, without any weights."""
        return np.asarray(self.population.network.matrix @ np.asarray(values, dtype=float))
