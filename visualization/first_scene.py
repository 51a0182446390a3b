"""The app's first scene: few enough people to follow by eye, and one rule."""

from ..agents import Person
from ..behaviours import Behaviour, parameter
from ..models import Disease, EpidemicModel

FIRST = "first"


class VaccinateOnSeeingCases(Behaviour):
    """People take the vaccine once enough of their contacts are ill."""

    ill_contacts_needed: int = parameter(2, "", "How many it takes", ge=1, slider=(1, 5))

    def wants_vaccine(self, person: Person) -> bool:
        return person.infectious_neighbours >= self.ill_contacts_needed


class Cough(Disease):
    """An infection that spreads well among people with few contacts."""

    transmission_probability = parameter(
        0.15, "β", "Chance of infection from one contact in a day", ge=0, le=1, slider=(0, 0.5)
    )
    infectious_days = 5
    initial_infected = 1


class FirstScene(EpidemicModel):
    """Fifty people with four contacts each, one case and one rule."""

    default_network = "regular"
    default_disease = Cough
    default_behaviours = (VaccinateOnSeeingCases,)
    people = 50
    mean_degree = 4
