"""Where the runs are done: in this process, in workers, or on a cluster."""

import math
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import joblib

from ..design.checking import whole_number
from ..design.identity import Describer
from ..design.plan import Plan, Task
from ..design.records import Records
from ..design.scenarios import as_label
from .cluster import run_on_cluster
from .workers import can_fork, run_in_processes

MOST_WORKERS = max(256, joblib.cpu_count())

_MOST_ON_WINDOWS = 60  # it waits on no more pipes at once
_WARM_UP_DAYS = 2


class Dispatcher:
    """Hands out runs, as the options of `run_scenarios` ask, and knows which are under way."""

    def __init__(self, workers: int | None, cluster: Any, time_limit: Any, runs: int) -> None:
        if workers is not None and cluster is not None:
            raise ValueError("A cluster has its own workers. Give workers or cluster, not both.")
        if time_limit is not None:
            if not (isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf):
                raise ValueError(f"time_limit must be seconds, above 0, not {time_limit!r}.")
            if cluster is not None:
                raise ValueError(
                    "A run on a cluster cannot be stopped. Leave out the time limit, and give "
                    "days to limit a run's length."
                )
        workers = whole_number("workers", joblib.cpu_count() if workers is None else workers)
        self._workers = min(workers, runs, _MOST_ON_WINDOWS if sys.platform == "win32" else runs)
        if self._workers > MOST_WORKERS:
            raise ValueError(
                f"workers may be at most {MOST_WORKERS}, not {workers:,}. More than one for each "
                f"core ({joblib.cpu_count()} here) is no faster."
            )
        self._cluster, self._time_limit = cluster, time_limit
        self._under_way: set[Task] = set()

    def run(self, plan: Plan, tasks: Sequence[Task], killed_before: bool) -> Records:
        """Each run's record, as it finishes. `killed_before`: a run has killed its worker."""
        if not tasks:
            return self._here(plan, tasks)
        must_isolate = killed_before or self._time_limit is not None
        in_workers = self._cluster is None and (must_isolate or self._workers > 1)
        self._warm_up(plan, rehearse=in_workers and (must_isolate or can_fork()))
        if self._cluster is not None:
            return run_on_cluster(plan, tasks, self._cluster, self._under_way)
        if in_workers:
            return run_in_processes(plan, tasks, self._workers, self._time_limit, self._under_way)
        return self._here(plan, tasks)

    def runs_under_way(self, plan: Plan) -> list[str]:
        """The runs that have begun and not ended, with the seeds that repeat them."""
        return [
            f"Under way: run {task.run} of {task.scenario!r}, with seed {plan.seed_of(task)}."
            for task in sorted(self._under_way)
        ]

    def _here(self, plan: Plan, tasks: Iterable[Task]) -> Records:
        for task in tasks:
            self._under_way.add(task)
            record = plan.run(task)
            self._under_way.remove(task)
            yield record

    def _warm_up(self, plan: Plan, rehearse: bool) -> None:
        """Run a few days of each kind of scenario, so that code is compiled once for all workers.

        A rehearsal in workers keeps out of this process a run that would kill it or never end.
        Errors come up again in the runs themselves, and are reported there.
        """
        kinds = {
            repr([as_label(v) for v in keywords.values() if type(v) not in (int, float)]): name
            for name, keywords in plan.scenarios.items()
        }
        tasks = [Task(name, 0) for name in kinds.values()]
        brief = replace(plan, days=_WARM_UP_DAYS, daily=False, measures={})
        if rehearse:
            rehearsal = run_in_processes(brief, tasks, 1, self._time_limit, self._under_way)
            tasks = [Task(each["scenario"], 0) for each in rehearsal if "error" not in each]
        before = _shared_state(plan)
        list(self._here(brief, tasks))
        if _shared_state(plan) != before:
            warnings.warn(
                "Your code changes a class attribute or a global variable as it runs. If it reads "
                "that back, runs depend on each other and on the number of workers. Keep state on "
                "self or in a Memory, and draw chances with person.draw(...).",
                stacklevel=2,
            )


def _shared_state(plan: Plan) -> Any:
    return Describer()([plan.model, plan.fixed, plan.scenarios])
