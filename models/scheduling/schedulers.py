"""Schedulers: who acts when in a day, and what they see."""

from dataclasses import dataclass
from typing import Any, ClassVar

from ...agents.simulation import Simulation
from . import stages
from .stages import END_OF_DAY, HABIT, PRECAUTIONS, PROTECTION, VACCINE


class Scheduler:
    """Runs one day. Subclass it, and build your day from `epichoice.models.stages`.

    Example:
        >>> from epichoice.models import OutbreakModel, stages
        >>> class SpreadFirst(Scheduler):
        ...     def step(self, model):
        ...         stages.spread(model)
        ...         stages.together(model, stages.PROTECTION, stages.PRECAUTIONS, stages.VACCINE)
        ...         stages.together(model, stages.HABIT, stages.END_OF_DAY)
        >>> daily = OutbreakModel(scheduler=SpreadFirst(), people=200).run(days=3)
    """

    continuous: ClassVar[bool] = False

    def step(self, model: Simulation) -> None:
        """Take the model through the day `model.day`, which has already been moved on."""
        raise NotImplementedError(f"{type(self).__name__} must define step(self, model).")


@dataclass(frozen=True)
class Synchronous(Scheduler):
    """All decide from the morning's state, and the changes are applied together."""

    def step(self, model: Simulation) -> None:
        stages.together(model, PROTECTION, PRECAUTIONS, VACCINE)
        stages.spread(model)
        stages.together(model, HABIT, END_OF_DAY)


@dataclass(frozen=True)
class RandomOrder(Scheduler):
    """People act in a fresh shuffle each day, and see the changes made earlier that day.

    Args:
        vaccinate_together: Whether all decide on the vaccine from the same counts, as in Andrews &
            Bauch 2016.
    """

    vaccinate_together: bool = False

    def step(self, model: Simulation) -> None:
        stages.in_turn(model, PROTECTION)
        stages.in_turn(model, PRECAUTIONS)
        if self.vaccinate_together:
            stages.together(model, VACCINE)
            stages.spread(model)
        elif model.disease.spreads_within_a_day:
            stages.vaccinate_and_spread_in_turn(model)
        else:
            stages.in_turn(model, VACCINE)
            stages.spread(model)
        stages.in_turn(model, HABIT)
        stages.in_turn(model, END_OF_DAY)


@dataclass(frozen=True)
class ContinuousTime(Scheduler):
    """Infection, recovery and changes of habit happen at exact times, recorded once a day.

    Daily decisions are made together each morning. Anyone with a `switch_rate` is asked for it
    and for their `protection` again whenever they or a neighbour changes.
    """

    continuous: ClassVar[bool] = True

    def step(self, model: Simulation) -> None:
        stages.together(model, PROTECTION, PRECAUTIONS, VACCINE)
        stages.run_events(model)
        stages.together(model, END_OF_DAY)


SCHEDULERS: dict[str, Scheduler] = {
    "random_order": RandomOrder(),
    "synchronous": Synchronous(),
    "continuous": ContinuousTime(),
}


def as_scheduler(scheduler: Any) -> Scheduler:
    """A scheduler from its name, or the object itself."""
    if isinstance(scheduler, str):
        if scheduler not in SCHEDULERS:
            names = ", ".join(map(repr, SCHEDULERS))
            raise ValueError(f"No scheduler is named {scheduler!r}. Choose from {names}.")
        return SCHEDULERS[scheduler]
    if isinstance(scheduler, type) or not callable(getattr(scheduler, "step", None)):
        raise TypeError(
            f"scheduler must be a name or an instance such as Synchronous(), not {scheduler!r}."
        )
    found: Scheduler = scheduler
    return found
