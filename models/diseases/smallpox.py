"""The smallpox-like infection of Perisic & Bauch 2009."""

from ...behaviours import parameter, probability
from . import durations
from .disease import Disease
from .durations import Duration


class Smallpox(Disease):
    """A latent stage, deaths from the infection and the vaccine, and Gamma durations."""

    VARIANCE = 4  # of each duration, in days²

    transmission_probability: float = probability(
        0.02, "β", "Chance of infection from one contact in a day", up_to=0.1
    )
    initial_infected = 10
    latent_days: float = parameter(12, "1/σ", "Mean days latent (also 1/ι)", ge=0, slider=(0, 50))
    infectious_days: float = parameter(19, "1/γ", "Mean days infectious", gt=0, slider=(1, 40))
    vaccine_delay_days: float = parameter(  # type: ignore[assignment]
        0, "1/κ", "Mean days until a dose takes effect", ge=0, slider=(0, 50)
    )
    infection_death_probability: float = probability(0.3, "d_inf", "Chance that a case dies")
    vaccine_death_probability: float = probability(
        0.001, "d_vac", "Chance that a dose kills", up_to=0.1
    )
    vaccine_efficacy = 0.95
    illness_includes_infection_day = None  # type: ignore[assignment]  # it has no Poisson draw

    def latent_period(self) -> Duration:
        """A Gamma time with the mean `latent_days`."""
        return durations.gamma(self.latent_days, self.VARIANCE)

    def infectious_period(self) -> Duration:
        """A Gamma time with the mean `infectious_days`."""
        return durations.gamma(self.infectious_days, self.VARIANCE)

    def vaccine_delay(self) -> Duration:
        """A Gamma time with the mean `vaccine_delay_days`, which may be 0."""
        return durations.gamma(self.vaccine_delay_days, self.VARIANCE, at_least=0)
