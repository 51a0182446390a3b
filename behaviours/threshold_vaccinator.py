"""Vaccination once a preference passes a threshold (Andrews & Bauch 2016)."""

from ..agents import Person
from .parameters import probability
from .perception import RiskPerceiver, average, concern


class ThresholdVaccinator(RiskPerceiver):
    """People vaccinate when the cases and the doses that they see add up to enough."""

    threshold: float = probability(0.35, "θ", "Preference at which a person vaccinates")

    def wants_vaccine(self, person: Person) -> bool:
        return self.preference(person) > self.threshold

    def preference(self, person: Person) -> float:
        """1 − exp(−(Φ + Γ_V)), from equation 5. As printed it lacks the `1 −`.

        It is from 0 to 1, and the person vaccinates when it is above `threshold`.
        """
        return concern(self.perceived_risk(person), self.imitation(person))

    def imitation(self, person: Person) -> float:
        """Γ_V, equation 4: 0 to 1, from the shares of neighbours and of everyone vaccinated."""
        local = average(person.vaccinated_neighbours, person.degree)
        return self.respond(self.imitation_strength, local, person.population.vaccinated_share)

    def explain(self, person: Person) -> dict[str, float]:
        return {
            "perceived_risk": self.perceived_risk(person),
            "imitation": self.imitation(person),
            "preference": self.preference(person),
            "threshold": self.threshold,
            "wants_vaccine": self.wants_vaccine(person),
        }
