"""The infection of Ringa & Bauch 2018, which has constant rates."""

from ...behaviours import parameter
from ...behaviours.social_learning import daily_chance
from . import durations
from .disease import Disease
from .durations import Duration


class MarkovDisease(Disease):
    """An infection given by constant rates of transmission and recovery."""

    transmission_parameter = "transmission_rate"

    transmission_rate: float = parameter(
        0.8, "τ", "Rate of infection by one contact", ge=0, slider=(0, 2)
    )
    recovery_rate: float = parameter(0.25, "σ", "Rate of recovery", ge=0, slider=(0.05, 1))
    initial_infected = 1
    illness_includes_infection_day = None  # type: ignore[assignment]  # it has no Poisson draw

    @property
    def transmission_probability(self) -> float:  # type: ignore[override]
        """1 − e^(−τ), for a daily scheduler."""
        return daily_chance(self.transmission_rate)

    @property
    def infectious_days(self) -> float:  # type: ignore[override]
        """1/σ."""
        return self.infectious_period().exponential_mean

    def transmission_rate_on(self, day: int) -> float:
        """`transmission_rate`, unless a subclass varies `transmission_on`."""
        varies = self.transmission_on(day) != self.transmission_probability  # in a subclass
        return super().transmission_rate_on(day) if varies else self.transmission_rate

    def infectious_period(self) -> Duration:
        """An exponential time at `recovery_rate`."""
        return durations.exponential(self.recovery_rate)
