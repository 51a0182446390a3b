"""A disease: its stages, their durations, its transmission and its vaccine."""

import math
from operator import attrgetter
from typing import Any, ClassVar

import numpy as np

from ...agents import Health, Person
from ...behaviours.parameters import LaterParameter, Parameterised, parameter, probability
from ...engine.hooks import neutral
from ...engine.state.rules import Duration, Rules
from ..interface import Simulation
from . import durations

_LATER, _UNSET = attrgetter(*Rules._field_defaults), (None, None, False, 0)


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
    illness_includes_infection_day: bool = LaterParameter.declare(
        False, "Count the day of infection among the days infectious, so one fewer transmits"
    )
    immunity_days: float | None = LaterParameter.declare(
        None, "Mean days immune after recovery. None: for life", ge=0, slider=(0, 365)
    )
    vaccine_immunity_days: float | None = LaterParameter.declare(
        None, "Mean days until a dose wears off. None: for life", ge=0, slider=(0, 365)
    )
    leaky_vaccine: bool = LaterParameter.declare(
        False, "A dose lowers each exposure's risk by the efficacy, in place of all or nothing"
    )
    symptom_delay_days: float = LaterParameter.declare(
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
        """The chance that one unguarded contact transmits on this day.

        Args:
            day: The day's number, where day 0 is the start.

        Returns:
            A probability.
        """
        return self.transmission_probability

    def transmission_rate_on(self, day: int) -> float:
        """The rate in continuous time that gives that chance over a whole day.

        Args:
            day: The day's number, where day 0 is the start.

        Returns:
            A rate a day.
        """
        return -math.log1p(-min(self.transmission_on(day), math.nextafter(1, 0)))

    def vaccine_on_offer(self, day: int) -> bool:
        """Whether people may take a dose on this day.

        Args:
            day: The day's number, where day 0 is the start.

        Returns:
            True from `vaccine_available_day` on.
        """
        return day >= self.vaccine_available_day

    def latent_period(self) -> Duration:
        """Days from infection until the day before a case first transmits.

        Returns:
            A distribution from `durations`. Here it is Poisson and at least a day, or no time at
            all if `latent_days` is 0.
        """
        return durations.poisson(self.latent_days) if self.latent_days else durations.fixed(0)

    def infectious_period(self) -> Duration:
        """The days on which a case transmits.

        Returns:
            A distribution from `durations`. Here it is Poisson, and at least a day.
        """
        is_ours = isinstance(self.declared.get("illness_includes_infection_day"), LaterParameter)
        if is_ours and self.illness_includes_infection_day:
            drawn = durations.poisson(self.infectious_days, at_least=2)
            return Duration(drawn.shortest - 1, drawn.cumulative, 0.0)  # max(1, draw − 1)
        return durations.poisson(self.infectious_days)

    def vaccine_delay(self) -> Duration:
        """Days from a dose until the first day on which it protects.

        Returns:
            A distribution from `durations`. Here it is exactly `vaccine_delay_days`.
        """
        return durations.fixed(self.vaccine_delay_days)

    @neutral
    def susceptibility(self, person: Person) -> float:
        """How many times the usual risk a susceptible person has today. Nobody sees it.

        Args:
            person: The person at risk.

        Returns:
            A multiplier, 0 or more.
        """
        return 1.0

    @neutral
    def infectiousness(self, person: Person) -> float:
        """How many times the usual risk an infectious person gives today. Nobody sees it.

        Args:
            person: The case.

        Returns:
            A multiplier, 0 or more.
        """
        return 1.0

    @neutral
    def death_probability(self, person: Person) -> float:
        """The chance that an infectious person dies, if their illness ends today.

        Args:
            person: The case.

        Returns:
            A probability.
        """
        return self.infection_death_probability or 0.0

    def begin_day(self, model: Simulation) -> None:
        """Called each morning, before anyone decides.

        Args:
            model: The model that has this disease.
        """

    def end_day(self, model: Simulation) -> None:
        """Called each evening, and on day 0. Here the first cases appear, so call `super()`.

        Args:
            model: The model that has this disease.
        """
        if model.day == self.introduction_day:
            model.introduce(self.initial_infected)
        if model.day == 0:
            model._immunise_at_start(self.prior_immunity)

    def is_over(self, model: Simulation) -> bool:
        """Whether the run has reached its end.

        Args:
            model: The model that has this disease.

        Returns:
            True once `introduction_day` has come and nobody is exposed or infectious.
        """
        ill = model.population.count(Health.EXPOSED) + model.population.count(Health.INFECTIOUS)
        return ill == 0 and model.day >= self.introduction_day

    def rules(self, seed: int, day: int) -> Rules:
        """The disease on one day, as the plain numbers that the kernels read.

        Args:
            seed: The key of the run's random draws.
            day: The day's number, where day 0 is the start.

        Returns:
            The numbers, as a named tuple.
        """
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
            **self._later_rules(),
        )

    def _later_rules(self) -> dict[str, Any]:
        """Those of the rules' last fields that are set, and that no subclass has made its own."""
        if self.declared.keys() >= Rules._field_defaults.keys() and _LATER(self) == _UNSET:
            return {}  # the usual case, and this is asked every day
        return {
            name: value
            for name, usual in Rules._field_defaults.items()
            if (value := getattr(self, name) if name in self.declared else None)
            not in (None, usual)
            and isinstance(self.declared[name], LaterParameter)
        }

    def transmissibility(self, continuous: bool = False) -> float:
        """T: the chance that a case infects one unguarded contact over their whole illness.

        Args:
            continuous: Whether the model runs in continuous time.

        Returns:
            A probability, at the transmission of `introduction_day`.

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
