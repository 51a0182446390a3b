"""Using a behaviour's bulk form, and checking it against the hook that it stands in for."""

import inspect
import pickle
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...agents import People, Person
from ...agents.callers import HookCaller
from ...agents.hooks import HOOKS
from ...agents.simulation import Simulation
from ...engine.state.columns import NOBODY
from ...engine.state.snapshots import generator_state, generators_of
from ...engine.state.stores import Store
from ...engine.state.structs import Flags, Numbers

_FREE_TO_OVERRIDE = {*(hook.name for hook in HOOKS), "explain", "prepare", "step", "remove"}
_CHECKED_IN_FULL = 200  # people
_DAYS_TO_CHECK_ALL = 25
_MOST_VALUES = 30  # of one column, for each of which somebody is checked


def form_of(behaviour: Any, hook: str, person_class: type) -> str | None:
    """The name of a hook's bulk form, if no method has been overridden since it was written."""
    for owner in type(behaviour).__mro__:
        for name, method in vars(owner).items():
            if getattr(method, "stands_in_for", None) == hook:
                as_written = vars(owner).get("_forms", {}).items()
                intact = all(
                    inspect.getattr_static(behaviour, member) is original
                    for member, original in as_written
                    if member in (hook, name) or member not in _FREE_TO_OVERRIDE
                )
                sees_the_same = all(
                    inspect.getattr_static(person_class, member) is original
                    for member, original in vars(Person).items()
                    if member[0] != "_" and member not in _FREE_TO_OVERRIDE
                )
                return name if intact and sees_the_same else None
    return None


class BulkForm:
    """A bulk form, for a group of people."""

    def __init__(self, caller: HookCaller, name: str) -> None:
        self.caller, self.name = caller, name
        self._calls, self._can_be_checked = 0, True

    def ask(self, asked: Flags, changing: frozenset[str] | None) -> Numbers:
        """The answers of those asked. It is an error if the hook gives others."""
        caller, model = self.caller, self.caller.model
        if not self._can_be_checked:
            return self._answers(People(model, asked, changing))
        people = People(model, asked, changing)
        with self._trial():
            claimed = _outcome(model, self._answers(people))
        if self._can_be_checked and caller.program and caller.program.bind():
            answers = caller.ask_together(asked)  # the hook compiles, so it can check everyone
            self._compare(claimed, _outcome(model, answers), np.flatnonzero(asked).tolist())
            return answers
        if self._can_be_checked:
            rows, answers = self._sample(people, claimed), np.zeros(len(asked))
            with self._trial():
                caller.ask_in_python(rows, answers)
                true = _outcome(model, answers)
        if not self._can_be_checked:
            warnings.warn(
                f"{self._title} cannot be checked against its hook, since their random numbers "
                "depend on the order of calls. Take them from draw(...).",
                stacklevel=1,
            )
        else:
            self._compare(claimed, true, rows)
        return self._answers(People(model, asked, changing))

    @contextmanager
    def _trial(self) -> Iterator[None]:
        """A dry run, which also finds out whether the random numbers depend on the order."""
        caller, model = self.caller, self.caller.model
        with model.population.planner.dry_run(caller.sample, [self.name, caller.hook.name], NOBODY):
            before = pickle.dumps(list(map(generator_state, generators_of(model))))
            yield
            if pickle.dumps(list(map(generator_state, generators_of(model)))) != before:
                self._can_be_checked = False

    @property
    def _title(self) -> str:
        behaviour = self.caller.owner(self.caller.sample)
        return f"The bulk form of {type(behaviour).__name__}.{self.caller.hook.name}"

    def _answers(self, people: People) -> Numbers:
        behaviour, hook = self.caller.owner(self.caller.sample), self.caller.hook
        found = getattr(behaviour, self.name)(people)
        if hook.answer is None or np.isscalar(found) or found is None:
            return np.where(people.asked, hook.check(found, behaviour), 0.0)
        if np.shape(found) != (len(people),):
            raise ValueError(
                f"{self._title} must return one answer for each of the {len(people)} people, "
                f"not shape {np.shape(found)}."
            )
        return hook.check_all(np.where(people.asked, found, False), behaviour)

    def _sample(self, people: People, claimed: dict[str, Any]) -> list[int]:
        """Everyone at first. Then a share in turn, and those with rare answers or rare inputs."""
        rows = np.flatnonzero(people.asked)
        self._calls += 1
        if self._calls == 1 or len(rows) <= _CHECKED_IN_FULL:
            return list(rows.tolist())
        rows = np.roll(rows, self._calls * 7919)  # other people stand for a value on each day
        chosen = [rows[(rows + self._calls) % _DAYS_TO_CHECK_ALL == 0]]
        for column in (*claimed.values(), *(getattr(people.columns, name) for name in people.read)):
            _, firsts, counts = np.unique(column[rows], return_index=True, return_counts=True)
            chosen.append(rows[firsts[[0, -1, *np.argsort(counts)[:_MOST_VALUES]]]])
        return list(np.unique(np.concatenate(chosen)).tolist())

    def _compare(self, claimed: dict[str, Any], true: dict[str, Any], rows: list[int]) -> None:
        population = self.caller.model.population
        for name in claimed.keys() | true.keys():
            # A memory that only one of the two has used is still as it started.
            one, other = (
                found[name] if name in found else self._initial(name) for found in (claimed, true)
            )
            agree = np.isclose(one[rows], other[rows], rtol=1e-9, atol=1e-12, equal_nan=True)
            if not agree.all():
                i = rows[int(agree.argmin())]
                raise ValueError(
                    f"{self._title} differs from the hook. On day {population.rules.day}, for "
                    f"person {population.people[i].pos!r}, it gives {one[i]:g} as "
                    f"{name.rpartition('.')[2]} where the hook gives {other[i]:g}. Delete the "
                    "form, or mend it: on arrays `is` is always False, and True + True is True."
                )

    def _initial(self, key: str) -> Numbers:
        population = self.caller.model.population
        return np.full(population.size, population.declared_memories[key].initial, dtype=float)


def _outcome(model: Simulation, answers: Numbers) -> dict[str, Any]:
    """The answers, and each person's own memories as they will be."""
    return {"the answer": answers} | {
        key: store.own_view() * 1.0
        for key, store in model.population.memories.items()
        if isinstance(store, Store)
    }
