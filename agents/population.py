"""Everyone in one model: their columns, their behaviours and the changes waiting to be made."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from types import SimpleNamespace
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..engine.contacts import Contacts, moves_collide
from ..engine.kernels import picking, population_kernels, transitions
from ..engine.kernels.draws import draw_each, purpose_key, shuffle
from ..engine.kernels.turns import Turns
from ..engine.state.columns import (
    CASES,
    CHANGES,
    DEAD,
    EXPOSED,
    EXPOSURES,
    GUARDED_EXPOSURES,
    IMMUNISED,
    INFECTIOUS,
    KNOWN_CASES,
    LOOKS_AHEAD,
    NOBODY,
    SEEM_INFECTIOUS,
    SUSCEPTIBLE,
    VACCINATED,
    susceptible_columns,
)
from ..engine.state.object_store import ObjectStore
from ..engine.state.rules import KernelRules, Rules
from ..engine.state.stores import Store
from ..engine.state.structs import Flags, Numbers, NumberTable, Positions
from ..networks.contacts import ContactNetwork
from .health import Health
from .layers import ModelLayer, ModelLayers
from .planner import Planner


class Member(Protocol):
    """A `Person`, as their population knows them."""

    index: int
    population: "Population"


class SeasonTally(NamedTuple):
    """Counts for one season.

    An exposure is a susceptible person's day beside a case, and is guarded if they took care.
    """

    cases: int
    vaccinated: int
    exposures: int
    guarded_exposures: int
    careful_cases: int


class Population:
    """The state of all the people in a model, which is `model.population`.

    Example:
        >>> from epichoice.agents import Health
        >>> from epichoice.models import OutbreakModel
        >>> model = OutbreakModel(people=200, initial_infected=0)
        >>> model.population.infect(model.person(0))
        >>> model.population.count(Health.SUSCEPTIBLE), model.population.ever_infected_share
        (199, 0.005)
    """

    planner: Planner  # the model gives it one

    def __init__(self, network: ContactNetwork, rules: Rules) -> None:
        self.rules = KernelRules()
        self.rules.follow(rules)
        self.wanes = False  # whether any immunity does
        self.turns = Turns.on(network, self.rules)
        self.size = len(network)
        self.columns = susceptible_columns(network)
        self.contacts = Contacts(network, self.columns)
        self.layers = ModelLayers(
            (name, ModelLayer(self.contacts, number, self.rules, self.set_strength))
            for number, name in enumerate(self.contacts.names)
        )
        self.people: list[Any] = []  # each a `Person`
        self.person_parameters: dict[str, Any] = {}  # those that their class declares
        self.first_cases: list[Any] | None = None  # if they were named
        self.has_prior_immunity = False  # whether the disease has given it out
        self.stacks: list[tuple[Any, ...]] = [()] * self.size  # each person's behaviours
        self.policies: list[Any] = []
        self.isolating = np.zeros(self.size, bool)  # today
        self.may_isolate = False  # while the policies begin the day
        self.overridden: set[str] = set()  # hooks replaced on single people
        self.revision = 0  # rises when that, `stacks` or a person's class changes
        self.risk_changes = 0  # made through the methods below, and not by the disease
        self.changed_by_hand: set[int] = set()  # whose health, since the disease last looked
        self._made_susceptible: set[int] = set()  # when immunised, so they may have another dose
        self.past_seasons: list[SeasonTally] = []
        self.memories: dict[str, Store | ObjectStore] = {}
        self.declared_memories: dict[str, Any] = {}  # the `Memory` of each of those
        # While people decide together: who is being asked, and the changes with who made them.
        self.acting = NOBODY
        self.waiting: list[tuple[int, Callable[[], None]]] | None = None
        self._latest_pick: tuple[object, int] = None, 0  # and how often it has been repeated
        self._warned_of: set[str] = set()
        self._order, self._order_day = np.arange(self.size, dtype=np.uint32), -1

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "cells"}

    @cached_property
    def cells(self) -> Any:
        """The columns as memory views, which give plain Python numbers, and faster."""
        columns = self.columns.__getstate__()
        del columns["layers"]
        return SimpleNamespace(**{name: memoryview(array) for name, array in columns.items()})

    @property
    def network(self) -> ContactNetwork:
        """A snapshot of the contacts as they are now."""
        return self.contacts.now()

    def neighbours(self, i: int) -> list[int]:
        """The positions in `people` of the neighbours of the person at position `i`."""
        cells = self.cells
        start = cells.starts[i]
        found: list[int] = cells.contacts[start : start + cells.degree[i]].tolist()
        return found

    @cached_property
    def positions(self) -> Positions:
        """0, 1, 2, ...: everyone, in a fixed order."""
        return np.arange(self.size, dtype=np.uint32)

    def todays_order(self) -> Positions:
        """Everyone's position, in the day's random order."""
        if self._order_day != self.rules.day:
            self._order_day = self.rules.day
            shuffle(self.rules.seed, self.rules.day, self._order)
        return self._order

    def _ranks(self) -> Positions:
        """Each person's place in the day's random order."""
        ranks = np.empty_like(self.positions)
        ranks[self.todays_order()] = self.positions
        return ranks

    def count(self, health: Health) -> int:
        """How many people are truly in a state, with asymptomatic cases included."""
        return int(self.cells.counts[Health(health) if isinstance(health, str) else health])

    @property
    def ever_infected_share(self) -> float:
        """The share of everyone known to have been infected this season (I_Pop / N)."""
        return float(self.cells.totals[KNOWN_CASES] / self.size)

    @property
    def vaccinated_share(self) -> float:
        """The share of everyone who has taken a dose this season (V_Pop / N)."""
        return float(self.cells.totals[VACCINATED] / self.size)

    @property
    def noticeably_infectious_share(self) -> float:
        """The share of everyone who is infectious now, and not asymptomatic."""
        return float(self.cells.totals[SEEM_INFECTIOUS] / self.size)

    def _index(self, person: Member) -> int:
        """The position of one of this model's people."""
        population = getattr(person, "population", None)
        if population is None:
            raise TypeError(f"A person is needed, not {person!r}. Use model.person(label).")
        if population is not self:
            raise ValueError(f"{person!r} is from another model. Use this model's person(label).")
        return person.index

    def protection_near(self, person: Member) -> float:
        """The mean protection of a person's susceptible and immunised neighbours, or 0."""
        return population_kernels.mean_protection(self.columns, self._index(person), True)

    def protection_of_others(self, person: Member) -> float:
        """The mean protection of everyone else who is susceptible or immunised, or 0."""
        return population_kernels.mean_protection(self.columns, self._index(person), False)

    def draws(self, purpose: str, day: int | None = None) -> Numbers:
        """Everyone's `Person.draw(purpose)`, today or on another day."""
        draws = np.empty(self.size)
        day = self.rules.day if day is None else day
        draw_each(self.rules.seed, purpose_key(purpose), day, draws)
        return draws

    def sample(self, count: int, purpose: str, among: Flags) -> list[Any]:
        """Pick `count` people at random, or all who may be picked if they are fewer.

        Args:
            count: How many to pick.
            purpose: A name for the pick. One name gives one pick a day.
            among: A flag for each person, which is True for those who may be picked.
        """
        candidates = np.flatnonzero(among)
        if count < len(candidates):
            lowest = np.argpartition(self.draws(purpose)[candidates], count)[:count]
            candidates = np.sort(candidates[lowest])
        return [self.people[i] for i in candidates]

    def _pick(self, purpose: int, i: int, state: int, stranger: bool, layer: str | None) -> int:
        asked, (before, repeats) = (purpose, i, self.rules.day), self._latest_pick
        self._latest_pick = asked, repeats + 1 if asked == before else 0
        if asked == before and repeats > 100_000:
            raise RuntimeError(
                "random_person gives the same pick all day, so a loop that tries again never ends. "
                "Ask for health=... or stranger=True, or give the try's number as other=..."
            )
        if layer is None:
            return picking.pick_person(self.columns, self.rules, purpose, i, state, stranger)
        number = self.contacts.number_of(layer)
        self.contacts.use_layers()
        return picking.pick_stranger_in(self.columns, self.rules, purpose, i, state, number)

    def look_ahead(self) -> None:
        """Keep `infectious_two_away` up to date from now on."""
        if not self.cells.totals[LOOKS_AHEAD]:
            population_kernels.start_looking_ahead(self.columns)

    def set_health(self, person: Member, health: Health) -> None:
        """Put someone in a state. EXPOSED and INFECTIOUS infect them if they are not yet ill."""
        self._change(self._set_health, self._index(person), int(Health(health)))

    def infect(self, person: Member) -> None:
        """Infect someone from outside the network, if they are susceptible."""
        self._change(self._infect, self._index(person))

    def vaccinate(self, person: Member) -> None:
        """Give someone a dose, unless they are dead or have one from this season still in them."""
        self._change(self._vaccinate, self._index(person))

    def set_protective(self, person: Member, protective: bool) -> None:
        """Have a susceptible person take up or drop the protective habit."""
        self._change(
            population_kernels.set_habit, self.columns, self._index(person), bool(protective)
        )

    def give_prior_immunity(self, share: float) -> None:
        """Make a share of people immune, without their knowing it. No named first case is."""
        self.has_prior_immunity = True
        if share:
            among = self.columns.health == SUSCEPTIBLE
            among[[person.index for person in self.first_cases or ()]] = False
            for person in self.sample(round(share * self.size), "prior immunity", among):
                person.health = Health.RECOVERED

    def set_behaviours(self, person: Member, behaviours: Iterable[Any]) -> None:
        """Replace someone's behaviours."""
        self._change(self._set_behaviours, self._index(person), tuple(behaviours))

    def set_strength(self, layer: str, strength: float) -> None:
        """Multiply a layer's weights by this from now on, in place of the earlier strength."""
        self._change(self._set_strength, layer, strength)

    def _set_strength(self, layer: str, strength: float) -> None:
        vars(self.layers[layer])["_times_set"] = self.layers[layer]._times_set + 1
        if strength != self.layers[layer].strength:
            self.risk_changes += 1
            vars(self.layers[layer])["strength"] = strength
            self.contacts.set_strength(self.contacts.number_of(layer), strength)

    def _change_contact(self, layer: int, i: int, j: int, weight: float) -> None:
        if self.waiting is None:
            self._change_contacts(np.array([[self.acting, layer, i, j, weight]], float))
        else:
            self.contacts.hold(self.acting, layer, i, j, weight)

    def _change_contacts(self, changes: NumberTable) -> None:
        before = self.columns.layers.changes
        if self.contacts.make_changes(changes):
            vars(self).pop("cells", None)
        if self.columns.layers.changes != before:
            self.risk_changes += 1

    def _set_behaviours(self, i: int, stack: tuple[Any, ...]) -> None:
        self.stacks[i] = stack
        self.revision += 1

    def _change(self, change: Callable[..., None], *arguments: Any) -> None:
        if self.waiting is None:
            change(*arguments)
        else:
            self.waiting.append((self.acting, lambda: change(*arguments)))

    def _infect(self, i: int) -> None:
        if self.cells.health[i] == SUSCEPTIBLE:
            self.risk_changes += 1
            self.changed_by_hand.add(i)
            transitions.infect(self.columns, self.rules, i, NOBODY, float(self.rules.day))

    def _vaccinate(self, i: int) -> None:
        is_due = i in self._made_susceptible or not self.cells.has_dose[i]
        if is_due and self.cells.health[i] != DEAD:
            self._made_susceptible.discard(i)
            self.risk_changes += 1
            transitions.vaccinate(self.columns, self.rules, i)

    def _set_health(self, i: int, health: int) -> None:
        if self.cells.health[i] == health:
            return
        self.risk_changes += 1
        self.changed_by_hand.add(i)
        if (self.cells.health[i], health) == (IMMUNISED, SUSCEPTIBLE):
            self._made_susceptible.add(i)
        if health not in (EXPOSED, INFECTIOUS):
            transitions.change_health(self.columns, i, health)
            if health == SUSCEPTIBLE:
                self.columns.feels_susceptible[i], self.columns.dose_works[i] = True, False
            return
        if self.cells.health[i] not in (EXPOSED, INFECTIOUS):
            transitions.change_health(self.columns, i, SUSCEPTIBLE)
            self._infect(i)
        if health == INFECTIOUS and self.cells.health[i] == EXPOSED:
            transitions.advance(self.columns, self.rules, i, float(self.rules.day))

    @contextmanager
    def together(self) -> Iterator[None]:
        """A `with` block that holds back every change that hooks make, until its end."""
        if self.waiting is not None:  # an outer block does it
            yield
            return
        waiting = self.waiting = []
        try:
            yield
            for key, store in self.memories.items():
                if store.commit(self.declared_memories[key].combine, self._ranks):
                    self._warn_of_conflict(key)
        finally:
            self.waiting, self.acting = None, NOBODY
            held = self.contacts.take_held()
            for store in self.memories.values():
                store.discard()
        if len(waiting) > 1:  # so that the labels never decide whose change comes last
            ranks = self._ranks()
            waiting.sort(key=lambda change: ranks[change[0]])
        for _, change in waiting:
            change()
        if len(held):
            if "moves" not in self._warned_of and moves_collide(held, self.size):
                self._warned_of.add("moves")
                warnings.warn(
                    "While people moved contacts together, two moves chose the same pair, so the "
                    'number of contacts has changed. It is kept under scheduler="random_order".',
                    stacklevel=1,
                )
            ranks = self._ranks()[held[:, 0].astype(int)]
            self._change_contacts(held[np.argsort(ranks, kind="stable")])

    def _warn_of_conflict(self, key: str) -> None:
        if key not in self._warned_of:
            self._warned_of.add(key)
            warnings.warn(
                f"Several people changed one entry of {'.'.join(key.split('.')[-2:])} at once, and "
                "only the last in the day's random order counted. To join their writes, declare "
                'it as Memory(..., combine="max"), or "min", or "sum".',
                stacklevel=1,
            )

    def season_tally(self) -> SeasonTally:
        """The counts of the season so far."""
        totals = self.columns.totals[[CASES, VACCINATED, EXPOSURES, GUARDED_EXPOSURES]]
        cases, vaccinated, exposures, guarded = totals.tolist()
        careful = np.count_nonzero(self.columns.took_precautions & self.columns.ever_infected)
        return SeasonTally(cases, vaccinated, exposures, guarded, int(careful))

    def close_season(self) -> None:
        """Keep the season's tally, and have everyone forget who was infected or vaccinated."""
        self.past_seasons.append(self.season_tally())
        columns = self.columns
        self._made_susceptible.clear()
        columns.totals[: GUARDED_EXPOSURES + 1] = 0
        columns.totals[CHANGES] += 1
        feels_ill = (columns.health == INFECTIOUS) & ~columns.asymptomatic
        columns.feels_susceptible[:] = ~feels_ill & (columns.health != DEAD)
        for column in (
            columns.ever_infected,
            columns.known_case,
            columns.vaccinated,
            columns.has_dose,
            columns.took_precautions,
            columns.ever_infected_neighbours,
            columns.vaccinated_neighbours,
            columns.vaccinated_case_neighbours,
        ):
            column[:] = 0
