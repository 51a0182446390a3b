"""Finding cases, tracing their contacts, and asking both to isolate."""

import math
from typing import Any

import numpy as np

from ..agents import Health, Memory, Person
from ..agents.simulation import Simulation
from ..behaviours.parameters import parameter, probability
from .policy import Policy

NEVER = -math.inf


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
        7, "", "Days before a case is found whose contacts are traced", ge=1, le=60, slider=(1, 14)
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

    def start(self, model: Simulation) -> None:
        self._check_layer(model, self.isolation_spares)
        self._open_layers = list(model.population.contacts.transmitting)
        self._warn_if_idle(
            {
                "finding_probability is 0": self.finding_probability == 0,
                "nobody notices a case": self._nobody_notices(model),
                "isolation_days is 0": self.isolation_days == 0,
                "isolation_efficacy is 0": self.isolation_efficacy == 0,
                "it spares every layer": set(self._open_layers) <= {self.isolation_spares},
            }
        )

    def begin_day(self, model: Simulation) -> None:
        layers = model.population.layers.values()
        self._open_layers = [layer.name for layer in layers if layer.transmits and layer.strength]
        self.ask(model, self.find_and_trace)
        asked = self.isolate_until.column(model.population) >= model.day
        isolating = self.isolate(model, asked, self.isolation_efficacy, self.isolation_spares)
        self.isolating.column(model.population)[:] = isolating

    def find_and_trace(self, person: Person) -> None:
        """One morning's work on one person."""
        is_noticeable = person.health is Health.INFECTIOUS and not person.asymptomatic
        if is_noticeable and self.illnesses_seen[person] < person.infections:
            self.illnesses_seen[person] = person.infections
            is_in_hand = self.found_on[person] + self.tracing_delay_days >= person.day
            if not is_in_hand and person.draw("is found") < self.finding_probability:
                self.found_on[person] = person.day + self.finding_delay_days
        found_on, last_day = self.found_on[person], person.day + self.isolation_days - 1
        if found_on == person.day:
            self.isolate_until[person] = last_day
        if found_on + self.tracing_delay_days == person.day:
            for layer in self._open_layers:
                for day in range(1, self.tracing_window_days + 1):
                    for contact in person.neighbours_in(layer, self.tracing_delay_days + day):
                        if person.draw("traces", contact) < self.tracing_probability:
                            self.isolate_until[contact] = last_day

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
