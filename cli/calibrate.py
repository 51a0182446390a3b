"""`epichoice calibrate`: find parameter sets whose outcomes fall in given ranges."""

from typing import Annotated, Any

import typer

from . import experiment_options as shared
from . import options
from .network_options import Reading, with_reading_options


@with_reading_options
def calibrate(
    model: options.ModelName,
    sample: Annotated[
        list[str],
        typer.Option(metavar="NAME=LOW,[MODE,]HIGH", help="A parameter's range. Repeat for more."),
    ],
    accept: Annotated[
        list[str],
        typer.Option(metavar="OUTCOME=LOW,HIGH", help="An acceptance range. Shares are 0 to 1."),
    ],
    samples: Annotated[int, typer.Option(min=1, help="Parameter sets in each round.")] = 200,
    method: Annotated[str, typer.Option(help="triangular or latin_hypercube.")] = "triangular",
    runs: Annotated[int, typer.Option(min=1, help="Runs of each set.")] = 1,
    rounds: Annotated[
        int, typer.Option(min=1, help="Each round is drawn around the best of the one before.")
    ] = 1,
    screen: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE",
            help="A cheaper setting, such as people=2500. Survivors are confirmed without it.",
        ),
    ] = None,
    margin: Annotated[
        float, typer.Option(min=0, help="Half-widths outside a range that survive screening.")
    ] = 0.5,
    confirm: Annotated[int, typer.Option(min=1, help="The most survivors to confirm.")] = 50,
    confirm_runs: Annotated[
        int | None, typer.Option(min=1, help="Runs of each survivor. Default: as --runs.")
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
    days: shared.Days = None,
    policy: options.Policies = None,
    *,
    reading: Reading,
) -> None:
    """Sample parameter sets, and keep those whose outcomes are all in range."""
    ranges = shared.read_ranges("--sample", sample, "npi_threshold=0.01,0.1,0.2")
    targets = shared.read_ranges("--accept", accept, "uptake=0.3,0.4")
    model_class = options.find_model(model)
    import pandas as pd

    from .. import experiments
    from ..visualization.plots.experiment_plots import plot_calibration

    keywords = shared.Keywords(reading)
    cheaper: dict[str, Any] = {}
    for name, values in shared.split_settings("--screen", screen or (), "people=2500").items():
        cheaper.update([keywords.read(name, ",".join(values))])
    with shared.experiment_folder(out, f"{model}-calibrate") as folder:
        found = experiments.calibrate(
            model_class,
            ranges,
            targets,
            samples=samples,
            method=method,
            runs=runs,
            rounds=rounds,
            fixed=keywords.fixed(settings, behaviour, scheduler, preset, network, policy),
            screen=cheaper or None,
            margin=margin,
            confirm=confirm,
            confirm_runs=confirm_runs,
            seed=seed,
            days=days,
            out=folder,
            workers=workers,
            cluster=cluster,
            time_limit=time_limit,
            progress=True,
        )
    files: dict[str, Any] = {"samples.csv": found.samples, "accepted.csv": found.accepted}
    files["calibration.png"] = plot_calibration(found)
    failures = pd.concat(
        results.failures.assign(scenario=stage) for stage, results in found.stages.items()
    )
    shared.write_files(folder, files)
    shared.write_failures(failures, folder)

    for stage, sets in found.samples.groupby("stage", sort=False):
        print(f"{stage}: {sets['accepted'].sum()} of {len(sets)} sets in range")
    if found.parameter_sets:
        nearest = " ".join(f"--set {name}={x}" for name, x in found.parameter_sets[0].items())
        print(f"Nearest the middle of the ranges: {nearest}")
    else:
        print("No set was accepted. Try more --samples or --rounds, or wider ranges.")
    print(f"Seed {found.seed}. Wrote {', '.join(files)} to {folder}")
    shared.report_failures(failures, folder)
