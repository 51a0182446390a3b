"""The table of hooks: each one's name, its answer, how answers combine, and who is asked."""

from collections.abc import Callable
from typing import Any, TypeVar

from ..engine.answers import MULTIPLIER, RATE, SHARE, YES_OR_NO, Hook, Joining, Who
from ..engine.state.columns import DEAD, IMMUNISED, INFECTIOUS, SUSCEPTIBLE, Columns

Method = TypeVar("Method", bound=Callable[..., Any])


def _may_take_a_dose(columns: Columns, who: Who) -> Any:
    return columns.feels_susceptible[who] & ~columns.has_dose[who]


def _is_told_to_isolate(columns: Columns, who: Who) -> Any:
    return columns.asked_to_isolate[who] & (columns.health[who] != DEAD)


# The hooks of a behaviour and of a person. Unless a row says otherwise, everyone alive is asked.
WANTS_VACCINE = Hook("wants_vaccine", YES_OR_NO, only_if=_may_take_a_dose)
REFUSES_VACCINE = Hook("refuses_vaccine", YES_OR_NO, only_if=_may_take_a_dose)
PROTECTION = Hook("protection", SHARE, states=(SUSCEPTIBLE, IMMUNISED))
PRECAUTIONS = Hook("precautions", SHARE, states=(INFECTIOUS,))
AVOIDANCE = Hook("avoidance", SHARE, for_each_layer=True)
REFUSES_ISOLATION = Hook("refuses_isolation", YES_OR_NO, only_if=_is_told_to_isolate)
SWITCH_RATE = Hook("switch_rate", RATE, Joining.SUM, states=(SUSCEPTIBLE,))
END_OF_DAY = Hook("end_of_day", None)
START = Hook("start", None, is_rare=True)
FIRST_CASE = Hook("first_case", None, is_rare=True)
END_OF_SEASON = Hook("end_of_season", None, is_rare=True)

HOOKS = (
    *(WANTS_VACCINE, REFUSES_VACCINE, PROTECTION, PRECAUTIONS, AVOIDANCE, REFUSES_ISOLATION),
    *(SWITCH_RATE, END_OF_DAY, START, FIRST_CASE, END_OF_SEASON),
)

# The hooks of a disease, in the order in which the kernels ask them. Each fills its own column.
INFECTIOUSNESS = Hook("infectiousness", MULTIPLIER, states=(INFECTIOUS,))
DEATH_PROBABILITY = Hook("death_probability", SHARE, states=(INFECTIOUS,))
SUSCEPTIBILITY = Hook("susceptibility", MULTIPLIER, states=(SUSCEPTIBLE,))

DISEASE_HOOKS = (INFECTIOUSNESS, DEATH_PROBABILITY, SUSCEPTIBILITY)

_NEUTRAL: set[Callable[..., Any]] = set()


def neutral(method: Method) -> Method:
    """Mark a hook's default, which nobody need be asked."""
    _NEUTRAL.add(method)
    return method


def overrides(owner: object, name: str) -> bool:
    """Whether an object has something in place of the neutral default of this name."""
    return getattr(getattr(owner, name), "__func__", None) not in _NEUTRAL
