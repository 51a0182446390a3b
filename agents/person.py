"""A person: a Mesa agent who reads one row of the population's columns."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from types import FunctionType, MappingProxyType
from typing import Any

import mesa

from ..engine.answers import Hook
from ..engine.kernels.draws import MOST_OTHERS, draw_one, purpose_key, with_other
from ..engine.kernels.picking import ALIVE
from ..engine.members import Misnomer, Replaceable, Stack, cell
from ..engine.state.columns import NEVER, NOBODY
from ..engine.state.rows import ABSENT
from ..networks.layers import checked_amount
from . import hooks
from .decisions import Decision as Decision
from .decisions import decisions_of, explanation_of
from .health import Health
from .population import Population

_HEALTH = tuple(Health)
_COUNT_CASES = "Write infectious_neighbours, or ever_infected_neighbours."
_USE_HEALTH = "Use health, as in health is Health.INFECTIOUS."


class Person(mesa.Agent):  # type: ignore[misc]
    """One person on the contact network. `pos` is their node's label.

    The scheduler asks the person, and the person asks their behaviours. A subclass may add
    attributes and override any of the methods; `super()` gives the behaviours' joint answer.

    Example:
        >>> from epichoice.models import OutbreakModel
        >>> class Sceptic(Person):
        ...     def wants_vaccine(self):
        ...         return self.infectious_neighbours > 0 and super().wants_vaccine()
        >>> model = OutbreakModel(person_class=Sceptic, people=200, initial_infected=0)
        >>> model.person(7)
        <Sceptic 7, susceptible>
    """

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        for name, method in list(vars(cls).items()):
            if isinstance(vars(Person).get(name), Replaceable) and isinstance(method, FunctionType):
                setattr(cls, name, Replaceable(method, name))

    def __init__(self, model: mesa.Model) -> None:
        super().__init__(model)
        population: Population = model.population
        if len(population.people) == population.size:
            super().remove()
            raise TypeError(
                "The model makes one person for each node, and no more can be added. Give it "
                f"person_class={type(self).__name__}, and people=... or a network."
            )
        self.population = population
        self.index = index = len(population.people)
        self.pos = population.contacts.given.labels[index]
        population.people.append(self)

    @property
    def __class__(self) -> type["Person"]:
        return type(self)

    @__class__.setter
    def __class__(self, cls: type["Person"]) -> None:
        vars(object)["__class__"].__set__(self, cls)
        self.population.revision += 1  # the model looks again at who answers what

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.pos!r}, {self.health.name.lower()}>"

    # The counts of neighbours leave out asymptomatic cases, and start again with each season.
    degree: int = cell("degree", "The number of neighbours (k).")
    infectious_neighbours: int = cell("infectious_neighbours", "Neighbours infectious now.")
    ever_infected_neighbours: int = cell("ever_infected_neighbours", "Neighbours infected so far.")
    vaccinated_neighbours: int = cell("vaccinated_neighbours", "Neighbours who took a dose.")
    vaccinated_case_neighbours: int = cell(
        "vaccinated_case_neighbours", "Neighbours who both took a dose and were infected."
    )
    protective_neighbours: int = cell("protective_neighbours", "Neighbours with the habit.")
    ever_infected: bool = cell(
        "ever_infected",
        "Whether infected so far this season.",
        "Call person.population.infect(person).",
    )
    asymptomatic: bool = cell("asymptomatic", "Whether their latest infection is unnoticed so far.")
    vaccinated: bool = cell(
        "vaccinated",
        "Whether they took a dose this season.",
        "Return True from wants_vaccine, or call person.population.vaccinate(person).",
    )
    infections: int = cell("infections", "How often they have been infected, in all seasons.")
    current_protection: float = cell(
        "protection", "Their latest answer to `protection`.", "Return it from protection."
    )
    current_precautions: float = cell(
        "precautions", "Their latest answer to `precautions`.", "Return it from precautions."
    )

    neighbors_in = Misnomer("Write neighbours_in, with a u.")
    remove_contact = Misnomer("Write drop_contact.")
    neighbors = Misnomer("Write neighbours, with a u.")
    infectious_neighbors = Misnomer("Write infectious_neighbours, with a u.")
    infected_neighbors = Misnomer(_COUNT_CASES)
    infected_neighbours = Misnomer(_COUNT_CASES)
    vaccinated_neighbors = Misnomer("Write vaccinated_neighbours.")
    behaviors = Misnomer("Write behaviours, with a u.")
    infected = Misnomer(_USE_HEALTH)
    infectious = Misnomer(_USE_HEALTH)
    state = Misnomer(_USE_HEALTH)
    age = Misnomer('Write person.attributes["age"], on a network whose nodes have one.')

    @property
    def health(self) -> Health:
        """The person's true state. Setting it keeps all the counts right."""
        state: Health = _HEALTH[self.population.cells.health[self.index]]
        return state

    @health.setter
    def health(self, health: Health) -> None:
        self.population.set_health(self, health)

    @property
    def protective(self) -> bool:
        """Whether a susceptible person has the protective habit (S_p). See `switch_rate`."""
        return bool(self.population.cells.protective[self.index])

    @protective.setter
    def protective(self, protective: bool) -> None:
        self.population.set_protective(self, protective)

    @property
    def behaviours(self) -> list[Any]:
        """The behaviours that decide for this person. They may be changed at any time."""
        stack = Stack(self.population.stacks[self.index])
        stack.person = self
        return stack

    @behaviours.setter
    def behaviours(self, behaviours: Iterable[Any]) -> None:
        self.population.set_behaviours(self, behaviours)

    @property
    def neighbours(self) -> list["Person"]:
        """The people whom this person meets, on any day and in any layer that transmits."""
        people = _everyone(self)
        return [people[j] for j in self.population.neighbours(self.index)]

    def neighbours_in(self, layer: str, days_ago: int = 0) -> list["Person"]:
        """The people whom this person meets today in one layer, whether or not it transmits.

        Args:
            layer: The layer's name.
            days_ago: Use the timetable of this many days ago, among their present contacts.
        """
        if not isinstance(days_ago, Integral) or days_ago < 0:
            raise ValueError(f"days_ago must be a whole number, 0 or more, not {days_ago!r}.")
        people, contacts = _everyone(self), self.population.contacts
        found, _ = contacts.met(contacts.number_of(layer), self.index, self.day - days_ago)
        return [people[j] for j in found.tolist()]

    def add_contact(self, other: "Person", layer: str | None = None, weight: float = 1) -> None:
        """Meet someone in a layer on every day from now on. If they meet today, nothing changes.

        The layer may be left out if only one transmits. The weight is how much the contact counts.
        """
        number = self.population.contacts.to_change(layer, adding=True)
        weight = checked_amount(weight, "The weight of a contact")
        self.population._change_contact(number, self.index, _contact(self, other), weight)

    def drop_contact(self, other: "Person", layer: str | None = None) -> None:
        """Stop meeting someone in a layer, or if none is named in every layer that transmits."""
        number = self.population.contacts.to_change(layer, adding=False)
        self.population._change_contact(number, self.index, _contact(self, other), ABSENT)

    @property
    def infectious_two_away(self) -> int:
        """The infectious people at distance exactly 2."""
        self.population.look_ahead()
        return int(self.population.cells.infectious_two_away[self.index])

    @property
    def attributes(self) -> Mapping[str, Any]:
        """The attributes of the person's node, such as age or class."""
        return MappingProxyType(self.population.contacts.given.attributes.get(self.index, {}))

    @property
    def disease(self) -> Any:
        """The model's `Disease`."""
        return self.model.disease

    @property
    def day(self) -> int:
        """Today's number. Day 0 is the start."""
        return self.population.rules.day

    @property
    def infection_day(self) -> int | None:
        """The day of the latest infection."""
        day = self.population.cells.infection_day[self.index]
        return None if day == NEVER else day

    @property
    def vaccination_day(self) -> int | None:
        """The day of the latest dose."""
        day = self.population.cells.vaccination_day[self.index]
        return None if day == NEVER else day

    @property
    def infected_by(self) -> "Person | None":
        """Who passed on the latest infection. None for a first or imported case too."""
        source = self.population.cells.infected_by[self.index]
        return None if source == NOBODY else self.population.people[source]

    def draw(self, purpose: str, other: "Person | int | None" = None) -> float:
        """A random number from 0 up to 1, fixed by the seed, `purpose`, the day and the person.

        Args:
            purpose: A name for what is decided. Different names give independent numbers.
            other: Another person, or a whole number such as the number of a try. Each gives its own
                draw, which also differs from the other person's draw with this one.

        Example:
            >>> from epichoice.models import OutbreakModel
            >>> person = OutbreakModel(people=200).person(0)
            >>> person.draw("goes out") == person.draw("goes out")
            True
        """
        rules = self.population.rules
        return draw_one(rules.seed, _key(purpose, other), rules.day, self.index)

    def random_person(
        self,
        purpose: str,
        health: Health | None = None,
        other: "Person | int | None" = None,
        *,
        stranger: bool = False,
        layer: str | None = None,
    ) -> "Person | None":
        """Someone else, picked at random, or None if there is nobody to pick.

        Args:
            purpose: A name for the pick. As with `draw`, one `purpose` and `other` give one pick a
                day.
            health: The state to pick from. Without it, anyone alive may be picked.
            other: A person or a whole number, which gives a further pick on the same day.
            stranger: Whether to leave out their `neighbours`. A contact in a layer that does not
                transmit is not one of those.
            layer: With `stranger`, leave out their contacts of any day in this layer instead.
        """
        if layer is not None and not stranger:
            raise ValueError(
                "layer says where someone is a stranger, so give stranger=True too. For their "
                "contacts in a layer, use neighbours_in."
            )
        people, state = _everyone(self), ALIVE if health is None else int(Health(health))
        j = self.population._pick(_key(purpose, other), self.index, state, bool(stranger), layer)
        return None if j == NOBODY else people[j]

    def trait(self, name: str) -> float:
        """A random number from 0 up to 1 that is the same on every day: their draw on day 0.

        For example, `person.trait("shy") < 0.2` holds for about a fifth of people.
        """
        return draw_one(self.population.rules.seed, purpose_key(name), 0, self.index)

    def _ask(self, hook: Hook, *layer: str) -> float:
        """The joint answer of their behaviours."""
        joint, has_hook = 0.0, self.population.planner.has_hook
        for behaviour in self.behaviours:
            if has_hook(behaviour, hook):
                answer = getattr(behaviour, hook.name)(self, *layer)
                joint = hook.combine(joint, hook.check(answer, behaviour))
        return joint

    @Replaceable
    def wants_vaccine(self) -> bool:
        """Whether any behaviour wants a dose today. A veto is not counted here."""
        return bool(self._ask(hooks.WANTS_VACCINE))

    @Replaceable
    def refuses_vaccine(self) -> bool:
        """Whether any behaviour vetoes that dose."""
        return bool(self._ask(hooks.REFUSES_VACCINE))

    @Replaceable
    def protection(self) -> float:
        """The share by which their own risk falls: 1 − Π(1 − each behaviour's share)."""
        return self._ask(hooks.PROTECTION)

    @Replaceable
    def precautions(self) -> float:
        """The share by which their risk to others falls, combined as `protection` is."""
        return self._ask(hooks.PRECAUTIONS)

    def avoidance(self, layer: str) -> float:
        """The share of their contacts in a layer that they give up, combined as `protection` is."""
        return self._ask(hooks.AVOIDANCE, layer)

    def refuses_isolation(self) -> bool:
        """Whether any behaviour says no to a policy that asks them to isolate."""
        return bool(self._ask(hooks.REFUSES_ISOLATION))

    @Replaceable
    def switch_rate(self) -> float:
        """The sum of the behaviours' rates of taking up or dropping the protective habit."""
        return self._ask(hooks.SWITCH_RATE)

    @Replaceable
    def start(self) -> None:
        """Called once, when everyone has been placed and before the first cases."""
        self._ask(hooks.START)

    @Replaceable
    def first_case(self) -> None:
        """Called on each first case, when the infection arrives."""
        self._ask(hooks.FIRST_CASE)

    @Replaceable
    def end_of_day(self) -> None:
        """Called each evening. Runs the behaviours' hooks, then Mesa's `step`."""
        self._ask(hooks.END_OF_DAY)
        self.step()

    @Replaceable
    def end_of_season(self) -> None:
        """Called before a new season starts."""
        self._ask(hooks.END_OF_SEASON)

    @Replaceable
    def step(self) -> None:
        """Mesa's place for a subclass's own daily business. Called each evening."""

    def explain(self) -> dict[str, Mapping[str, Any]]:
        """The numbers behind each behaviour's decision, by its name. It changes nothing.

        Each policy that bears on the person has an entry too. Where a veto or a subclass changes
        what the behaviours say, "Final answers" has the result.

        Example:
            >>> from epichoice.models import OutbreakModel
            >>> person = OutbreakModel(people=200).person(0)
            >>> person.explain()["ThresholdVaccinator"]["threshold"]
            0.35
        """
        return explanation_of(self.population, self.index)

    def decisions(self) -> dict[str, Decision]:
        """What the person would answer now to each hook that concerns them. It changes nothing.

        It has each hook that a behaviour or a subclass answers. Avoidance is under names such as
        "avoidance_in_school".
        """
        return decisions_of(self.population, self.index)

    def remove(self) -> None:
        """Take the person out of `model.agents`. They keep their node, and count as dead."""
        self.health = Health.DEAD
        if not self.population.planner.is_dry_run:
            super().remove()


def _everyone(person: Person) -> list[Person]:
    population = person.population
    if len(population.people) < population.size:
        raise ValueError("Neighbours do not exist yet in __init__. Use them in start(self).")
    return population.people


def _contact(person: Person, other: object) -> int:
    """The position of someone whom a person could meet."""
    if other is None:
        raise TypeError("A contact needs a person, not None. random_person gives None for nobody.")
    if not isinstance(other, Person):
        raise TypeError(f"A contact needs a person, not {other!r}. Use model.person(label).")
    if other is person:
        raise ValueError(f"{person!r} cannot have a contact with themselves. Choose someone else.")
    if other.population is not person.population:
        raise ValueError(f"{other!r} is from another model. Use model.person({other.pos!r}).")
    return other.index


def _key(purpose: str, other: Person | int | None) -> int:
    if other is None:
        return purpose_key(purpose)
    if isinstance(other, Person):
        return with_other(purpose_key(purpose), other.index)
    if not isinstance(other, Integral) or not 0 <= other < MOST_OTHERS:
        raise TypeError(
            f"draw takes a name, and perhaps another person or a count from 0, not {other!r}."
        )
    return with_other(purpose_key(purpose), int(other))
