"""What the commands that run experiments share: their options, and how they report."""

import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import options
from .network_options import Reading, is_name, load_network, report_unused
from .parts import load_behaviours, load_policies, plain_value, seems_policy, split_at
from .results import choose_folder

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from ..experiments import Results, Scenario
    from ..models import EpidemicModel

Runs = Annotated[int, typer.Option(min=1, help="Runs of each scenario, up to a million.")]
Days = Annotated[int | None, typer.Option(min=0, help="Days in a run. Default: to the end.")]
Daily = Annotated[
    str, typer.Option(metavar="A,B", help="The daily columns to average, or all, or none.")
]
Workers = Annotated[int | None, typer.Option(min=1, help="Processes. Default: one for each core.")]
Cluster = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask scheduler at this address.")
]
TimeLimit = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", help="Stop a run after this long, and count it as failed."),
]
Out = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR", help="Runs are saved here, and resume. Default: a new folder under results/."
    ),
]

USUAL_DAILY = "infectious,ever_infected,vaccinated"

_SCENARIO = "'weak vaccine: vaccine_efficacy=0.5, preset=vaccine_only'"


def split_setting(option: str, text: str, example: str) -> tuple[str, list[str]]:
    """The name and the values of `name=a,b,c`."""
    name, _, listed = text.partition("=")
    values = split_at(",", listed)
    if not name.strip() or not all(values):
        raise ValueError(f"{option} takes a form such as {example}, not {text!r}.")
    return name.strip(), values


def split_settings(option: str, texts: Iterable[str], example: str) -> dict[str, list[str]]:
    """The values of a repeated `name=a,b,c` option, by name."""
    found: dict[str, list[str]] = {}
    for name, values in (split_setting(option, text, example) for text in texts):
        if name in found:
            raise ValueError(f"{option} names {name} twice. Name it once.")
        found[name] = values
    return found


class Keywords:
    """Reads values of a model's keywords from text, and each network file once."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._files: dict[str, Any] = {}

    def read(self, name: str, text: str) -> tuple[str, Any]:
        """A keyword and its value. Behaviours and policies are joined by `+`."""
        if name in ("behaviour", "behaviours"):
            return "behaviours", load_behaviours(split_at("+", text))
        if (name, text) == ("policies", "none") or (
            name in ("policy", "policies") and seems_policy(text)
        ):
            return "policies", load_policies(split_at("+", text))
        if name == "network" and not is_name(text):
            if text not in self._files:
                self._files[text] = load_network(text, self._reading)
                report_unused(self._files[text], self._reading)
            return name, self._files[text]
        return name, plain_value(text)

    def fixed(
        self,
        settings: list[str] | None,
        behaviours: list[str] | None,
        scheduler: str | None,
        preset: str | None,
        network: str | None,
        policies: list[str] | None,
    ) -> dict[str, Any]:
        """The keywords of every scenario. Call it last: it refuses unused reading options."""
        used = self._files and (network is None or is_name(network))
        reading = Reading() if used else self._reading
        return options.model_keywords(
            settings, behaviours, scheduler, preset, network, reading, policies
        )


def read_ranges(option: str, texts: Iterable[str], example: str) -> dict[str, Any]:
    """The numbers of a repeated `name=low,high` option, by name."""
    found = split_settings(option, texts, example)
    return {name: tuple(map(plain_value, limits)) for name, limits in found.items()}


def read_scenarios(texts: list[str], keywords: Keywords) -> list["Scenario"]:
    """The scenarios of `--scenario` options. One alone comes after the unchanged model."""
    if len(texts) == 1:
        texts = ["baseline", *texts]
    return [_read_scenario(text, keywords) for text in texts]


def _read_scenario(text: str, keywords: Keywords) -> "Scenario":
    """From `label: name=value, name=value`. Without a label, the text itself is the label."""
    from ..experiments import Scenario

    label, colon, changes = text.partition(":")
    if "=" in label:
        label = changes = text
    elif not colon and text != "baseline":  # more likely a slip than a wish to change nothing
        raise ValueError(
            f"--scenario takes a form such as {_SCENARIO}. For no change, write '{text}:'."
        )
    parts = split_at(",", changes) if changes.strip() else []
    texts = split_settings("--scenario", parts, _SCENARIO)
    for name, (value,) in texts.items():
        _refuse_run_on(name, value)
    own = dict(keywords.read(name, value) for name, (value,) in texts.items())
    return Scenario(label.strip(), own)


def _refuse_run_on(name: str, value: str) -> None:
    """Catch a missing comma. A user's own text may hold anything, so that is left alone."""
    if found := re.fullmatch(r"([^\s(]+(?:\(.*\))?)\s+(\w+\s*=.*)", value):
        is_ours = name in ("behaviour", "behaviours", "policies", "preset", "scheduler")
        if is_ours or not isinstance(plain_value(found[1]), str):
            raise ValueError(f"--scenario needs a comma before {found[2]!r}.")


