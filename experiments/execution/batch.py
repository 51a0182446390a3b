"""Doing an experiment's runs: each is handed out, saved as it finishes, and counted on the bar."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ..design.plan import Plan, Task
from ..storage.manifest import Manifest
from ..storage.store import FAILURES, Journal, open_store, read_records
from .dispatch import Dispatcher
from .progress import Report, reporting
from .workers import DIED


class FailedRunsWarning(UserWarning):
    """Some runs failed. They are in `results.failures`, and in none of the means."""


@dataclass
class Batch:
    """An open folder, to which runs are added all at once or a few at a time."""

    folder: Path
    finished: Journal
    failed: Journal
    dispatcher: Dispatcher
    progress: bool | Report
    done: int
    total: int
    must_isolate: bool  # a run has killed its worker before
    _exits: ExitStack = field(default_factory=ExitStack)
    _report: Report | None = None

    def do(self, plan: Plan, tasks: Sequence[Task]) -> None:
        """Do these runs, and put each in `finished` or in `failed`."""
        try:
            with closing(self.dispatcher.run(plan, tasks, self.must_isolate)) as records:
                if self._report is None:  # only now, so that compiling is not on the bar's clock
                    bar = reporting(self.progress, self.done, self.total)
                    self._report = self._exits.enter_context(bar)
                for record in records:
                    (self.failed if "error" in record else self.finished).add(record)
                    if self.done < self.total:
                        self.done += 1
                        self._report(self.done, self.total)
                    if self.done == self.total:
                        self.close_bar()
        except KeyboardInterrupt as stop:
            for note in self.dispatcher.runs_under_way(plan):
                stop.add_note(note)
            raise

    def close_bar(self) -> None:
        """Stop drawing the bar."""
        self._exits.close()


@contextmanager
def open_batch(
    manifest: Manifest, out: Path | None, dispatcher: Dispatcher, progress: bool | Report
) -> Iterator[Batch]:
    """Hold the folder `out`, or a temporary one, for the runs that the manifest plans."""
    earlier_failures = () if out is None else read_records(out / FAILURES, manifest)
    killed_before = any(record["error"] == DIED for record in earlier_failures)
    planned = manifest["runs"]
    with open_store(out, manifest) as (folder, finished, failed):
        done = sum(Task(name, run) in finished for name in planned for run in range(planned[name]))
        total = sum(planned.values())
        batch = Batch(folder, finished, failed, dispatcher, progress, done, total, killed_before)
        try:
            yield batch
        finally:
            batch.close_bar()


def warn_of_failures(failures: pd.DataFrame, finished: int, left_out_of: str) -> None:
    """Warn if any runs failed, and give the first."""
    if failed := len(failures):
        first = failures.iloc[0]
        warnings.warn(
            f"{failed} of {failed + finished} runs failed, and are left out of {left_out_of}. "
            f"The first was in {first['scenario']!r} with seed "
            f"{first['seed']} and {first['parameters']}: {first['error']}",
            FailedRunsWarning,
            stacklevel=3,
        )
