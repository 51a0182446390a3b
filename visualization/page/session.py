"""Answers to one tab's requests. Each is short, so the page is never kept waiting for long."""

import time
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

from ...models import EpidemicModel
from ..errors import describe_error
from .export.replay import replay_of
from .export.script import as_csv, as_python
from .state import address, stepping_in
from .state.messages import figure
from .state.recording import DOES_NOT_REPEAT, SLICE
from .state.sharing import give_memory_back
from .state.uploads import read_upload
from .state.workbench import Workbench
from .views.overview import overview, stamp_of
from .views.payloads import Answer, frames, scene
from .views.story import story

_FROM_THE_START = (
    *("reset", "compare", "choose_model", "choose_network", "choose_seed", "choose_scenario"),
    *("choose_scheduler", "choose_behaviour", "set_values"),
)
_CHANGES: dict[str, Callable[..., None]] = {
    **{name: getattr(Workbench, name) for name in _FROM_THE_START},
    "set_value": partial(stepping_in.set_from, day=0),
    "choose_policy": partial(stepping_in.switch_policy, day=0),
    "act": stepping_in.act_on_person,
    "undo": stepping_in.undo,
    "fork": stepping_in.fork,
    "choose_colour": stepping_in.choose_colour,
}


class Session:
    """One tab. Its models are made at the first request, once the page can say what is going on.

    Args:
        overruled: The keywords that hold even where the address says otherwise.

    Attributes:
        on_change: Called after each change, for the panels that are written in Python.
        on_show: Called with each side's model, as it stands on the day shown.
    """

    def __init__(
        self,
        model: Any = "outbreak",
        keywords: Mapping[str, Any] | None = None,
        overruled: Collection[str] = (),
    ) -> None:
        self._opening, self._overruled = (model, keywords), overruled
        self._waiting: Any = None  # an address that needs its network to be uploaded
        self.on_change: Callable[[], None] = lambda: None
        self.on_show: Callable[[list[EpidemicModel]], None] | None = None

    @cached_property
    def bench(self) -> Workbench:
        """The tab's choices and runs."""
        return Workbench(*self._opening)

    def close(self) -> None:
        """Let go of the runs."""
        if vars(self).pop("bench", None):
            give_memory_back()

    def answer(self, name: str, arguments: Mapping[str, Any], files: Sequence[Any] = ()) -> Answer:
        """The reply to a request, and its binary parts. Any exception becomes a message."""
        questions: dict[str, Callable[..., Answer]] = {
            "scene": self._scene,
            "day": self._day,
            "person": self._person,
            "show": self._show,
            "csv": self._csv,
            "python": self._python,
            "replay": self._replay,
        }
        try:
            if name in questions:
                return questions[name](**arguments)
            bench = self.bench
            bench.notice = ""
            if name in ("open", "upload"):
                getattr(self, f"_{name}")(*map(bytes, files), **arguments)
            else:
                _CHANGES[name](bench, **arguments)
            self.on_change()
            reply = overview(bench, bench.day) | {"day": bench.day, "notice": bench.notice}
            reply |= {"problem": bench.problem if name == "open" else ""}
            waits = name == "open" and self._waiting
            return reply | {
                "address": None if waits else address.address_of(bench),
                "wanted": self._waiting.fingerprint if waits else "",
                "components": self.on_show is not None,
            }, []
        except Exception as error:
            return {"error": describe_error(error)}, []

    def _open(self, link: str = "") -> None:
        bench = self.bench
        bench.day, self._waiting = 0, None
        try:
            found = address.read(link) if link else None
            if found and found.fingerprint and not bench.catalogue.name_of(found.fingerprint):
                self._waiting = found
            elif found:
                address.restore(bench, found, self._overruled)
        except Exception as error:
            bench.problem += f"{describe_error(error)} The page has opened without the link."

    def _upload(self, data: bytes, name: str, options: dict[str, str]) -> None:
        bench, source = self.bench, read_upload(name, data, options)
        before, waiting = dict(bench.catalogue.sources), self._waiting
        try:
            name = bench.catalogue.add_source(name, source)
            if waiting and waiting.fingerprint == source.fingerprint:
                self._waiting = None
                address.restore(bench, waiting, self._overruled)
            else:
                bench.choose_network(name)
        except Exception:
            bench.catalogue.sources = before
            raise

    def _scene(self) -> Answer:
        return {}, scene(self.bench.runs[0].film.network)

    def _day(
        self,
        day: int,
        known: int = 0,
        skip: bool = False,
        person: int | None = None,
        stamp: str | None = None,
    ) -> Answer:
        """A day's frames, for which the models run if need be. The reply names the day reached.

        With `skip`, a quiet day gives way to the next that is not. If the controls or the charts
        are no longer those of the browser's `stamp`, the reply has a new overview.
        """
        runs, until = self.bench.runs, time.monotonic() + SLICE
        day = self._reach(day, until)
        while skip and all(run.is_quiet(day) for run in runs) and time.monotonic() < until:
            day, before = self._reach(day + 1, until), day
            if day == before:
                break
        is_stale = stamp not in (None, stamp_of(self.bench, day))
        reply, parts = frames([run.film for run in runs], day, 0 if is_stale else known)
        failures = [run.failure for run in runs if run.failure and day >= run.last_day]
        reply |= {
            "known": 0 if is_stale else known,
            "ended": all(run.finished and day >= run.last_day for run in runs),
            "failure": failures[0] if failures else "",
        }
        if is_stale:
            reply["overview"] = overview(self.bench, day)
        if person is not None:
            reply["person"] = self._about(person, day, hurried=True)
        return reply, parts

    def _reach(self, day: int, until: float) -> int:
        """Run towards a day. Returns it, or an earlier one if the runs or the time end first."""
        runs, is_late = self.bench.runs, False
        while going := [run for run in runs if run.last_day < day and not run.finished]:
            earliest = min(run.last_day for run in going)
            if is_late:
                return earliest
            for run in going:
                if run.last_day == earliest:
                    run.step()
            is_late = time.monotonic() >= until
        return max(0, min(day, max(run.last_day for run in runs)))

    def _person(self, person: int | str, day: int) -> Answer:
        """Someone's story. They are given by their position, or by their label as it was typed."""
        if isinstance(person, str):
            labels = [str(label) for label in self.bench.runs[0].film.network.labels]
            if person not in labels:
                examples = ", ".join(labels[:3])
                raise ValueError(f"Nobody has the label {person}. Labels look like {examples}.")
            person = labels.index(person)
        return self._about(person, day, hurried=False), []

    def _about(self, person: int, day: int, hurried: bool) -> dict[str, Any]:
        network = self.bench.runs[0].film.network
        attributes = network.attributes.get(person, {})
        return {
            "index": person,
            "day": day,
            "label": str(network.labels[person]),
            "attributes": [[str(name), figure(value)] for name, value in attributes.items()],
            "sides": [story(run, person, day, hurried) for run in self.bench.runs],
        }

    def _show(self, day: int) -> Answer:
        """Give the user's own components the models of a day, once those are ready."""
        models = [model for run in self.bench.runs if (model := run.model_on(day, hurried=False))]
        if is_ready := len(models) == len(self.bench.runs):
            assert self.on_show
            self.on_show(models)
        return {"shown": is_ready}, []

    def _csv(self, day: int) -> Answer:
        setup = self.bench.setup
        name = f"{setup.model}-seed-{setup.seed}.csv"
        return {"name": name}, [as_csv(self.bench.runs, day).encode()]

    def _python(self, day: int) -> Answer:
        runs, source = self.bench.runs, self.bench.source
        promise = "This repeats the run exactly, as far as it has gone or to your last act."
        if not all(run.repeats for run in runs):
            promise = f"This gives other days than those shown. {DOES_NOT_REPEAT}"
        code = as_python(runs, day, source.reading if source else "")
        return {"code": code, "promise": promise}, []

    def _replay(self, day: int) -> Answer:
        page, remark = replay_of(
            [run.film for run in self.bench.runs], overview(self.bench, day), day
        )
        return {"name": "replay.html", "notice": remark}, [page.encode()]
