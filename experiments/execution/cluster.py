"""Runs on a Dask cluster."""

import logging
from collections.abc import Iterable
from concurrent.futures import CancelledError
from contextlib import ExitStack
from itertools import islice
from typing import Any

from ..design.plan import Plan, Task
from ..design.records import Records
from .shipping import pack, run_packed
from .workers import DIED

_CONNECT_SECONDS = 10
_RUNS_A_THREAD = 3  # submitted ahead, so that no worker waits


def run_on_cluster(
    plan: Plan, tasks: Iterable[Task], cluster: Any, under_way: set[Task]
) -> Records:
    """Each run's record, as it finishes. `cluster` is a client or a scheduler's address."""
    try:
        import distributed
    except ImportError:
        raise ValueError('A cluster needs Dask: pip install "epichoice[cluster]".') from None
    with ExitStack() as stack:
        if isinstance(cluster, str):
            try:
                client = distributed.Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
            except OSError:
                raise ConnectionError(
                    f"No Dask scheduler answers at {cluster}. Check the address that it printed."
                ) from None
            cluster = stack.enter_context(client)
        elif not isinstance(cluster, distributed.Client):
            raise TypeError(f"cluster must be a Dask client or an address, not {cluster!r}.")
        try:
            yield from _run(plan, iter(tasks), cluster, under_way)
        except (CancelledError, OSError) as error:
            raise ConnectionError(
                "The Dask scheduler was lost. Repeat the command to resume from the saved runs."
            ) from error


def _run(plan: Plan, tasks: Iterable[Task], client: Any, under_way: set[Task]) -> Records:
    from distributed import KilledWorker, as_completed

    if not client.nthreads():
        logging.getLogger("epichoice").warning("The cluster has no workers yet. Waiting for one.")
    # As a task's result, and not scattered, the plan outlives the worker that held it.
    parcel = client.submit(bytes, pack(plan), pure=False)
    running: dict[Any, Task] = {}
    finished = as_completed(loop=client.loop)
    while True:
        room = _RUNS_A_THREAD * max(sum(client.nthreads().values()), 1) - len(running)
        for task in islice(tasks, max(room, 0)):
            future = client.submit(run_packed, parcel, task, pure=False)
            running[future] = task
            under_way.add(task)
            finished.add(future)
        if not running:
            return
        for future in finished.next_batch():
            task = running.pop(future)
            under_way.remove(task)
            try:
                yield future.result()
            except KilledWorker:
                yield plan.failure(task, DIED)