def daily_columns(text: str) -> list[str] | bool:
    """The `daily` option of an experiment."""
    return text == "all" if text in ("all", "none") else re.split(r"\s*,\s*", text.strip())


@contextmanager
def experiment_folder(out: Path | None, name: str) -> Iterator[Path]:
    """The folder for an experiment, with plain warnings, and advice after Ctrl-C."""
    from ..experiments import FailedRunsWarning

    folder = choose_folder(out, name, overwrite=True)  # the store itself guards what is there
    how = "repeat the command" + (f" with --out {folder}" if out is None else "")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FailedRunsWarning)  # `report_failures` says more
        try:
            yield folder
        except KeyboardInterrupt as stop:
            print(f"\nStopped. Finished runs are saved: to resume, {how}.", file=sys.stderr)
            for note in getattr(stop, "__notes__", ()):
                print(note, file=sys.stderr)
            raise typer.Exit(130) from None


def write_files(folder: Path, files: Mapping[str, "pd.DataFrame | Figure"]) -> None:
    """Write frames as CSV and figures as pictures."""
    from matplotlib.figure import Figure

    from ..experiments.storage.manifest import write_whole
    from ..models.spreadsheet import to_csv

    for name, content in files.items():
        if isinstance(content, Figure):
            content.savefig(folder / name, dpi=110)
        else:
            write_whole(folder / name, to_csv(content))


def finish(results: "Results", folder: Path, files: Mapping[str, "pd.DataFrame | Figure"]) -> None:
    """Write a sweep's or a comparison's files, and say where they are and what failed."""
    from ..visualization.plots.experiment_plots import plot_daily

    results.save(folder)
    if len(results.daily):
        files = {**files, "daily.png": plot_daily(results)}
    write_files(folder, files)
    names = ", ".join(["runs.csv", "summary.csv", *files] if len(results.runs) else ["runs.csv"])
    print(f"{len(results.runs):,} runs with seed {results.seed}. Wrote {names} to {folder}")
    report_failures(results.failures, folder)


def print_transmission(results: "Results", model: type["EpidemicModel"]) -> None:
    """Each scenario's β, and the R₀ that it was fitted to."""
    parameter = model.default_disease.transmission_parameter
    print(f"{model.default_disease.declared[parameter].symbol} ({parameter}) in each scenario:")
    for scenario, values in results.parameters.fillna({"r0": 0}).iterrows():
        fitted = f", fitted to r0={values['r0']:g}" if values["r0"] else ""
        print(f"  {scenario}: {values[parameter]:.4g}{fitted}")


def print_intervals(frame: "pd.DataFrame", value: str) -> None:
    """Each scenario's outcomes with their intervals."""
    width = frame["outcome"].str.len().max()
    for scenario, rows in frame.groupby("scenario", sort=False):
        print(scenario)
        for row in rows.to_dict("records"):
            mean, low, high = (
                f"{row[name]:{',.0f' if abs(row[name]) >= 1000 else '.4g'}}"
                for name in (value, "low", "high")
            )
            within = "" if low == "nan" else f"  ({low} to {high})"
            print(f"  {row['outcome']:<{width}} {mean:>10}{within}")


def write_failures(failures: "pd.DataFrame", folder: Path) -> None:
    """Write `failures.csv`, or remove an earlier attempt's if no run failed."""
    (folder / "failures.csv").unlink(missing_ok=True)
    write_files(folder, {"failures.csv": failures} if len(failures) else {})


def report_failures(failures: "pd.DataFrame", folder: Path, left_out_of: str = "means") -> None:
    """If runs failed, name the first few and end with status 1."""
    if failures.empty:
        return
    print(f"Failed runs, left out of the {left_out_of}: {len(failures)}", file=sys.stderr)
    for run in failures.head(3).to_dict("records"):
        where = f"{run['scenario']}, seed {run['seed']}, {run['parameters']}"
        print(f"  {where}\n    {run['error']}", file=sys.stderr)
    print(f"All are in {folder / 'failures.csv'}, with tracebacks.", file=sys.stderr)
    raise typer.Exit(1)
