"""Setting up an experiment: from what the user gave to a plan, a manifest and an open folder."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ...networks.summary import sources_of
from ..design.checking import Model, as_model, prepare_keywords, whole_number
from ..design.limits import MOST_RUNS, MOST_RUNS_IN_ALL, refuse_too_many
from ..design.parameter_sets import as_sets
from ..design.plan import Plan
from ..design.records import Measures
from ..design.scenarios import Scenario
from ..design.source_files import fingerprint_files
from ..storage.manifest import Manifest, new_manifest, settle_seed
from .batch import Batch, open_batch
from .dispatch import Dispatcher
from .progress import Report


class Experiment:
    """A model's scenarios, with their keywords prepared and their seed settled.

    The arguments are those of `run_scenarios`.

    Attributes:
        out: The folder for the results, if they are to be kept.
        manifest: What the folder is told of the experiment. It exists once that is `opened`.
    """

    manifest: Manifest

    def __init__(
        self,
        model: Model,
        scenarios: Sequence[Scenario],
        fixed: Mapping[str, Any] | None,
        seed: int | None,
        out: str | PathLike[str] | None,
        *,
        days: int | None = None,
        daily: Iterable[str] | bool = False,
        measures: Measures | None = None,
        parameter_sets: Iterable[Mapping[str, Any]] | pd.DataFrame = (),
    ) -> None:
        self.scenarios = scenarios
        self.out = None if out is None else Path(out).expanduser()
        self._readings = _network_readings(fixed or {}, scenarios)
        fixed, *keywords = prepare_keywords([fixed or {}, *(each.keywords for each in scenarios)])
        if isinstance(daily, str):
            daily = [daily]
        self.plan = Plan(
            model=as_model(model),
            fixed=fixed,
            scenarios={each.name: own for each, own in zip(scenarios, keywords, strict=True)},
            parameter_sets=as_sets(parameter_sets),
            seed=settle_seed(seed, self.out),
            days=None if days is None else whole_number("days", days, least=0),
            daily=daily if isinstance(daily, bool) else list(daily),
            measures=dict(measures or {}),
        )

    @contextmanager
    def opened(
        self,
        kind: str,
        design: Mapping[str, Any],
        dispatcher: Dispatcher,
        progress: bool | Report,
        **entries: Any,
    ) -> Iterator[Batch]:
        """Write the manifest, and hold the folder while the runs are done.

        `entries` go in the manifest. Among them, `runs` has each scenario's number of runs.
        """
        self.manifest = new_manifest(kind, self.plan.seed, design, **entries)
        if self._readings:
            self.manifest["readings"] = self._readings
        self.manifest["versions"]["files"] = fingerprint_files(self.plan)
        with open_batch(self.manifest, self.out, dispatcher, progress) as batch:
            yield batch


def dispatcher_for(
    runs: Mapping[str, int], workers: int | None, cluster: Any, time_limit: float | None
) -> Dispatcher:
    """The dispatcher for these numbers of runs, by scenario. Too many are refused."""
    total = sum(runs.values())
    refuse_too_many("runs of a scenario", max(runs.values()), MOST_RUNS)
    refuse_too_many("runs in all", total, MOST_RUNS_IN_ALL)
    return Dispatcher(workers, cluster, time_limit, total)


def _network_readings(fixed: Mapping[str, Any], scenarios: Iterable[Scenario]) -> dict[str, Any]:
    """How the network was read, for each scenario whose network came from a file."""
    return {
        each.name: found
        for each in scenarios
        if (found := sources_of({**fixed, **each.keywords}.get("network")))
    }
