"""A disease as the numbers that the kernels apply."""

import math
from itertools import compress
from operator import is_not
from typing import NamedTuple

from .structs import Numbers, Struct


class Duration(NamedTuple):
    """How long a stage lasts: whole days by a table, or an exponential time.

    Attributes:
        shortest: The fewest days in the table.
        cumulative: The table. Entry k is the chance of lasting at most `shortest + k` days, and the
            last is 1.
        exponential_mean: The mean in days of an exponential time, or 0 where the table holds. It is
            infinite for a stage that never ends.
    """

    shortest: int
    cumulative: Numbers
    exponential_mean: float


class Rules(NamedTuple):
    """A disease on one day, as plain numbers."""

    seed: int
    day: int
    transmission_probability: float
    transmission_rate: float
    stronger_side_counts: bool
    asymptomatic_share: float
    infection_death_probability: float
    vaccine_efficacy: float
    vaccine_death_probability: float
    latent_period: Duration
    infectious_period: Duration
    vaccine_delay: Duration
    immunity_days: float = math.inf
    vaccine_immunity_days: float = math.inf
    leaky_vaccine: bool = False
    symptom_delay_days: float = 0.0


class Period(Struct):
    """A `Duration`, for the kernels."""

    shortest: int
    cumulative: Numbers
    exponential_mean: float


class Today(Struct):
    """The `Rules` in force, for the kernels."""

    seed: int
    day: int
    transmission_probability: float
    transmission_rate: float
    stronger_side_counts: int
    asymptomatic_share: float
    infection_death_probability: float
    vaccine_efficacy: float
    vaccine_death_probability: float
    latent_period: Period
    infectious_period: Period
    vaccine_delay: Period
    immunity_days: float
    vaccine_immunity_days: float
    leaky_vaccine: int
    symptom_delay_days: float

    # What differs from person to person.
    risk_varies: int  # whether anyone's susceptibility, infectiousness or leak may be other than 1
    most_infectious: float  # nobody's infectiousness is above this
    death_varies: int

    def follow(self, rules: Rules) -> None:
        """Take over whatever differs from the rules before."""
        before = vars(self).get("_followed") or [None] * len(rules)
        for place in compress(range(len(rules)), map(is_not, rules, before)):
            new = rules[place]
            setattr(
                self,
                rules._fields[place],
                Period(**new._asdict()) if isinstance(new, Duration) else new,
            )
        self._followed = rules
