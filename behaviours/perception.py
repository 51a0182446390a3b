"""Perceived risk and imitation, which both behaviours of Andrews & Bauch 2016 rest on."""

import math

from ..agents import Person
from .behaviour import Behaviour
from .parameters import parameter, probability


def average(total: float, count: float) -> float:
    """A mean, which is 0 over nobody."""
    return total / count if count > 0 else 0.0


def response(strength: float, level: float) -> float:
    """f(x, y) = 1 − exp(−xy), equation 2."""
    return 1 - math.exp(-strength * max(level, 0.0))


def concern(risk: float, imitation: float) -> float:
    """1 − exp(−(Φ + Γ)): the fall in transmission, or the preference for the vaccine."""
    return 1 - math.exp(-(risk + imitation))


class RiskPerceiver(Behaviour):
    """A behaviour that responds to cases and to what others do, near by and overall."""

    risk_sensitivity: float = parameter(
        1.5, "λ", "How strongly cases raise perceived risk", ge=0, slider=(0, 5)
    )
    imitation_strength: float = parameter(
        0.5, "γ", "How strongly people copy others", ge=0, slider=(0, 2)
    )
    local_weight: float = probability(0.8, "σ", "Weight on neighbours, against the population")

    def perceived_risk(self, person: Person) -> float:
        """Φ, equation 1: 0 to 1, from the shares of neighbours and of everyone infected so far."""
        local = average(person.ever_infected_neighbours, person.degree)
        return self.respond(self.risk_sensitivity, local, person.population.ever_infected_share)

    def respond(self, strength: float, local: float, overall: float) -> float:
        """σ·f(strength, local) + (1 − σ)·f(strength, overall), where f(x, y) = 1 − exp(−xy).

        `local` is what people see among their neighbours, and `overall` is what they see in the
        whole population. The result is from 0 to 1.
        """
        weight = self.local_weight
        return weight * response(strength, local) + (1 - weight) * response(strength, overall)
