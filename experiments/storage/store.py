"""Finished runs on disk, one line each, so that neither a crash nor memory limits a study."""

import json
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ..design.plan import Task
from ..design.records import Record
from .manifest import RUNS, Manifest, claim, unsaved

FAILURES = "failures.jsonl"

_SYNC_SECONDS = 1


class Journal:
    """A file of records that only grows. A line that was cut short or damaged is passed over."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._starts: dict[Task, int] = {}
        self._synced = time.monotonic()
        self._end = file.seek(0)
        for line in file:
            if not line.endswith(b"\n"):
                break
            try:
                self._starts[_task_of(json.loads(line))] = self._end
            except (ValueError, KeyError, TypeError):
                continue  # that run is done again
            finally:
                self._end += len(line)

    def __contains__(self, task: Task) -> bool:
        return task in self._starts

    def __getitem__(self, task: Task) -> Record:
        self._file.seek(self._starts[task])
        record: Record = json.loads(self._file.readline())
        return record

    def add(self, record: Record) -> None:
        """Hand a record to the operating system at once, and to the disk within a second or so."""
        line = json.dumps(record, separators=(",", ":")).encode() + b"\n"
        descriptor = self._file.fileno()
        try:
            if os.fstat(descriptor).st_size != self._end:
                os.ftruncate(descriptor, self._end)
            written = 0
            while written < len(line):
                written += os.write(descriptor, line[written:])
            self._file.seek(0, os.SEEK_END)  # so that the reader's buffer knows of the write
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(descriptor)
                self._synced = time.monotonic()
        except OSError as error:
            raise unsaved(self._file.name, error) from None
        self._starts[_task_of(record)] = self._end
        self._end += len(line)


def _task_of(record: Record) -> Task:
    return Task(record["scenario"], record["run"])


@contextmanager
def open_store(folder: Path | None, manifest: Manifest) -> Iterator[tuple[Path, Journal, Journal]]:
    """An experiment's folder, finished runs and failed runs. None gives a temporary folder."""
    if folder is None:
        with (
            tempfile.TemporaryDirectory(prefix="epichoice-") as scratch,
            open_store(Path(scratch), manifest) as store,
        ):
            yield store
        return
    with claim(folder, manifest):
        (folder / FAILURES).unlink(missing_ok=True)  # they are about to be tried again
        with (folder / RUNS).open("a+b") as runs, (folder / FAILURES).open("a+b") as failures:
            yield folder, Journal(runs), Journal(failures)


def read_records(path: Path, manifest: Manifest) -> Iterator[Record]:
    """A journal's records by scenario and run, whatever the order in which they finished."""
    if path.is_file():
        with path.open("rb") as file:
            journal = Journal(file)
            for name, runs in manifest["runs"].items():
                tasks = (Task(name, run) for run in range(runs))
                yield from (journal[task] for task in tasks if task in journal)
