"""`epichoice compare`: differences between scenarios, on paired seeds."""

from typing import Annotated, Any

import typer

from . import experiment_options as shared
from . import options
from .network_options import Reading, with_reading_options


@with_reading_options
def compare(
    model: options.ModelName,
    scenario: Annotated[
        list[str],
        typer.Option(
            metavar="'LABEL: NAME=VALUE, ...'",
            help="What a scenario changes, with the names of `sweep --vary`. The first is the "
            "baseline. One alone is compared with the unchanged model.",
        ),
    ],
    runs: shared.Runs = 100,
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
    daily: shared.Daily = shared.USUAL_DAILY,
    policy: options.Policies = None,
    *,
    reading: Reading,
) -> None:
    """Does a change alter the outcome? Gives each difference with its 95% interval."""
    model_class = options.find_model(model)
    from .. import experiments
    from ..visualization.plots.experiment_plots import plot_differences

    keywords = shared.Keywords(reading)
    scenarios = shared.read_scenarios(scenario, keywords)
    with shared.experiment_folder(out, f"{model}-compare") as folder:
        comparison = experiments.compare(
            model_class,
            scenarios,
            fixed=keywords.fixed(settings, behaviour, scheduler, preset, network, policy),
            runs=runs,
            seed=seed,
            days=days,
            daily=shared.daily_columns(daily),
            out=folder,
            workers=workers,
            cluster=cluster,
            time_limit=time_limit,
            progress=True,
        )
    differences = comparison.differences
    shared.print_transmission(comparison.results, model_class)
    files: dict[str, Any] = {}
    if differences["pairs"].any():
        print(f"Differences from {scenarios[0].name}, with 95% intervals:")
        shared.print_intervals(differences, "difference")
        files = {"differences.csv": differences, "differences.png": plot_differences(differences)}
    shared.finish(comparison.results, folder, files)
