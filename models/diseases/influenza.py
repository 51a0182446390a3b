"""The seasonal influenza of Andrews & Bauch 2015."""

import math

from ...agents.simulation import Simulation
from ...behaviours import parameter, probability
from ...engine.kernels import population_kernels
from ...engine.state.columns import IMMUNISED, RECOVERED, SUSCEPTIBLE
from .disease import Disease

YEAR = 365


class Influenza(Disease):
    """Seasonal forcing, imported cases, waning immunity, and a vaccine offered each autumn."""

    SEASON_STARTS = 285  # days of the year, with 1 January as 0
    IMPORT_DAYS = (330, 340, 350, 360)
    OFFER_AFTER, OFFER_BEFORE = 280, 40

    spreads_within_a_day = stronger_side_counts = has_seasons = True

    transmission_probability: float = probability(
        0.045, "β₀", "Mean chance of infection from one contact in a day", up_to=0.1
    )
    seasonal_amplitude: float = probability(0.2, "Δβ", "Swing of transmission over the year")
    infectious_days: float = parameter(5, "λ", "Mean days infectious", gt=0, slider=(1, 14))
    vaccine_efficacy: float = probability(0.7, "ε_V", "Chance that a dose works, all or nothing")
    vaccine_delay_days = 14
    natural_waning: float = probability(0.25, "ρ", "Chance a season that recovery wears off")
    vaccine_waning: float = probability(0.5, "ω", "Chance a season that a dose wears off")
    imported_cases: int = parameter(5, "", "Cases imported on each of four days", ge=0)
    seasons: int = parameter(50, "", "Seasons in a run", ge=1, slider=(1, 50))
    first_vaccine_season: int = parameter(
        0, "", "First season with a vaccine, counting from 0", ge=0, slider=(0, 50)
    )
    initial_infected = 0

    def day_of_year(self, day: int) -> int:
        """t, with 1 January as 0. Day 1 of a run is the first day of a season."""
        return (self.SEASON_STARTS + day - 1) % YEAR

    def season(self, day: int) -> int:
        """The season that a day falls in, counting from 0."""
        return max(day - 1, 0) // YEAR

    def transmission_on(self, day: int) -> float:
        """β(t) = β₀(1 + Δβ·cos(2πt/365))."""
        swing = self.seasonal_amplitude * math.cos(2 * math.pi * self.day_of_year(day) / YEAR)
        return min(self.transmission_probability * (1 + swing), 1)

    def vaccine_on_offer(self, day: int) -> bool:
        """In autumn and early winter, from `first_vaccine_season` and `vaccine_available_day`."""
        return (
            not self.OFFER_BEFORE <= self.day_of_year(day) <= self.OFFER_AFTER
            and self.season(day) >= self.first_vaccine_season
            and super().vaccine_on_offer(day)
        )

    def begin_day(self, model: Simulation) -> None:
        """At a new season, immunity wanes."""
        if self.season(model.day) > self.season(model.day - 1):
            model.new_season()
            population = model.population
            health, draws = population.columns.health, population.draws("waning")
            wanes = (health == RECOVERED) & (draws < self.natural_waning)
            wanes |= (health == IMMUNISED) & (draws < self.vaccine_waning)
            population_kernels.change_all(population.columns, wanes, SUSCEPTIBLE)
            population.columns.dose_works[wanes | (draws < self.vaccine_waning)] = False
            population.columns.leak[population.draws("leaky waning") < self.vaccine_waning] = 1

    def end_day(self, model: Simulation) -> None:
        """Cases arrive from outside."""
        super().end_day(model)
        if self.day_of_year(model.day) in self.IMPORT_DAYS:
            population = model.population
            susceptible = population.columns.health == SUSCEPTIBLE
            for person in population.sample(self.imported_cases, "imports", susceptible):
                population.infect(person)

    def is_over(self, model: Simulation) -> bool:
        """Whether all the `seasons` have finished."""
        return model.day >= self.seasons * YEAR
