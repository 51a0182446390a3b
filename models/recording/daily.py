"""What a run records: the daily columns, through Mesa's `DataCollector`."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from numbers import Real
from typing import Any

import cloudpickle
import mesa
import numpy as np
import pandas as pd

from ...agents import Health, Memory, Person
from ...agents.memory import memories_of
from ...engine.state.columns import (
    CASES,
    CHANGES,
    NEW_CASES,
    NEW_DOSES,
    PROTECTIVE,
    SUSCEPTIBLE,
    VACCINATED,
)
from ...engine.state.snapshots import snapshot
from ...notices import Notice
from ..interface import Simulation, WholeModel
from ..parameters import Parts
from .correlations import as_pair, correlation, pair_name

USUAL_PAIRS = ("SS", "SI", "VI", "VR")


def _count(health: int, model: Simulation) -> int:
    return int(model.population.cells.counts[health])


def _total(place: int, model: Simulation) -> int:
    return int(model.population.cells.totals[place])


def _correlation(pair: tuple[Health, Health], model: Simulation) -> float:
    return correlation(model.population, pair)


def _mean_protection(model: Simulation) -> float:
    columns, susceptible = model.population.columns, _count(SUSCEPTIBLE, model)
    if susceptible == 0 or columns.protection_sum[0] == 0:
        return 0.0
    return float(np.einsum("i,i", columns.protection, columns.health == SUSCEPTIBLE)) / susceptible


def _costs(policy: Any, model: Simulation) -> Mapping[str, float]:
    costs = policy.costs(model)
    if not isinstance(costs, Mapping) or not all(
        isinstance(x, Real | np.bool_) for x in costs.values()
    ):
        raise TypeError(
            f'{type(policy).__name__}.costs must return named numbers, such as {{"tests": 3}}, '
            f"not {costs!r}."
        )
    return costs


def _cost(place: int, name: str, model: Simulation) -> float:
    return _costs(model.population.policies[place], model)[name]


def _no_cost(model: Simulation) -> int:
    return 0


def cost_reporters(model: Simulation) -> dict[str, Any]:
    """A reporter for each of the policies' costs."""
    reporters = {}
    for place, policy in enumerate(model.population.policies):
        for name in _costs(policy, model):
            if name in reporters:
                raise ValueError(f"Two policies both record {name!r}. Use only one of them.")
            reporters[name] = partial(_cost, place, name)
    return reporters


def _remembered(memory: Memory, agent: mesa.Agent) -> Any:
    return memory[agent] if isinstance(agent, Person) else None


def with_memories(reporters: Mapping[str, Any], model: WholeModel) -> dict[str, Any]:
    """Agent reporters, in which a `Memory` or its name stands for each person's value."""
    if not reporters:
        return {}
    memories = {memory for cls in Parts.of(model).classes for memory in memories_of(cls)}
    found = dict(reporters)
    for column, reporter in reporters.items():
        if isinstance(reporter, str):
            named = [memory for memory in memories if memory.name == reporter]
            if any(
                not isinstance(getattr(agent, reporter, Memory()), Memory) for agent in model.agents
            ):
                continue
            if len(named) > 1:
                raise ValueError(
                    f"Several behaviours have a Memory named {reporter!r}. Give the one that you "
                    f"mean, as in {{{column!r}: {'.'.join(named[0].key.split('.')[-2:])}}}."
                )
            if not named:
                message = f"Nobody has an attribute or a Memory named {reporter!r}."
                Notice(f"{message} Check its spelling.").warn()
            reporter = named[0] if named else reporter
        if isinstance(reporter, Memory):
            found[column] = partial(_remembered, reporter)
    return found


