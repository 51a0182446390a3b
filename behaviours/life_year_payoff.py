"""Vaccination when it promises more life-years (Perisic & Bauch 2009)."""

import math
from typing import Any, Literal, NamedTuple

from ..agents import Person
from .behaviour import Behaviour
from .parameters import parameter, probability

# What people fear from a disease that does not say how deadly it is: the paper's Table 1.
SMALLPOX_DEATH, SMALLPOX_VACCINE_DEATH = 0.3, 0.001


class Beliefs(NamedTuple):
    """All that the payoffs need to know."""

    transmission: float  # β_perc
    look_ahead: float  # τ·(1/κ + 1)/(1/ι + 1), or 0 in the basic model
    infection_death: float  # d_inf
    vaccine_death: float  # d_vac
    efficacy: float  # ε
    years_immune: float  # L
    years_susceptible: float  # α


def perceived_risk(beliefs: Beliefs, infectious_neighbours: int, two_away: int) -> float:
    """The chance of infection: λ_perc (equation 2), or failing that ϑ_perc (equation 8)."""
    if infectious_neighbours == 0 and two_away == 0:
        return 0.0
    escapes_today = (1 - beliefs.transmission) ** infectious_neighbours
    return 1 - escapes_today * math.exp(-two_away * beliefs.look_ahead)


def payoffs(beliefs: Beliefs, risk: float) -> tuple[float, float]:
    """P_V (equations 6 and 12) and P_N (3 and 9), arranged so that a tie is exact."""
    if_infected = (1 - beliefs.infection_death) * beliefs.years_immune
    waiting = beliefs.years_susceptible + risk * (if_infected - beliefs.years_susceptible)
    gain = beliefs.efficacy * (beliefs.years_immune - waiting)
    return (1 - beliefs.vaccine_death) * (waiting + gain), waiting


class LifeYearPayoff(Behaviour):
    """People weigh the vaccine's risk against the risk from the cases around them."""

    perceived_transmission_probability: float = probability(
        0.02, "β_perc", "Believed chance of infection from one contact in a day", up_to=0.1
    )
    life_years_immune: float = parameter(
        40, "L", "Years that someone immune expects to live", ge=0, slider=(0, 80)
    )
    life_years_susceptible: float = parameter(
        40, "α", "Years that someone still susceptible expects to live", ge=0, slider=(0, 80)
    )
    act_probability: float = probability(1, "ρ", "Daily chance of acting when the vaccine pays")
    look_ahead: bool = parameter(False, "", "Also fear cases two steps away (the extended model)")
    look_ahead_scale: float = parameter(
        0.2, "τ", "Weight of a case two steps away", ge=0, slider=(0, 1)
    )
    latency_ratio: Literal["exact", "floor"] = parameter(
        "exact", "", "Equation 8's ratio of latencies: as printed, or rounded down"
    )
    perceived_infection_death_probability: float | None = probability(
        None, "", "Believed d_inf. None: the disease's, or 0.3 if it has none"
    )
    perceived_vaccine_death_probability: float | None = probability(
        None, "", "Believed d_vac. None: the disease's, or 0.001 if it has none", up_to=0.1
    )

    def wants_vaccine(self, person: Person) -> bool:
        """P_V > P_N (equation 7), acted on with probability ρ."""
        vaccinating, waiting = self.payoffs(person)
        return vaccinating > waiting and person.draw("acts on the payoffs") < self.act_probability

    def payoffs(self, person: Person) -> tuple[float, float]:
        """Life-years expected from vaccinating today (P_V), and from not doing so (P_N)."""
        return payoffs(self.beliefs(person.disease), self.perceived_risk(person))

    def perceived_risk(self, person: Person) -> float:
        """The believed chance of infection from the cases in sight.

        It is λ_perc (equation 2), or ϑ_perc (equation 8) with `look_ahead`.
        """
        two_away = person.infectious_two_away if self.look_ahead else 0
        return perceived_risk(self.beliefs(person.disease), person.infectious_neighbours, two_away)

    def beliefs(self, disease: Any) -> Beliefs:
        """What people take to be true of a disease and its vaccine: all that the payoffs need."""
        ratio = (disease.vaccine_delay_days + 1) / (disease.latent_days + 1)
        if self.latency_ratio == "floor":
            ratio = math.floor(ratio)
        infection_death = self.perceived_infection_death_probability
        vaccine_death = self.perceived_vaccine_death_probability
        return Beliefs(
            self.perceived_transmission_probability,
            self.look_ahead_scale * ratio if self.look_ahead else 0.0,
            _first(infection_death, disease.infection_death_probability, SMALLPOX_DEATH),
            _first(vaccine_death, disease.vaccine_death_probability, SMALLPOX_VACCINE_DEATH),
            disease.vaccine_efficacy,
            self.life_years_immune,
            self.life_years_susceptible,
        )

    def break_even_risk(self, disease: Any) -> float:
        """Equation 15: the perceived risk above which vaccinating pays, where α = L.

        It is infinite if the vaccine can save nothing.

        Example:
            >>> from epichoice.models import Smallpox
            >>> round(LifeYearPayoff().break_even_risk(Smallpox()), 4)
            0.0035
        """
        beliefs = self.beliefs(disease)
        saved = beliefs.efficacy + (1 - beliefs.efficacy) * beliefs.vaccine_death
        at_stake = beliefs.infection_death * saved
        return beliefs.vaccine_death / at_stake if at_stake else math.inf

    def explain(self, person: Person) -> dict[str, float]:
        vaccinating, waiting = self.payoffs(person)
        return {
            "perceived_risk": self.perceived_risk(person),
            "break_even_risk": self.break_even_risk(person.disease),
            "payoff_vaccinating": vaccinating,
            "payoff_waiting": waiting,
            "wants_vaccine": vaccinating > waiting,
        }


def _first(believed: float | None, true: float | None, usual: float) -> float:
    return believed if believed is not None else true if true is not None else usual
