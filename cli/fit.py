"""`epichoice fit`: fit a model to an outbreak's records, and weigh rival hypotheses."""

import re
import sys
import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..spelling import not_found
from . import experiment_options as shared
from . import options
from .network_options import Reading, is_name, with_reading_options
from .parts import plain_value, split_at

if TYPE_CHECKING:
    from ..experiments import Fit, Scenario


@with_reading_options
def fit(
    model: options.ModelName,
    data: Annotated[
        Path, typer.Option(metavar="FILE", help="Counts by date, day or week, or a line list.")
    ],
    observe: Annotated[
        list[str],
        typer.Option(
            metavar="QUANTITY=COLUMN",
            help="A daily column of the model, and the data's column for it: its counts, or a "
            "line list's dates. Repeat for more.",
        ),
    ],
    sample: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=LOW,[MODE,]HIGH", help="A parameter's prior. Repeat for more."),
    ] = None,
    scenario: Annotated[
        list[str] | None,
        typer.Option(
            metavar="'LABEL: NAME=VALUE, ...'",
            help="A hypothesis, as for `compare`. One alone is set against the unchanged model.",
        ),
    ] = None,
    by: Annotated[
        str | None, typer.Option(metavar="day|week", help="Default: as the data are.")
    ] = None,
    reported: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[QUANTITY=]SHARE|LOW,HIGH",
            help="The share of cases that is reported, or its range if it is not known.",
        ),
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(
            metavar="DAY|LOW,HIGH",
            help="The model's day on which the data begin, or its range if it is not known.",
        ),
    ] = None,
    read_data: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE",
            help="How to read the data, such as date_order=dmy. With no network file, --time, "
            "--date-order, --sheet and the like do the same.",
        ),
    ] = None,
    samples: Annotated[int, typer.Option(help="Samples in the posterior.")] = 100,
    runs: Annotated[
        int | None,
        typer.Option(help="Runs of each scenario. Default: 10 × samples × (1 + unknowns)."),
    ] = None,
    seed: options.Seed = None,
    workers: shared.Workers = None,
    cluster: shared.Cluster = None,
    time_limit: shared.TimeLimit = None,
    out: shared.Out = None,
    network: options.Network = None,
    settings: options.Settings = None,
    behaviour: options.Behaviours = None,
    scheduler: options.SchedulerName = None,
    preset: options.PresetName = None,
    policy: options.Policies = None,
    *,
    reading: Reading,
) -> None:
    """Fit a model to an outbreak's records. With scenarios, say how likely each one is."""
    ranges = shared.read_ranges("--sample", sample or (), "transmission_probability=0.001,0.03")
    observed = _observed(observe)
    model_class = options.find_model(model)
    from .. import experiments
    from ..experiments.fitting.cases import READING_OPTIONS

    of_data = _data_options(read_data or [])
    networks = [network, *re.findall(r"network\s*=\s*([^,]*[^,\s])", ",".join(scenario or ()))]
    has_network_file = reading.layer or any(name and not is_name(name) for name in networks)
    if not has_network_file:
        of_data = {n: v for n, v in reading.given().items() if n in READING_OPTIONS} | of_data
        reading = replace(reading, **dict.fromkeys(READING_OPTIONS))  # type: ignore[arg-type]
    keywords = shared.Keywords(reading)
    scenarios: list[Scenario] | None = shared.read_scenarios(scenario or [], keywords) or None
    fixed = keywords.fixed(settings, behaviour, scheduler, preset, network, policy)
    with shared.experiment_folder(out, f"{model}-fit") as folder:
        warnings.simplefilter("ignore", experiments.FitWarning)  # they are printed last
        try:
            found = experiments.fit(
                model_class,
                data,
                observed,
                ranges,
                scenarios=scenarios,
                fixed=fixed,
                by=by,
                reported=_reported(reported or []),
                start=None if start is None else _unknown(start),
                samples=samples,
                runs=runs,
                seed=seed,
                out=folder,
                workers=workers,
                cluster=cluster,
                time_limit=time_limit,
                progress=True,
                **of_data,
            )
        except ValueError as error:
            if has_network_file and str(error).startswith(data.name):
                flags = "|".join(name.replace("_", "-") for name in READING_OPTIONS)
                error.args = (re.sub(rf"\(--({flags})[ =]", r"(--read-data \1=", str(error)),)
            raise
    _report(found, folder)


def _observed(texts: list[str]) -> dict[str, str]:
    """From `quantity=column`. A quantity alone is also the name of its column."""
    observed = {}
    for text in texts:
        quantity, equals, column = (part.strip() for part in text.partition("="))
        if not quantity or (equals and not column):
            raise ValueError(f"--observe takes a form such as new_cases=cases, not {text!r}.")
        if quantity in observed:
            raise ValueError(f"--observe names {quantity} twice. Name it once.")
        observed[quantity] = column or quantity
    return observed


def _unknown(text: str) -> Any:
    """A number, or a range."""
    numbers = tuple(map(plain_value, split_at(",", text)))
    return numbers[0] if len(numbers) == 1 else numbers


def _reported(texts: list[str]) -> Any:
    if len(texts) == 1 and "=" not in texts[0]:
        return _unknown(texts[0])
    named = shared.split_settings("--reported", texts, "new_cases=0.1,1")
    return {name: _unknown(",".join(values)) for name, values in named.items()} or None


def _data_options(texts: list[str]) -> dict[str, Any]:
    from ..experiments.fitting.cases import READING_OPTIONS

    found: dict[str, Any] = {}
    for text in texts:
        name, _, value = text.partition("=")
        if (name := name.strip().replace("-", "_")) not in READING_OPTIONS:
            raise not_found("option of --read-data", name, READING_OPTIONS)
        if not value or (name == "header" and value not in ("true", "false")):
            example = "date_order=dmy or header=false"
            raise ValueError(f"--read-data takes a form such as {example}, not {text!r}.")
        found[name] = value == "true" if name == "header" else value
    return found


def _report(found: "Fit", folder: Path) -> None:
    from ..visualization.plots.fit_plots import as_percent, plot_posterior, plot_predictive

    figures = {"posterior.png": plot_posterior(found)} if found.ranges else {}
    figures["predictive.png"] = plot_predictive(found)
    shared.write_files(folder, figures)
    shared.write_failures(found.failures, folder)
    if found.ranges:
        print("Posterior medians, with 95% intervals:")
        shared.print_intervals(found.estimates.rename(columns={"parameter": "outcome"}), "median")
    if len(found.hypotheses) > 1:
        print("The probability of each hypothesis, with a 95% interval for chance in the runs:")
        for row in found.hypotheses.to_dict("records"):
            within = f"({row['low']:.0%} to {row['high']:.0%})"
            print(f"  {row['scenario']}: {as_percent(row['probability'])}  {within}")
    print(*found.notes, sep="\n")
    print(f"Seed {found.seed}. Wrote {', '.join([*found.save(folder), *figures])} to {folder}")
    for caution in found.cautions:
        print(f"Warning: {caution}", file=sys.stderr)
    shared.report_failures(found.failures, folder, "posterior")
