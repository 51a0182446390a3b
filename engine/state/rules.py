"""A disease as the numbers that the kernels apply."""

import math
from inspect import get_annotations
from itertools import compress
from operator import is_not
from typing import TYPE_CHECKING, Any, NamedTuple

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


class Period(Struct, more=get_annotations(Duration)):
    """A `Duration`, for the kernels."""

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


_FIELDS = {
    name: Period if kind is Duration else kind for name, kind in get_annotations(Rules).items()
}


class KernelRules(Struct, more=_FIELDS):
    """The `Rules` in force, for the kernels."""

    if TYPE_CHECKING:
        day: int

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: Any) -> None: ...

    # What differs from person to person.
    risk_varies: int  # whether anyone's susceptibility, infectiousness or leak may be other than 1
    most_infectious: float  # nobody's infectiousness is above this
    death_varies: int

    def follow(self, rules: Rules) -> None:
        """Take over whatever differs from the rules before."""
        before = vars(self).get("_followed") or [None] * len(rules)
        for name in compress(rules._fields, map(is_not, rules, before)):
            new = getattr(rules, name)
            setattr(self, name, Period(**new._asdict()) if isinstance(new, Duration) else new)
        self._followed = rules
