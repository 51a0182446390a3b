"""The base class of every behaviour."""

import inspect
import operator
from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import Any, ClassVar

from ..agents import Person
from ..agents.hooks import neutral
from ..agents.simulation import Simulation
from .parameters import Parameterised


class Behaviour(Parameterised):
    """A way of deciding. Override the hooks that your hypothesis needs; the rest are neutral.

    Class attributes with plain values are its parameters. State for each person goes in a
    `Memory`, and chance in `person.draw(...)`, so that one seed gives one run.

    Example:
        >>> from epichoice.models import OutbreakModel
        >>> class Wary(Behaviour):
        ...     care = 0.5
        ...
        ...     def protection(self, person):
        ...         return self.care if person.infectious_neighbours else 0.0
        >>> model = OutbreakModel(behaviours=[Wary(care=1)], people=200, initial_infected=5)
        >>> int(model.run().ever_infected.iloc[-1])  # perfect care stops all spread
        5
    """

    _revision: ClassVar[int] = 0  # when it rises, running models look again at who answers what
    _forms: ClassVar[Mapping[str, Any]]  # in a class with a bulk form, its methods as written

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if any(hasattr(member, "stands_in_for") for member in vars(cls).values()):
            members = inspect.getmembers_static(cls, lambda member: hasattr(member, "__get__"))
            cls._forms = {name: member for name, member in members if not name.startswith("__")}

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if callable(value):
            Behaviour._revision += 1

    def __delattr__(self, name: str) -> None:
        super().__delattr__(name)
        Behaviour._revision += 1

    @neutral
    def wants_vaccine(self, person: Person) -> bool:
        """Whether to take a dose today. One behaviour's yes is enough, unless there is a veto.

        Asked, while the vaccine is on offer, of everyone who has had no dose and has noticed
        no illness this season, or whose immunity from those has waned. That includes the exposed,
        the asymptomatic and the unknowingly immune.
        """
        return False

    @neutral
    def refuses_vaccine(self, person: Person) -> bool:
        """Whether to veto the dose, whichever behaviour wanted it. Asked of those who want one."""
        return False

    @neutral
    def protection(self, person: Person) -> float:
        """The share, 0 to 1, by which their risk from one contact falls today.

        Asked of the susceptible and the immunised. With several behaviours, the risks left are
        multiplied.
        """
        return 0.0

    @neutral
    def precautions(self, person: Person) -> float:
        """The share, 0 to 1, by which their risk to each contact falls today.

        Asked of the infectious, every morning, and before a new case can first transmit. With
        several behaviours, the risks left are multiplied.
        """
        return 0.0

    @neutral
    def avoidance(self, person: Person, layer: str) -> float:
        """The share, 0 to 1, of their contacts in the layer of this name that they give up today.

        Asked of everyone alive at once, first thing each morning, for each layer that transmits.
        A plain graph's one layer is "contacts".
        """
        return 0.0

    @neutral
    def refuses_isolation(self, person: Person) -> bool:
        """Whether to go about as usual. Asked on each day on which a policy says to isolate."""
        return False

    @neutral
    def switch_rate(self, person: Person) -> float:
        """The rate a day at which a susceptible person's `protective` habit flips.

        Continuous time uses the rate as it is. A daily scheduler flips the habit each evening
        with probability 1 − e^(−rate). The rates of several behaviours are added up.
        """
        return 0.0

    def explain(self, person: Person) -> Mapping[str, Any]:
        """The named numbers behind today's decision, which `person.explain()` and the app show."""
        return {}

    @neutral
    def prepare(self, model: Simulation) -> None:
        """Called once for each model: the place to refuse one in which this has no meaning."""

    @neutral
    def start(self, person: Person) -> None:
        """Called once for each person, before the first cases: the place to set a `Memory`."""

    @neutral
    def first_case(self, person: Person) -> None:
        """Called for each first case, when the infection arrives."""

    @neutral
    def end_of_day(self, person: Person) -> None:
        """Called each evening for everyone alive: the place to update a `Memory`."""

    @neutral
    def end_of_season(self, person: Person) -> None:
        """Called for everyone alive before a new season wipes the counts."""


def as_stack(behaviours: Any) -> tuple[Behaviour, ...]:
    """One person's behaviours as a tuple, or an error that says what is wrong with them."""
    if not isinstance(behaviours, list | tuple):
        if isinstance(behaviours, Behaviour | type):
            name = getattr(behaviours, "__name__", type(behaviours).__name__)
            raise TypeError(f"behaviours must be a list of instances. Write [{name}()].")
        raise TypeError(f"behaviours must be a list of Behaviour instances, not {behaviours!r}.")
    for behaviour in behaviours:
        if isinstance(behaviour, type):
            name = behaviour.__name__
            raise TypeError(f"{name} is a class, but an instance is needed. Write {name}().")
        if hasattr(behaviour, "_limits_supply"):  # this module cannot import Policy
            raise TypeError(f"{behaviour!r} is a policy. Give it in policies=[...].")
        if not isinstance(behaviour, Behaviour):
            raise TypeError(f"{behaviour!r} is not a Behaviour. Subclass Behaviour.")
    return tuple(behaviours)


def distinct(stacks: Sequence[tuple[Behaviour, ...]]) -> dict[int, tuple[Behaviour, ...]]:
    """Each stack once, by its id. Usually everyone shares one."""
    if all(map(operator.is_, stacks, repeat(stacks[0]))):
        return {id(stacks[0]): stacks[0]}
    return {id(stack): stack for stack in stacks}
