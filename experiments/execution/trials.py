"""Runs whose parameters a library chooses, each with its own values and seed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...behaviours.parameter_names import unknown_name
from ...behaviours.parameters import Parameter
from ..design.cautions import warn_of_overridden_presets
from ..design.checking import (
    Model,
    all_parameters,
    check,
    checked_range,
    inspect_scenario,
    refuse_sampled_and_fixed,
)
from ..design.plan import Plan, Task, run_seed
from ..design.records import Record
from ..design.sampling import Range, values_at
from ..design.scenarios import Scenario
from ..storage.results import read_failures
from .batch import Batch
from .experiment import Experiment, dispatcher_for
from .progress import Report


class Trial(NamedTuple):
    """A run's sampled parameters, and its seed."""

    values: Mapping[str, Any]
    seed: int


@dataclass(frozen=True)
class TrialPlan(Plan):
    """A plan for some trials. Any other run of a scenario takes that scenario's `usual` values."""

    trials: Mapping[Task, Trial] = field(default_factory=dict)
    usual: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def keywords(self, task: Task) -> dict[str, Any]:
        return {**super().keywords(task), **self._trial(task).values}

    def seed_of(self, task: Task) -> int:
        return self._trial(task).seed

    def _trial(self, task: Task) -> Trial:
        usual = Trial(self.usual.get(task.scenario, {}), run_seed(self.seed, task.run))
        return self.trials.get(task, usual)

    def _heading(self, task: Task) -> Record:
        return super()._heading(task) | {"values": dict(self._trial(task).values)}


class Trials(Experiment):
    """A model's scenarios with the ranges that each samples, checked and ready to run.

    A range applies to every scenario that has its parameter, and does not set it itself.

    Attributes:
        plan: The scenarios, each in the middle of its ranges.
        ranges: Each scenario's ranges, by parameter.
        declared: The names of the parameters that any scenario has.
    """

    plan: TrialPlan
    _batch: Batch

    def __init__(
        self,
        model: Model,
        scenarios: Sequence[Scenario],
        fixed: Mapping[str, Any] | None,
        ranges: Mapping[str, Sequence[float]],
        seed: int | None,
        out: str | PathLike[str] | None,
        **options: Any,
    ) -> None:
        if not isinstance(ranges, Mapping):
            raise TypeError('Give the ranges by name, as in {"threshold": (0.1, 0.5)}.')
        refuse_sampled_and_fixed(ranges, fixed or {})
        super().__init__(model, scenarios, fixed, seed, out, **options)
        self.plan = TrialPlan(**vars(self.plan))
        own = self.plan.scenarios
        declared = {name: self._declared_in(name, ranges) for name in own}
        self.declared = {name: each for found in declared.values() for name, each in found.items()}
        self.ranges = {
            scenario: {
                name: _range_of(declared[scenario][name], limits)
                for name, limits in ranges.items()
                if name in declared[scenario] and name not in own[scenario]
            }
            for scenario in own
        }
        for name in ranges:
            if name not in self.declared:
                raise ValueError(unknown_name(name, self.declared, self.plan.model.__name__))
            if not any(name in each for each in self.ranges.values()):
                raise ValueError(f"{name} is sampled, but the scenarios set it. Leave one out.")
        self.plan = self.at(0.5)

    def _declared_in(self, scenario: str, ranges: Mapping[str, Any]) -> dict[str, Parameter]:
        """A sampled parameter's default need not suit, as with more first cases than people."""
        try:
            return inspect_scenario(self.plan, scenario, all_parameters)
        except ValueError:
            for name in ranges.keys() - self.plan.scenarios[scenario].keys():
                with suppress(ValueError, TypeError, LookupError):
                    lowest = replace(self.plan, usual={scenario: {name: ranges[name][0]}})
                    return inspect_scenario(lowest, scenario, all_parameters)
            raise

    def at(self, quantile: float) -> TrialPlan:
        """The plan with every sampled parameter at one quantile of its range."""
        usual = {
            name: as_rows(values_at(ranges, np.full((1, len(ranges)), quantile)))[0]
            for name, ranges in self.ranges.items()
        }
        return replace(self.plan, usual=usual)

    @contextmanager
    def running(
        self,
        kind: str,
        design: Mapping[str, Any],
        runs: int,
        workers: int | None,
        cluster: Any,
        time_limit: float | None,
        progress: bool | Report,
    ) -> Iterator[Path]:
        """Hold the folder while each scenario does its `runs`. `design` adds to the manifest's."""
        counts = dict.fromkeys(self.ranges, runs)
        dispatcher = dispatcher_for(counts, workers, cluster, time_limit)
        described = check(self.plan, self.scenarios)
        warn_of_overridden_presets(self.plan, described)
        design = {"ranges": self.ranges, **design, **described}
        with self.opened(kind, design, dispatcher, progress, runs=counts) as self._batch:
            yield self._batch.folder

    def run(self, trials: Mapping[Task, Trial]) -> Iterator[Record]:
        """Each trial's record, in order. A saved one is used if it had the same values."""
        finished, failed = self._batch.finished, self._batch.failed
        lacking = {
            task: trial
            for task, trial in trials.items()
            if task not in finished or finished[task]["values"] != trial.values
        }
        self._batch.do(replace(self.plan, trials=lacking), list(lacking))
        return (failed[task] if task in failed else finished[task] for task in trials)

    def failures(self) -> pd.DataFrame:
        """The runs that have failed so far."""
        return read_failures(self._batch.folder, self.manifest)


def as_rows(values: pd.DataFrame) -> list[dict[Any, Any]]:
    """A dictionary for each row, even if there are no columns."""
    return values.to_dict("records") or [{} for _ in values.index]


def _range_of(declared: Parameter, limits: Sequence[float]) -> Range:
    if declared.kind not in (int, float):
        raise ValueError(
            f"{declared.name} is {declared.allowed}, so it has no range to sample. "
            "Give each of its values a scenario."
        )
    return checked_range(declared, limits)
