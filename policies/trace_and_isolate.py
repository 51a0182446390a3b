"""Finding cases, tracing their contacts, and asking both to isolate."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..agents import Health, Memory, Person
from ..agents.simulation import Simulation
from ..behaviours.parameters import parameter, probability
from ..engine.contact_history import MOST_DAYS
from ..engine.kernels.draws import draw_pairs, purpose_key
from ..engine.state.structs import Integers
from ..notices import Notice
from .policy import Policy

NEVER = -math.inf


class ContactList(NamedTuple):
    """The cases found on one day: a row for each case and someone whom they could have met."""

    day: int
    pairs: Integers


class TraceAndIsolate(Policy):
    """Finds some cases, traces some of their contacts, and asks both to isolate.

    Example:
        >>> from epichoice.models import OutbreakModel
        >>> model = OutbreakModel(people=200, policies=[TraceAndIsolate(tracing_probability=0.8)])
        >>> "people_isolating" in model.run(days=3)
        True
    """

    finding_probability: float = probability(0.7, "", "Chance that a noticeable case is found")
    finding_delay_days: int = parameter(
        1, "", "Days with symptoms before a case is found", ge=0, slider=(0, 7)
    )
    tracing_probability: float = probability(0.5, "", "Chance that each contact is traced")
    tracing_delay_days: int = parameter(
        1, "", "Further days before the contacts are reached", ge=0, slider=(0, 7)
    )
    tracing_window_days: int = parameter(
        7,
        "",
        "Days before a case is found whose contacts are traced",
        ge=1,
        le=MOST_DAYS,
        slider=(1, 14),
    )
    isolation_days: int = parameter(10, "", "Days of isolation", ge=0, slider=(0, 21))
    isolation_efficacy: float = probability(1, "", "Share of contacts given up in isolation")
    isolation_spares: str | None = parameter(
        None, "", "A layer, such as home, in which contacts go on"
    )

    illnesses_seen = Memory(0)
    found_on = Memory(NEVER)
    isolate_until = Memory(-1, combine="max")  # the last day
    isolating = Memory(False)
    _found_today = Memory(False)

    def start(self, model: Simulation) -> None:
        self._check_layer(model, self.isolation_spares)
        self._waiting: tuple[ContactList, ...] = ()
        transmitting = model.population.contacts.transmitting
        self._warn_if_idle(
            {
                "finding_probability is 0": self.finding_probability == 0,
                "nobody notices a case": self._nobody_notices(model),
                "isolation_days is 0": self.isolation_days == 0,
                "isolation_efficacy is 0": self.isolation_efficacy == 0,
                "it spares every layer": set(transmitting) <= {self.isolation_spares},
            }
        )
        model.population.contacts.history.keep_copies(self.tracing_window_days)

    def lift(self, model: Simulation) -> None:
        """Its orders end with it, and a later policy starts afresh."""
        for memory in self.illnesses_seen, self.found_on, self.isolate_until, self.isolating:
            memory.column(model.population)[:] = memory.initial
        model.population.contacts.history.keep_copies(0)

    def begin_day(self, model: Simulation) -> None:
        model.population.contacts.history.keep_copies(self.tracing_window_days)
        self.ask(model, self.find_and_trace)
        self._list_contacts(model)
        self._reach_contacts(model)
        asked = self.isolate_until.column(model.population) >= model.day
        isolating = self.isolate(model, asked, self.isolation_efficacy, self.isolation_spares)
        self.isolating.column(model.population)[:] = isolating

    def find_and_trace(self, person: Person) -> None:
        """One morning's work on one person. The contacts of those who are found are listed."""
        is_noticeable = person.health is Health.INFECTIOUS and not person.asymptomatic
        if is_noticeable and self.illnesses_seen[person] < person.infections:
            self.illnesses_seen[person] = person.infections
            is_in_hand = self.found_on[person] >= person.day
            if not is_in_hand and person.draw("is found") < self.finding_probability:
                self.found_on[person] = person.day + self.finding_delay_days
        if self.found_on[person] == person.day:
            self.isolate_until[person] = person.day + self.isolation_days - 1
            self._found_today[person] = True

    def _list_contacts(self, model: Simulation) -> None:
        found = self._found_today.column(model.population)
        if not found.any():
            return
        history = model.population.contacts.history
        window = model.day - self.tracing_window_days, model.day - 1
        if history.has_gaps(*window):
            Notice(
                f"{type(self).__name__} does not trace the days before it was added, or before its "
                "window grew, since people changed their contacts and no record was kept. To "
                "keep one, give the model the policy from the start, with its longest window."
            ).warn()
        self._waiting += (ContactList(model.day, history.met(np.flatnonzero(found), *window)),)
        found[:] = False

    def _reach_contacts(self, model: Simulation) -> None:
        population, today = model.population, model.day
        while self._waiting and self._waiting[0].day + self.tracing_delay_days <= today:
            pairs, self._waiting = self._waiting[0].pairs, self._waiting[1:]
            draws = np.empty(len(pairs))
            draw_pairs(population.rules.seed, purpose_key("traces"), today, pairs, draws)
            reached = pairs[draws < self.tracing_probability, 1]
            self.isolate_until.column(population)[reached] = today + self.isolation_days - 1

    def costs(self, model: Simulation) -> dict[str, float]:
        return {"people_isolating": int(np.count_nonzero(self.isolating.column(model.population)))}

    def explain(self, person: Person) -> dict[str, Any]:
        last_day = int(self.isolate_until[person])
        if last_day < person.day:
            return {}
        is_case = person.day - self.isolation_days < self.found_on[person] <= person.day
        return {
            "asked_to_isolate_as": "a case" if is_case else "a contact",
            "until_day": last_day,
            "isolating": self.isolating[person],
        }
