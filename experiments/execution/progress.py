"""A progress bar with the time left."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich import progress as bars
from rich.console import Console

Report = Callable[[int, int], None]

_REDRAW_SECONDS = 0.1
_LINES = 10  # written to a log, where a bar cannot be redrawn


@contextmanager
def reporting(progress: bool | Report, done: int, total: int) -> Iterator[Report]:
    """A function to call with the runs done and the total. `done` were finished before."""
    if callable(progress) or not progress:
        report = progress if callable(progress) else lambda done, total: None
        report(done, total)
        yield report
        return
    console = Console(stderr=True, highlight=False)
    if done:
        console.print(f"Resuming: {done} of {total} runs are already saved.")
    redraws = console.is_terminal or console.is_jupyter
    # No thread redraws the bar, since a process with threads cannot safely fork its workers.
    bar = bars.Progress(
        bars.BarColumn(),
        bars.TextColumn("{task.description}"),
        console=console,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task(f"{done}/{total} runs", total=total, completed=done)
    started = drawn = time.monotonic()

    def show(now_done: int, total: int) -> None:
        nonlocal drawn
        now = time.monotonic()
        left = timedelta(seconds=round((now - started) / (now_done - done) * (total - now_done)))
        text = f"{now_done}/{total} runs, {left} left"
        bar.update(task, completed=now_done, description=text)
        if redraws and now - drawn > _REDRAW_SECONDS:
            bar.refresh()
            drawn = now
        elif not redraws and now_done * _LINES // total > (now_done - 1) * _LINES // total:
            console.print(text)

    if redraws:
        with bar:
            yield show
    else:
        yield show
