"""An experiment's results as tidy frames, read from its folder."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ...models.spreadsheet import to_csv
from ..design.cautions import warn_of_few_pairs
from ..design.checking import refuse_missing
from ..design.records import RUN_COLUMNS, Record, is_cost, is_flow, unpack_days
from .intervals import SHARES, DailyMean, Limits, interval, possible_range
from .manifest import RUNS, Manifest, read_manifest, write_whole
from .store import FAILURES, read_records

_DAILY = ("scenario", "quantity", "day", "mean", "low", "high", "sd", "runs")


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """What an experiment found. Every frame starts with `scenario` and the scenario's labels.

    Attributes:
        runs: A row for each finished run: `run`, `seed` and the outcomes.
        daily: A row for each `quantity` and `day`: the `mean` over runs, its 95% interval from
            `low` to `high`, and the `sd` and number of the `runs`. After a run has ended, its
            costs and its `new_` quantities are 0, and the rest keep their final values.
        tables: For each measure that gave a frame, every run's rows.
        failures: A row for each failed run: `run`, `seed`, `parameters`, `error`, `traceback`.
        outcomes: The names of the numeric outcomes.
        manifest: The design, seeds and package versions.
    """

    runs: pd.DataFrame
    daily: pd.DataFrame
    failures: pd.DataFrame
    outcomes: list[str]
    manifest: Manifest
    tables: Mapping[str, pd.DataFrame]

    @property
    def seed(self) -> int:
        """The seed that repeats the experiment."""
        return int(self.manifest["seed"])

    @property
    def scenarios(self) -> pd.DataFrame:
        """A row for each scenario: its name and labels."""
        return _scenarios(self.manifest)

    @property
    def parameters(self) -> pd.DataFrame:
        """Each scenario's parameters in its first run, such as the β that `r0` was fitted with."""
        entries = self.manifest["design"]["scenarios"]
        rows = [{"scenario": name, **each["parameters"]} for name, each in entries.items()]
        return pd.DataFrame(rows).set_index("scenario")

    def summary(self) -> pd.DataFrame:
        """The mean of each outcome over the runs.

        Returns:
            A row for each scenario and `outcome`: the `mean`, its 95% interval from `low` to
            `high`, the `sd`, and the number of `runs` that have a value.
        """
        rows = []
        for name, runs in self.runs.groupby("scenario", sort=False):
            for outcome in self.outcomes:
                values = runs[outcome].dropna().infer_objects()
                within = possible_range(outcome, values.to_numpy(), _people(self.manifest, name))
                rows.append({"scenario": name, "outcome": outcome, **_mean(values, within)})
        columns = ["scenario", "outcome", *_DAILY[3:]]
        return _labelled(pd.DataFrame(rows, columns=columns), self.manifest)

    def differences(self, baseline: str | Mapping[str, str] | None = None) -> pd.DataFrame:
        """Each scenario minus the baseline, run by run on the same seeds.

        Args:
            baseline: A scenario's name (default: the first), or a baseline for each scenario.

        Returns:
            A row for each scenario and `outcome`: the mean `difference`, its 95% interval from
            `low` to `high`, its `sd`, and the number of `pairs` in which both runs have a value.
        """
        names = list(self.manifest["runs"])
        if not isinstance(baseline, Mapping):
            first = names[0] if baseline is None else baseline
            baseline = {name: first for name in names if name != first}
        refuse_missing("scenario", [*baseline.values(), *baseline], names)
        values = self.runs.set_index("run")[self.outcomes].astype(float)
        scenario = self.runs["scenario"].to_numpy()
        pairs = {
            name: (values[scenario == name], values[scenario == other])
            for name, other in baseline.items()
        }
        warn_of_few_pairs(pairs)
        rows = []
        for name, (own, other) in pairs.items():
            for outcome, changes in (own - other).items():
                most = 1 if outcome in SHARES and not (changes.abs() > 1).any() else math.inf
                heading = {"scenario": name, "baseline": baseline[name], "outcome": outcome}
                rows.append(heading | _mean(changes, (-most, most)))
        frame = pd.DataFrame(rows, columns=["scenario", "baseline", "outcome", *_DAILY[3:]])
        frame = frame.rename(columns={"mean": "difference", "runs": "pairs"})
        return _labelled(frame, self.manifest)

    def save(self, folder: str | PathLike[str]) -> None:
        """Write `runs.csv`, `summary.csv`, and a file for each other frame that has rows.

        The folder is made if need be, and files of those names are replaced.
        """
        frames = {re.sub(r"\W", "_", f"table_{name}"): rows for name, rows in self.tables.items()}
        frames |= {"daily": self.daily, "failures": self.failures, "summary": self.summary()}
        folder = Path(folder).expanduser()
        folder.mkdir(parents=True, exist_ok=True)
        write_whole(folder / "runs.csv", to_csv(self.runs))
        for name, frame in frames.items():
            if len(frame):
                write_whole(folder / f"{name}.csv", to_csv(frame))
        if self.failures.empty:
            (folder / "failures.csv").unlink(missing_ok=True)

    def __repr__(self) -> str:
        planned = self.manifest["runs"]
        return (
            f"<Results: {len(self.runs)} of {sum(planned.values())} runs, "
            f"{len(self.failures)} failed, in {len(planned)} scenarios, seed {self.seed}>"
        )


