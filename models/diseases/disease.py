"""A disease: its stages, their durations, its transmission and its vaccine."""

import math
from typing import ClassVar

import numpy as np

from ...agents import Health, Person
from ...agents.hooks import neutral
from ...agents.simulation import Simulation
from ...behaviours.parameters import Parameterised, parameter, probability
from ...engine.state.rules import Duration, Rules
from ..compat.later_names import DiseaseParameter, is_applied, later_rules
from . import durations


class Disease(Parameterised):
    """An infection. The defaults are one outbreak that ends in immunity (Andrews & Bauch 2016).

    Set parameters to change it, or subclass it and override a method for another distribution,
    a transmission probability that varies, risks that differ by person, or events of your own.

    Example:
        >>> from epichoice.models import OutbreakModel, durations
        >>> class Slow(Disease):
        ...     def latent_period(self):
        ...         return durations.fixed(10)
        >>> model = OutbreakModel(disease=Slow(initial_infected=5), people=200)
        >>> model.run(days=3).exposed.tolist()
        [5, 5, 5, 5]
    """

    transmission_probability: float = probability(
        0.005, "β", "Chance of infection from one contact in a day", up_to=0.02
    )
    infectious_days: float = parameter(7, "η", "Mean days infectious", gt=0, slider=(1, 30))
    initial_infected: int = parameter(20, "I₀", "First cases", ge=0, slider=(1, 100))
    vaccine_efficacy: float = probability(1, "ε", "Chance that a dose works, all or nothing")
    vaccine_available_day: int = parameter(
        0, "", "First day on which the vaccine is on offer", ge=0, slider=(0, 120)
    )
    asymptomatic_share: float = probability(0, "", "Share of cases that nobody notices")
    latent_days: float = parameter(0, "", "Mean days before a case is infectious", ge=0)
    vaccine_delay_days: int = parameter(0, "", "Days until a dose takes effect", ge=0)
    infection_death_probability: float | None = probability(
        None, "", "Chance that a case dies. None: deaths are not modelled"
    )
    vaccine_death_probability: float | None = probability(
        None, "", "Chance that a dose kills. None: deaths are not modelled", up_to=0.1
    )
    prior_immunity: float = probability(0, "", "Share who start immune, and do not know it")
    introduction_day: int = parameter(0, "", "Day on which the first cases appear", ge=0)
    illness_includes_infection_day: bool = DiseaseParameter.declare(
        False, "Count the day of infection among the days infectious, so one fewer transmits"
    )
    immunity_days: float | None = DiseaseParameter.declare(
        None, "Mean days immune after recovery. None: for life", ge=0, slider=(0, 365)
    )
    vaccine_immunity_days: float | None = DiseaseParameter.declare(
        None, "Mean days until a dose wears off. None: for life", ge=0, slider=(0, 365)
    )
    leaky_vaccine: bool = DiseaseParameter.declare(
        False, "A dose lowers each exposure's risk by the efficacy, in place of all or nothing"
    )
    symptom_delay_days: float = DiseaseParameter.declare(
        0, "Days for which a case transmits before anyone notices", ge=0, slider=(0, 10)
    )

    spreads_within_a_day: ClassVar[bool] = False
    """Under random order, whether infection and recovery happen in each person's turn."""
    stronger_side_counts: ClassVar[bool] = False
    """Where both sides of a contact take care: the larger effect alone, or else their product."""
    has_seasons: ClassVar[bool] = False
    transmission_parameter: ClassVar[str] = "transmission_probability"
    """The parameter that is set when a model is asked for an R₀."""

    def transmission_on(self, day: int) -> float:
        """The chance that one unguarded contact transmits on this day."""
        return self.transmission_probability

    def transmission_rate_on(self, day: int) -> float:
        """The rate in continuous time that gives that chance over a whole day."""
        return -math.log1p(-min(self.transmission_on(day), math.nextafter(1, 0)))

    def vaccine_on_offer(self, day: int) -> bool:
        """Whether people may take a dose on this day: here, from `vaccine_available_day` on."""
        return day >= self.vaccine_available_day

    def latent_period(self) -> Duration:
        """Days from infection until the day before a case first transmits, from `durations`.

        Here it is Poisson and at least a day, or no time at all if `latent_days` is 0.
        """
        return durations.poisson(self.latent_days) if self.latent_days else durations.fixed(0)

    def infectious_period(self) -> Duration:
        """The days on which a case transmits. Here it is Poisson, and at least a day."""
        if (
            is_applied(self, "illness_includes_infection_day")
            and self.illness_includes_infection_day
        ):
            drawn = durations.poisson(self.infectious_days, at_least=2)
            return Duration(drawn.shortest - 1, drawn.cumulative, 0.0)  # max(1, draw − 1)
        return durations.poisson(self.infectious_days)

    def vaccine_delay(self) -> Duration:
        """Days from a dose until the first day on which it protects."""
        if self.vaccine_delay_days >= 2**63:
            raise ValueError("vaccine_delay_days is too long to simulate. Shorten it.")
        return durations.fixed(self.vaccine_delay_days)

    @neutral
    def susceptibility(self, person: Person) -> float:
        """How many times the usual risk a susceptible person has today. Nobody sees it."""
        return 1.0

    @neutral
    def infectiousness(self, person: Person) -> float:
        """How many times the usual risk an infectious person gives today. Nobody sees it."""
        return 1.0

    @neutral
    def death_probability(self, person: Person) -> float:
        """The chance that an infectious person dies, if their illness ends today."""
        return self.infection_death_probability or 0.0

    def begin_day(self, model: Simulation) -> None:
        """Called each morning, before anyone decides."""

    def end_day(self, model: Simulation) -> None:
        """Called each evening, and on day 0. Here the first cases appear, so call `super()`."""
        if model.day == self.introduction_day:
            model.introduce(self.initial_infected)
        if model.day == 0:
            model.population.give_prior_immunity(self.prior_immunity)

    def is_over(self, model: Simulation) -> bool:
        """Whether the run has ended: here, once the first cases have come and nobody is ill."""
        ill = model.population.count(Health.EXPOSED) + model.population.count(Health.INFECTIOUS)
        return ill == 0 and model.day >= self.introduction_day

    def rules(self, seed: int, day: int) -> Rules:
        """The disease on one day, as the plain numbers that the kernels read."""
        transmission = self.transmission_on(day)
        if not 0 <= transmission <= 1:
            raise ValueError(
                f"{type(self).__name__} gives a transmission probability of {transmission!r} on "
                f"day {day}. It must be from 0 to 1."
            )
        periods = self.latent_period(), self.infectious_period(), self.vaccine_delay()
        for period in periods:
            if not isinstance(period, Duration):
                raise TypeError(
                    f"{type(self).__name__} gives {period!r} as a period. "
                    "Return one from epichoice.models.durations, such as durations.fixed(5)."
                )
        return Rules(
            seed,
            day,
            float(transmission),
            float(self.transmission_rate_on(day)),
            self.stronger_side_counts,
            self.asymptomatic_share,
            self.infection_death_probability or 0.0,
            self.vaccine_efficacy,
            self.vaccine_death_probability or 0.0,
            *periods,
            **later_rules(self),
        )

    def transmissibility(self, continuous: bool = False) -> float:
        """T: the chance that a case infects one unguarded contact over their whole illness.

        It is for the transmission of `introduction_day`, in `continuous` time or by the day.

        Example:
            >>> round(Disease(transmission_probability=0.01).transmissibility(), 3)
            0.068
        """
        period, rate = self.infectious_period(), self.transmission_rate_on(self.introduction_day)
        if rate == 0:
            return 0.0
        if not period.exponential_mean:
            days = period.shortest + np.arange(len(period.cumulative))
            return float(np.diff(period.cumulative, prepend=0) @ -np.expm1(-rate * days))
        either = rate + 1 / period.exponential_mean  # transmission races recovery
        return rate / either if continuous else math.expm1(-rate) / math.expm1(-either)
