"""An experiment's plan: all that a worker needs to do any one of its runs."""

import gc
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...models import EpidemicModel
from ...models.copying import fresh_copies
from . import global_random
from .records import Measures, Record, measure

_ONE_AT_A_TIME = threading.RLock()  # a cluster's worker may have several threads


Found = TypeVar("Found")


class Task(NamedTuple):
    """One run of one scenario."""

    scenario: str
    run: int


def run_seed(seed: int, run: int) -> int:
    """The seed of a run, in every scenario. Its 48 bits are few enough for a spreadsheet."""
    return int(np.random.SeedSequence(seed, spawn_key=[run]).generate_state(1, np.uint64)[0]) >> 16


@dataclass(frozen=True)
class Plan:
    """The model, its keywords in each scenario, and what to keep of a run."""

    model: type[EpidemicModel]
    fixed: Mapping[str, Any]
    scenarios: Mapping[str, Mapping[str, Any]]
    parameter_sets: Sequence[Mapping[str, Any]]
    seed: int
    days: int | None
    daily: Sequence[str] | bool
    measures: Measures

    def keywords(self, task: Task) -> dict[str, Any]:
        """The model's keywords in one run."""
        sets = self.parameter_sets or [{}]
        return {**self.fixed, **sets[task.run % len(sets)], **self.scenarios[task.scenario]}

    def seed_of(self, task: Task) -> int:
        """The model's seed in one run."""
        return run_seed(self.seed, task.run)

    def with_model(self, task: Task, use: Callable[[EpidemicModel], Found]) -> Found:
        """What `use` makes of a run's model on day 0, which owes nothing to earlier runs."""
        seed = self.seed_of(task)
        with _ONE_AT_A_TIME, global_random.seeded(seed), _freed_afterwards():
            return use(self.model(rng=seed, **fresh_copies(self.keywords(task))))

    def run(self, task: Task) -> Record:
        """Do one run. If it fails, the record says why."""
        try:
            kept = self.with_model(
                task, lambda model: measure(model, model.run(self.days), self.daily, self.measures)
            )
        except (Exception, SystemExit) as error:
            return self.failure(task, f"{type(error).__name__}: {error}", traceback.format_exc())
        return self._heading(task) | kept

    def failure(self, task: Task, error: str, trace: str = "") -> Record:
        """The record of a run that did not finish."""
        return self._heading(task) | {"error": error, "traceback": trace}

    def _heading(self, task: Task) -> Record:
        return {"scenario": task.scenario, "run": task.run, "seed": self.seed_of(task)}


@contextmanager
def _freed_afterwards() -> Iterator[None]:
    """Free a model as soon as it is done with, for much less than a full garbage collection.

    A model and its people refer to each other. Once they reach the collector's oldest
    generation, dozens of finished models pile up there, so they are kept from reaching it.
    """
    thresholds = gc.get_threshold()
    gc.set_threshold(thresholds[0], 2**30)
    try:
        yield
    finally:
        gc.collect(1)
        gc.set_threshold(*thresholds)