class DailyCollector(mesa.DataCollector):  # type: ignore[misc]
    """Mesa's collector with the daily columns, which survives pickling whatever its reporters.

    Attributes:
        new_doses: The doses given on each day, with boosters. It is no column of the daily frame.
    """

    def __init__(
        self,
        correlations: Iterable[Any],
        model_reporters: Mapping[str, Any],
        agent_reporters: Mapping[str, Any],
        protective: bool,
        costs: Mapping[str, Any],
    ) -> None:
        daily: dict[str, Any] = {state.name.lower(): partial(_count, state) for state in Health}
        daily["ever_infected"] = partial(_total, CASES)
        daily["vaccinated"] = partial(_total, VACCINATED)
        if protective:
            daily["protective"] = partial(_total, PROTECTIVE)
        daily["protection"] = _mean_protection
        for pair in map(as_pair, [*USUAL_PAIRS, *correlations]):
            daily[pair_name(pair)] = partial(_correlation, pair)
        if taken := sorted(daily.keys() & model_reporters.keys()):
            raise ValueError(f"{taken[0]!r} is already a daily column. Rename your reporter.")
        # A user's reporter named new_cases is older than ours, and stays theirs.
        later = {} if "new_cases" in model_reporters else {"new_cases": partial(_total, NEW_CASES)}
        super().__init__({**daily, **model_reporters, **later}, dict(agent_reporters))
        self._daily, self._changes = daily | later, -1
        self._steady = daily.keys() - {"protection"}  # while nobody changes
        self.new_doses: list[int] = []
        self.costs: list[str] = []  # of every policy so far
        self.follow_costs(costs)

    def follow_costs(self, costs: Mapping[str, Any]) -> None:
        """Record these costs from now on. A cost is 0 on the days without its policy."""
        if taken := sorted(costs.keys() & (self.model_vars.keys() - self.costs)):
            raise ValueError(f"{taken[0]!r} is already a daily column. Rename the policy's cost.")
        self._current = set(costs)
        self.costs = list(dict.fromkeys([*self.costs, *costs]))
        for name in self.costs:
            self.model_vars.setdefault(name, [0] * len(self.model_vars["infectious"]))
            self.model_reporters[name] = self._daily[name] = costs.get(name, _no_cost)

    def collect(self, model: WholeModel) -> None:
        """Record today. The built-in columns alone need none of Mesa's checking and copying."""
        if model.population.policies and (odd := cost_reporters(model).keys() ^ self._current):
            raise ValueError(
                f"A policy's costs has {min(odd)!r} on only some days. Return every name from day "
                "0, with 0 where there is no cost."
            )
        if self.model_reporters != self._daily or self.agent_reporters or self.agenttype_reporters:
            super().collect(model)
        else:
            self._collect_built_in(model)
        totals = model.population.cells.totals
        self.new_doses.append(totals[NEW_DOSES])
        totals[NEW_CASES] = totals[NEW_DOSES] = 0

    def _collect_built_in(self, model: WholeModel) -> None:
        if hasattr(self, "_collection_steps"):  # where Mesa 3.5's batch_run looks
            self._collection_steps.append(model.time)
        changes = model.population.cells.totals[CHANGES]
        is_as_before, self._changes = changes == self._changes, changes
        for name, reporter in self._daily.items():
            column = self.model_vars[name]
            column.append(
                column[-1] if is_as_before and column and name in self._steady else reporter(model)
            )

    def _record_agents(self, model: WholeModel) -> list[tuple[Any, ...]]:
        """Copies, so that a list that changes later is still reported as it is today."""
        return list(map(snapshot, super()._record_agents(model)))

    def get_model_vars_dataframe(self) -> pd.DataFrame:
        """One row a day."""
        frame: pd.DataFrame = super().get_model_vars_dataframe()
        return frame.rename_axis("day")

    def __getstate__(self) -> dict[str, Any]:
        # Users write reporters as lambdas, and Mesa wraps others in closures. Bound methods
        # stay outside, so that they go on pointing to the one model.
        state = dict(vars(self))
        for kind in ("model_reporters", "agent_reporters"):
            state[kind] = {name: _portable(found) for name, found in state[kind].items()}
        return state


def _portable(reporter: Any) -> Any:
    is_local = "<" in getattr(reporter, "__qualname__", "") and not hasattr(reporter, "__self__")
    return _ByValue(reporter) if is_local else reporter


class _ByValue:
    """Unpickles as the function that it holds."""

    def __init__(self, function: Any) -> None:
        self.function = function

    def __reduce__(self) -> tuple[Any, ...]:
        return cloudpickle.loads, (cloudpickle.dumps(self.function),)


def further_outcomes(model: WholeModel) -> dict[str, float]:
    """The outcomes that only waning or a policy gives."""
    population, collector = model.population, model.datacollector
    found = {
        f"total_{name}": sum(collector.model_vars[name]) for name in getattr(collector, "costs", ())
    }
    if population.rules.immunity_days < math.inf:
        found["infections"] = int(population.columns.infections.sum())
    if population.rules.vaccine_immunity_days < math.inf:
        found["doses"] = int(population.columns.doses.sum())
    return found
