"""Runs of a model at many settings, looked up by how each differs from the baseline."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from ..design.scenarios import Scenario
from .study import Study

Changes = Mapping[str, Any]


def combinations(**values: Iterable[Any]) -> list[Changes]:
    """Every combination of the keywords' values."""
    return [dict(zip(values, each, strict=True)) for each in itertools.product(*values.values())]


class Settings:
    """Figures share many points, and each is run once.

    `baseline` has the model's keywords in the paper's baseline, among them all that are varied.
    """

    def __init__(self, study: Study, model: str, baseline: Changes) -> None:
        self._study, self._model, self._baseline = study, model, baseline
        self._runs: dict[str, pd.DataFrame] = {}
        self._daily: dict[str, pd.DataFrame] = {}

    def run(self, experiment: str, settings: Iterable[Changes], **options: Any) -> None:
        """Run the settings that no earlier experiment has. The options are `run_scenarios`'s."""
        named = {self._name(changes): changes for changes in settings}
        scenarios = [
            Scenario(name, changes) for name, changes in named.items() if name not in self._runs
        ]
        options = {"fixed": self._baseline, "daily": False} | options
        results = self._study.run(experiment, self._model, scenarios, **options)
        for name, rows in results.runs.groupby("scenario"):
            self._runs[str(name)] = rows.set_index("run")
        self._daily |= {str(name): rows for name, rows in results.daily.groupby("scenario")}

    def values(self, outcome: str, **changes: Any) -> "pd.Series[float]":
        """An outcome by run. Runs with one number share a seed, so differences are paired."""
        return self._runs[self._name(changes)][outcome].astype(float)

    def daily(self, quantity: str, **changes: Any) -> pd.DataFrame:
        """The daily means of one column, as in `Results.daily`."""
        rows = self._daily[self._name(changes)]
        return rows[rows["quantity"] == quantity]

    def _name(self, changes: Changes) -> str:
        real = (f"{key}={v}" for key, v in sorted(changes.items()) if v != self._baseline[key])
        return ", ".join(real) or "baseline"