def load_results(folder: str | PathLike[str]) -> Results:
    """Open a stored experiment, finished or not. Nothing in the folder is run or changed.

    `folder` is the one that the experiment was given as `out`. The results are those of the runs
    that have finished.

    Example:
        >>> from epichoice.experiments import replicate
        >>> results = replicate("outbreak", {"people": 200}, runs=2, workers=1, out="saved")
        >>> load_results("saved").runs.equals(results.runs)
        True
    """
    folder = Path(folder).expanduser()
    manifest = read_manifest(folder)
    if manifest is None:
        raise ValueError(f"{folder} holds no experiment: it has no manifest.json.")
    if manifest["kind"] == "calibration":
        raise ValueError(f"{folder} holds a {manifest['kind']}. Open one of the folders in it.")
    headings, outcomes = [], []
    means: dict[tuple[str, str], DailyMean] = defaultdict(DailyMean)
    tables = defaultdict(list)
    for record in read_records(folder / RUNS, manifest):
        heading = _heading(record, manifest)
        headings.append(heading | _set_values(record, manifest))
        outcomes.append(record["outcomes"])
        for name, packed in record["daily"].items():
            stops = is_flow(name) or is_cost(record, name)
            means[record["scenario"], name].add(unpack_days(packed), is_flow=stops)
        for name, columns in record["tables"].items():
            table = pd.DataFrame(columns)
            left = pd.DataFrame(heading, index=table.index)
            tables[name].append(side_by_side(left, table, ("", f"_{name}")))
    found = pd.DataFrame(_with_unspent_costs(outcomes, headings, manifest))
    runs = pd.DataFrame(headings or None, columns=None if headings else RUN_COLUMNS)
    daily = []
    for (scenario, name), mean in means.items():
        within = possible_range(name, mean.extremes, _people(manifest, scenario))
        daily.append(pd.DataFrame({"scenario": scenario, "quantity": name, **mean.columns(within)}))
    return Results(
        runs=_labelled(side_by_side(runs, found, ("_setting", "")), manifest),
        daily=_labelled(pd.concat(daily or [pd.DataFrame(columns=_DAILY)]), manifest),
        tables={name: _labelled(pd.concat(parts), manifest) for name, parts in tables.items()},
        failures=read_failures(folder, manifest),
        outcomes=[
            str(name)
            for name, values in found.items()
            if not any(isinstance(value, str) for value in values)
        ],
        manifest=manifest,
    )


def side_by_side(
    left: pd.DataFrame, right: pd.DataFrame, suffixes: tuple[str, str]
) -> pd.DataFrame:
    """Two frames with the same rows as one. A name that both use gets these suffixes."""
    return left.merge(right, left_index=True, right_index=True, suffixes=suffixes)


def read_failures(folder: Path, manifest: Manifest) -> pd.DataFrame:
    """A row for each run that failed in the latest attempt."""
    rows = []
    for record in read_records(folder / FAILURES, manifest):
        keywords = manifest["design"]["scenarios"][record["scenario"]]["keywords"]
        given = json.dumps(keywords | _set_values(record, manifest), ensure_ascii=False)
        rows.append(record | {"parameters": given})
    columns = [*RUN_COLUMNS, "parameters", "error", "traceback"]
    return _labelled(pd.DataFrame(rows, columns=columns), manifest)


def _with_unspent_costs(
    outcomes: list[dict[str, Any]], headings: list[dict[str, Any]], manifest: Manifest
) -> list[dict[str, Any]]:
    """Each run's outcomes, with 0 for the costs of a policy that only other scenarios have."""
    scenarios = manifest["design"]["scenarios"]
    costs = {
        name: 0
        for own, heading in zip(outcomes, headings, strict=True)
        if "policies" in scenarios[heading["scenario"]]["keywords"]
        for name in own
        if name.startswith("total_")
    }
    return [own | {name: 0 for name in costs if name not in own} for own in outcomes]


def _heading(record: Record, manifest: Manifest) -> dict[str, Any]:
    heading = {name: record[name] for name in RUN_COLUMNS}
    if sets := manifest["design"]["parameter_sets"]:
        heading["parameter_set"] = record["run"] % len(sets)
    return heading


def _set_values(record: Record, manifest: Manifest) -> dict[str, Any]:
    """The values that a run took from its parameter set: those its scenario does not replace."""
    if "values" in record:  # a trial has its own
        return dict(record["values"])
    sets = manifest["design"]["parameter_sets"] or [{}]
    own = manifest["design"]["scenarios"][record["scenario"]]["own_keywords"]
    return {name: v for name, v in sets[record["run"] % len(sets)].items() if name not in own}


def _scenarios(manifest: Manifest) -> pd.DataFrame:
    entries = manifest["design"]["scenarios"]
    return pd.DataFrame([{"scenario": name, **each["labels"]} for name, each in entries.items()])


def _labelled(frame: pd.DataFrame, manifest: Manifest) -> pd.DataFrame:
    """With the scenarios' labels in front. One whose name is taken ends in `_setting`."""
    frame = frame.astype({"scenario": str})
    return _scenarios(manifest).merge(frame, on="scenario", how="right", suffixes=("_setting", ""))


def _people(manifest: Manifest, scenario: Any) -> int:
    return int(manifest["design"]["scenarios"][scenario]["network"]["people"])


def _mean(values: "pd.Series[Any]", within: Limits) -> dict[str, Any]:
    known = values.astype(float).dropna()
    return interval(known.mean(), known.std(), len(known), within)
