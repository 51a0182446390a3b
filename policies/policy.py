"""The base class of every policy."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar

import numpy as np

from ..agents import Health, Person
from ..agents.hooks import REFUSES_ISOLATION, neutral
from ..agents.simulation import Simulation
from ..behaviours import Behaviour
from ..behaviours.parameters import Parameterised
from ..engine.answers import NUMBER, NUMBER_OR_NONE, Hook
from ..engine.state.structs import Flags, Numbers
from ..networks.layers import unknown_layer


class Policy(Parameterised):
    """Something that is done for a whole population. Override the hooks that it needs.

    Class attributes with plain values are its parameters. Set the state of a run in `start`.

    Example:
        >>> from epichoice.models import OutbreakModel
        >>> class Lockdown(Policy):
        ...     first_day = 2
        ...
        ...     def begin_day(self, model):
        ...         if model.day == self.first_day:
        ...             model.layers["contacts"].strength = 0.2
        >>> model = OutbreakModel(policies=[Lockdown()], people=200)
        >>> daily = model.run(days=2)
        >>> model.layers["contacts"].strength
        0.2
    """

    _limits_supply: ClassVar[bool] = False

    @neutral
    def start(self, model: Simulation) -> None:
        """Called before the first cases, or when it is added. It may refuse a model here."""

    @neutral
    def lift(self, model: Simulation) -> None:
        """Called if it is removed during a run: the place to undo what would outlast it."""

    @neutral
    def begin_day(self, model: Simulation) -> None:
        """Called each morning, before anyone decides. What it changes counts for that day."""

    @neutral
    def end_day(self, model: Simulation) -> None:
        """Called each evening from day 1, before the day is recorded."""

    def costs(self, model: Simulation) -> Mapping[str, float]:
        """Today's named numbers. Each is a daily column, and has its total among the outcomes."""
        return {}

    def explain(self, person: Person) -> Mapping[str, Any]:
        """How the policy bears on someone today, for `person.explain()`. It may be empty."""
        return {}

    def ask(
        self, model: Simulation, method: Callable[[Person], Any], among: Iterable[Any] | None = None
    ) -> Numbers:
        """Call one of the policy's own methods for many people together, compiled as a hook is.

        Args:
            method: It takes a person, and returns a number or nothing.
            among: Some people, or a flag for each person. The default is everyone alive.

        Returns:
            An answer for each person in the model, which is 0 for those who were not asked.
        """
        names = [getattr(method, "__name__", ""), *vars(self)]
        if not (found := [name for name in names if getattr(self, name, None) == method]):
            raise TypeError(f"ask takes a method of the policy, such as self.look, not {method!r}.")
        hook = Hook(found[0], NUMBER if found[0] == "priority" else NUMBER_OR_NONE)
        return model.population.planner.ask(hook, _as_flags(model, among), self)

    def isolate(
        self,
        model: Simulation,
        people: Iterable[Any],
        share: float = 1,
        except_in: str | None = None,
    ) -> Flags:
        """From `begin_day`, ask people to isolate today. They do unless a behaviour refuses.

        Args:
            people: Some people, or a flag for each person.
            share: The share of their contacts that they then give up.
            except_in: A layer in which they give up none, such as "home".

        Returns:
            A flag for each person in the model, which is True for those who isolate.
        """
        population = model.population
        if not population.may_isolate:
            raise RuntimeError("People are asked to isolate for one day, so do it in begin_day.")
        if not 0 <= share <= 1:
            raise ValueError(f"share must be a number from 0 to 1, not {share!r}.")
        self._check_layer(model, except_in)
        asked = _as_flags(model, people)
        population.columns.asked_to_isolate[:] |= asked
        isolating: Flags = asked & (population.planner.ask(REFUSES_ISOLATION, asked) == 0)
        population.isolating |= isolating
        if isolating.any():
            for layer in population.contacts.transmitting:
                if layer != except_in:
                    population.contacts.give_up(layer, np.where(isolating, share, 0.0))
        return isolating

    def _ration(self, model: Simulation, wanted: Flags) -> Flags:
        """Which of those who want a dose and do not refuse it get one now."""
        return wanted

    def _check_layer(self, model: Simulation, name: str | None) -> None:
        if name is not None and name not in (layers := model.population.layers):
            raise ValueError(f"{type(self).__name__}: {unknown_layer(name, layers)}")

    def _nobody_notices(self, model: Simulation) -> bool:
        rules, illness = model.population.rules, model.disease.infectious_period()
        longest = (
            math.inf if illness.exponential_mean else illness.shortest + len(illness.cumulative) - 1
        )
        return bool(rules.asymptomatic_share == 1 or rules.symptom_delay_days >= max(longest, 1))

    def _warn_if_idle(self, reasons: Mapping[str, bool]) -> None:
        for reason, holds in reasons.items():
            if holds:
                warnings.warn(f"{type(self).__name__} can never act, since {reason}.", stacklevel=2)


def _as_flags(model: Simulation, people: Iterable[Any] | None) -> Flags:
    """A flag for each person, which is True for those of these who are alive."""
    population = model.population
    alive: Flags = population.columns.health != int(Health.DEAD)
    if people is None:
        return alive
    given = [people] if isinstance(people, Person) else people
    listed = given if isinstance(given, np.ndarray) else list(given)
    if len(listed) == len(alive) and isinstance(listed[0], bool | np.bool_):
        return np.asarray(alive & np.asarray(listed, bool))
    flags = np.zeros_like(alive)
    for person in listed:
        if not (isinstance(person, Person) and person.population is population):
            raise TypeError(f"Give people of this model, or True or False for each: {person!r}.")
        flags[person.index] = True
    return np.asarray(alive & flags)


def as_policies(policies: Any) -> list[Policy]:
    """A model's policies as a list, or an error that says what is wrong with them."""
    if not isinstance(policies, list | tuple):
        name = getattr(policies, "__name__", type(policies).__name__)
        cure = f" Write [{name}(...)]." if isinstance(policies, Policy | type) else ""
        raise TypeError(f"policies must be a list of Policy instances, not {policies!r}.{cure}")
    for policy in policies:
        if isinstance(policy, type):
            name = policy.__name__
            raise TypeError(f"{name} is a class, but an instance is needed. Write {name}(...).")
        if isinstance(policy, Behaviour):
            raise TypeError(f"{policy!r} is a behaviour. Give it in behaviours=[...].")
        if not isinstance(policy, Policy):
            raise TypeError(f"{policy!r} is not a Policy. Subclass Policy.")
    return list(policies)
