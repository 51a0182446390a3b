"""Runs on this machine's cores, in processes that may die or be stopped one at a time."""

import gc
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from joblib.externals import loky
from numba.core import event

from ..design.plan import Plan, Task
from ..design.records import Record, Records
from .shipping import pack, unpack

DIED = "The worker died in this run. It may have run out of memory."

_START_CLOCK, _STOP_CLOCK = "start the clock", "stop the clock"


def can_fork() -> bool:
    """Whether workers can start at once, with the imports, compiled code and networks in place.

    That is only safe on Linux in a process with one thread. Elsewhere, as in a notebook, workers
    start afresh. Python's own start method is no guide, since importing Mesa can change it.
    """
    alone = threading.active_count() == 1
    return sys.platform == "linux" and alone and not os.environ.get("EPICHOICE_SPAWN")


def run_in_processes(
    plan: Plan, tasks: Iterable[Task], count: int, time_limit: float | None, under_way: set[Task]
) -> Records:
    """Each run's record, as it finishes. A worker that dies or takes too long is replaced."""
    waiting, parcel = deque(tasks), plan if can_fork() else pack(plan)
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < count:
                workers.append(_Worker(parcel, time_limit or math.inf))
                under_way.add(workers[-1].begin(waiting.popleft()))
            wait([worker.pipe for worker in workers], timeout=0.1)
            for worker in workers.copy():
                if record := worker.finished_run(plan):
                    under_way.remove(worker.task)
                    if waiting and not worker.pipe.closed:
                        under_way.add(worker.begin(waiting.popleft()))
                    else:
                        workers.remove(worker)
                        worker.stop()
                    yield record
    finally:
        for worker in workers:
            worker.stop()


class _Worker:
    """A process that does one run at a time, as the main process sees it."""

    task: Task

    def __init__(self, plan: Plan | bytes, time_limit: float) -> None:
        forks = isinstance(plan, Plan)
        context: Any = (
            multiprocessing.get_context("fork") if forks else loky.backend.get_context("loky")
        )
        self.pipe, theirs = multiprocessing.Pipe()
        lifeline, self._lifeline = multiprocessing.Pipe(duplex=False)
        parent = os.getpid() if forks else lifeline
        self._process = context.Process(target=_serve, args=(theirs, parent, plan))
        self._process.start()
        theirs.close()
        lifeline.close()
        self._time_limit, self._deadline = time_limit, math.inf

    def begin(self, task: Task) -> Task:
        self.task, self._deadline = task, math.inf
        with suppress(OSError):  # if it has died, `finished_run` says so
            self.pipe.send(task)
        return task

    def finished_run(self, plan: Plan) -> Record | None:
        """The record of its run, or None while that goes on."""
        try:
            while self.pipe.poll():
                message = self.pipe.recv()
                if isinstance(message, dict):
                    return message
                allowed = self._time_limit if message == _START_CLOCK else math.inf
                self._deadline = time.monotonic() + allowed
        except (EOFError, ConnectionError):
            error = DIED
        else:
            if time.monotonic() < self._deadline:
                return None
            error = f"This run was stopped at the time limit of {self._time_limit:g} seconds."
        self.stop()
        return plan.failure(self.task, error)

    def stop(self) -> None:
        if self._process.is_alive():
            with suppress(PermissionError):  # which Windows gives if it has just ended
                os.kill(self._process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        self._process.join()
        self.pipe.close()
        self._lifeline.close()


def _serve(pipe: Connection, parent: int | Connection, plan: Plan | bytes) -> None:
    """The whole life of a worker."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    plan = unpack(plan) if isinstance(plan, bytes) else plan
    event.register("numba:compiler_lock", _Compiling(pipe))
    gc.freeze()  # no collection need walk through every imported module
    with suppress(EOFError, ConnectionError):  # the parent has gone
        while task := pipe.recv():
            pipe.send(_START_CLOCK)
            record = plan.run(task)
            sys.stdout.flush()  # what a hook printed, since this process ends by being killed
            pipe.send(record)


class _Compiling(event.Listener):  # type: ignore[misc]
    """Keeps the time spent on compiling, or on loading compiled code, off a run's clock."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._depth = pipe, 0

    def on_start(self, _: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self._pipe.send(_STOP_CLOCK)

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._pipe.send(_START_CLOCK)


def _end_with(parent: int | Connection) -> None:
    """Leave no worker behind when the command is killed.

    A forked worker gets another parent. Windows has no such thing, so a worker that started afresh
    waits on a pipe, whose other end only its parent holds.
    """
    if isinstance(parent, int):
        while os.getppid() == parent:
            time.sleep(0.2)
    else:
        with suppress(EOFError, OSError):
            parent.recv()
    os._exit(1)
