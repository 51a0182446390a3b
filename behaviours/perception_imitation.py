"""Non-pharmaceutical interventions from perceived risk and imitation (Andrews & Bauch 2016)."""

from ..agents import Person
from .perception import RiskPerceiver, concern


class PerceptionImitationNPI(RiskPerceiver):
    """People lower their own risk as they see cases, and as they see others taking care."""

    def protection(self, person: Person) -> float:
        """1 − exp(−(Φ + Γ_NPI)), the share by which β falls."""
        return concern(self.perceived_risk(person), self.imitation(person))

    def imitation(self, person: Person) -> float:
        """Γ_NPI, equation 3: 0 to 1, from the mean protection of neighbours and everyone else."""
        local = person.population.protection_near(person)
        overall = person.population.protection_of_others(person)
        return self.respond(self.imitation_strength, local, overall)

    def explain(self, person: Person) -> dict[str, float]:
        return {
            "perceived_risk": self.perceived_risk(person),
            "imitation": self.imitation(person),
            "protection": self.protection(person),
        }
