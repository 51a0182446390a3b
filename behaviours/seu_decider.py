"""Vaccination and NPIs by subjective expected utility (Andrews & Bauch 2015)."""

from typing import Any, Literal

from ..agents import Health, Memory, Person
from .behaviour import Behaviour
from .expected_utility import (
    Utilities,
    daily_risk,
    harming_risk,
    infectious_npi_probability,
    next_preference,
    sampled_vaccine_valences,
    seasonal_risk,
    susceptible_npi_probability,
    vaccine_valences,
)
from .parameters import LaterParameter, parameter, probability


class SEUDecider(Behaviour):
    """Three decisions: the season's vaccine, NPIs when at risk, and NPIs when ill."""

    vaccine_threshold: float = parameter(
        0.1, "θ_V", "Preference at which the vaccine is settled", gt=0, slider=(0.01, 0.2)
    )
    npi_threshold: float = parameter(
        0.1, "θ_D", "Preference at which NPIs are settled", gt=0, slider=(0.01, 0.2)
    )
    preference_retention: float = probability(0.97, "s", "Preference kept into a new season")
    recency_weight: float = probability(0.5, "σ", "Weight on this season, against past ones")
    seasonal_risk_scale: float = parameter(
        0.3, "κ_H", "How much a case raises the season's perceived risk", ge=0, slider=(0, 0.5)
    )
    daily_risk_scale: float = parameter(
        0.05, "κ_C", "How much a contact raises the day's perceived risk", ge=0, slider=(0, 0.1)
    )
    infection_utility: float = parameter(
        -0.0055, "E_I", "Utility of being infected", le=0, slider=(-0.011, 0)
    )
    vaccine_utility: float = parameter(
        -0.0015, "E_V", "Utility of taking a dose", le=0, slider=(-0.003, 0)
    )
    npi_utility: float = parameter(
        -6e-6, "E_D", "Utility of distancing from one neighbour", le=0, slider=(-12e-6, 0)
    )
    saving_utility: float = parameter(
        6.5e-4, "E_S", "Utility of saving others from infection", ge=0, slider=(0, 13e-4)
    )
    harming_utility: float = parameter(
        -9e-4, "E_H", "Utility of infecting a neighbour", le=0, slider=(-18e-4, 0)
    )
    npi_efficacy: float = probability(0.4, "ε_NPI", "Share of transmission that NPIs prevent")
    decides_vaccine: bool = parameter(True, "", "Weigh the vaccine")
    decides_susceptible_npi: bool = parameter(True, "", "Weigh NPIs when at risk")
    decides_infectious_npi: bool = parameter(True, "", "Weigh NPIs when ill")
    season_reset: Literal["retain", "as_printed"] = parameter(
        "retain", "", "Preference at a new season: s·P, or (1 − s)·P as printed"
    )
    susceptible_npi_cost: Literal["per_neighbour", "as_printed"] = parameter(
        "per_neighbour", "", "Cost of NPIs when at risk: k·E_D, or E_D as printed"
    )
    vaccine_deciders: Literal["not_infected", "truly_susceptible"] = parameter(
        "not_infected", "", "Who weighs the vaccine in a season"
    )
    vaccine_valence: Literal["sampled", "mean"] = LaterParameter.declare(
        "sampled", "A day's V_Y and V_N: one outcome of each branch, or their means"
    )

    preference = Memory(0.0)  # P
    settled = Memory(False)  # P has reached ±θ_V this season
    remembered_risk = Memory(0.0)  # ξ
    illnesses_decided = Memory(0)
    careful_when_ill = Memory(False)

    def utilities(self, disease: Any) -> Utilities:
        """The numbers in the decision trees: its parameters, and the vaccine's efficacy."""
        return Utilities(
            self.infection_utility,
            self.vaccine_utility,
            self.npi_utility,
            self.saving_utility,
            self.harming_utility,
            disease.vaccine_efficacy,
            self.npi_efficacy,
            self.vaccine_threshold,
            self.npi_threshold,
            self.recency_weight,
            self.seasonal_risk_scale,
            self.daily_risk_scale,
            self.susceptible_npi_cost == "per_neighbour",
        )

    def seasonal_risk(self, person: Person) -> float:
        """w₁: the believed chance of being infected this season."""
        cases, remembered = person.ever_infected_neighbours, self.remembered_risk[person]
        return seasonal_risk(self.utilities(person.disease), cases, remembered)

    def harming_risk(self, person: Person) -> float:
        """w₅: the believed chance of infecting a neighbour."""
        return harming_risk(
            self.utilities(person.disease),
            person.degree,
            person.ever_infected_neighbours,
            person.vaccinated_neighbours,
            person.vaccinated_case_neighbours,
        )

    def daily_risk(self, person: Person) -> float:
        """w₉: the believed chance of being infected today."""
        tree = self.utilities(person.disease)
        return daily_risk(tree, person.infectious_neighbours, person.vaccinated)

    def valences(self, person: Person) -> tuple[float, float]:
        """V_Y and V_N: how good vaccinating, and not doing so, seem today.

        They are sampled or are means, as `vaccine_valence` says.
        """
        tree = self.utilities(person.disease)
        seasonal, harming = self.seasonal_risk(person), self.harming_risk(person)
        if self.vaccine_valence == "sampled":
            yes, no = person.draw("valence of vaccinating"), person.draw("valence of refusing")
            return sampled_vaccine_valences(tree, seasonal, harming, yes, no)
        return vaccine_valences(tree, seasonal, harming)

    def susceptible_npi_probability(self, person: Person) -> float:
        """The chance of protecting oneself today."""
        tree = self.utilities(person.disease)
        return susceptible_npi_probability(tree, person.degree, self.daily_risk(person))

    def infectious_npi_probability(self, person: Person) -> float:
        """The chance of taking precautions through an illness that starts now."""
        tree = self.utilities(person.disease)
        return infectious_npi_probability(tree, person.degree, self.harming_risk(person))

    def wants_vaccine(self, person: Person) -> bool:
        """Take today's step of equation 1, and say yes at +θ_V (`vaccine_threshold`)."""
        everyone = self.vaccine_deciders == "not_infected"
        if not self.decides_vaccine or not (everyone or person.health is Health.SUSCEPTIBLE):
            return False
        preference: float = self.preference[person]
        if not self.settled[person]:
            tree = self.utilities(person.disease)
            preference = next_preference(tree, preference, *self.valences(person))
            self.preference[person] = preference
            self.settled[person] = abs(preference) >= self.vaccine_threshold
        return preference >= self.vaccine_threshold

    def protection(self, person: Person) -> float:
        """ε_NPI (`npi_efficacy`) on a day when the walk ends at yes, or else 0."""
        if not self.decides_susceptible_npi:
            return 0.0
        chance = self.susceptible_npi_probability(person)
        takes_care = chance > 0 and person.draw("NPIs when susceptible") < chance
        return self.npi_efficacy if takes_care else 0.0

    def precautions(self, person: Person) -> float:
        """ε_NPI throughout an illness at whose start the walk ended at yes, or else 0."""
        if not self.decides_infectious_npi or person.asymptomatic:
            return 0.0
        if self.illnesses_decided[person] < person.infections:
            self.illnesses_decided[person] = person.infections
            chance = self.infectious_npi_probability(person)
            self.careful_when_ill[person] = person.draw("NPIs when infectious") < chance
        return self.npi_efficacy if self.careful_when_ill[person] else 0.0

    def end_of_season(self, person: Person) -> None:
        """Fold the season into memory (equation 3), and let the preference fade."""
        cases = person.ever_infected_neighbours + (person.ever_infected and not person.asymptomatic)
        tree = self.utilities(person.disease)
        self.remembered_risk[person] = seasonal_risk(tree, cases, self.remembered_risk[person])
        kept = self.preference_retention
        self.preference[person] *= kept if self.season_reset == "retain" else 1 - kept
        self.settled[person] = False

    def explain(self, person: Person) -> dict[str, float]:
        yes, no = self.valences(person)
        return {
            "seasonal_risk": self.seasonal_risk(person),
            "harming_risk": self.harming_risk(person),
            "daily_risk": self.daily_risk(person),
            "valence_yes": yes,
            "valence_no": no,
            "preference": self.preference[person],
            "threshold": self.vaccine_threshold,
            "wants_vaccine": self.preference[person] >= self.vaccine_threshold,
            "susceptible_npi_probability": self.susceptible_npi_probability(person),
            "infectious_npi_probability": self.infectious_npi_probability(person),
        }
