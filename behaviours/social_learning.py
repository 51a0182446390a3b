"""A protective habit learnt from neighbours, and forgotten again (Ringa & Bauch 2018)."""

import math

import numpy as np

from ..agents import Health, Person
from ..agents.simulation import Simulation
from .behaviour import Behaviour
from .parameters import parameter

# τ_p is measured against this where the disease has no transmission rate: the paper's τ.
USUAL_TRANSMISSION_RATE = 0.8


def daily_chance(rate: float) -> float:
    """The chance that something with this rate a day happens within a day: 1 − e^(−rate)."""
    return -math.expm1(-rate)


class SocialLearningNPI(Behaviour):
    """The susceptible become protective beside protective or infectious neighbours."""

    protected_transmission_rate: float = parameter(
        0.1, "τ_p", "Rate of infection of a protective person by one contact", ge=0, slider=(0, 0.8)
    )
    social_learning_rate: float = parameter(
        0.25, "ξ", "Rate of learning from one protective neighbour", ge=0, slider=(0, 1)
    )
    exposure_learning_rate: float = parameter(
        0.25, "ρ", "Rate of learning from one infectious neighbour", ge=0, slider=(0, 1)
    )
    forgetting_rate: float = parameter(0, "κ", "Rate of dropping the habit", ge=0, slider=(0, 1))
    protective_neighbours: int = parameter(
        1, "g", "Neighbours of each first case who start protective", ge=0, slider=(0, 4)
    )
    initial_protective: int = parameter(
        0, "S_p(0)", "People, placed at random, who start protective", ge=0, slider=(0, 200)
    )

    def switch_rate(self, person: Person) -> float:
        """The rate a day at which the person's habit flips.

        S_p → S at rate κ. S → S_p at ξ for each protective neighbour and ρ for each case.
        """
        if person.protective:
            return self.forgetting_rate
        from_teachers = self.social_learning_rate * person.protective_neighbours
        return from_teachers + self.exposure_learning_rate * person.infectious_neighbours

    def protection(self, person: Person) -> float:
        return self.efficacy(person.model) if person.protective else 0.0

    def efficacy(self, model: Simulation) -> float:
        """1 − τ_p/τ: the share by which the habit lowers the risk from one contact.

        The model's disease gives τ. A daily scheduler first turns each rate r into 1 − e^(−r).
        """
        protected = self.protected_transmission_rate
        unprotected = getattr(model.disease, "transmission_rate", USUAL_TRANSMISSION_RATE)
        if protected > unprotected:
            raise ValueError(
                f"protected_transmission_rate ({protected:g}) is above the transmission rate "
                f"({unprotected:g}), so the habit would raise the risk. Lower it."
            )
        if not model.continuous:
            protected, unprotected = daily_chance(protected), daily_chance(unprotected)
        return 1 - protected / unprotected if unprotected else 0.0

    def prepare(self, model: Simulation) -> None:
        self.efficacy(model)
        if self.initial_protective and model.day == 0:
            population = model.population
            learners = np.array([_can_learn(person) for person in population.people])
            if self.initial_protective > learners.sum():
                raise ValueError(
                    f"initial_protective is {self.initial_protective}, but only {learners.sum()} "
                    "susceptible people have this behaviour. Lower it."
                )
            for person in population.sample(self.initial_protective, "first protective", learners):
                person.protective = True

    def first_case(self, person: Person) -> None:
        """Make `protective_neighbours` of a first case's neighbours protective."""
        learners = sorted(filter(_can_learn, person.neighbours), key=lambda n: n.draw("guards"))
        for neighbour in learners[: self.protective_neighbours]:
            neighbour.protective = True

    def explain(self, person: Person) -> dict[str, float]:
        return {
            "protective": person.protective,
            "protective_neighbours": person.protective_neighbours,
            "infectious_neighbours": person.infectious_neighbours,
            "forgetting_rate" if person.protective else "learning_rate": self.switch_rate(person),
            "protection": self.protection(person),
        }


def _can_learn(person: Person) -> bool:
    learns = any(isinstance(behaviour, SocialLearningNPI) for behaviour in person.behaviours)
    return learns and person.health is Health.SUSCEPTIBLE
