"""`epichoice sweep`: many runs of each combination of settings."""

from typing import Annotated, Any

import typer

from . import experiment_options as shared
from . import options
from .network_options import Reading, with_reading_options
from .parts import plain_value


@with_reading_options
def sweep(
    model: options.ModelName,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=A,B,C",
            help="Values of a parameter, or of network, scheduler, preset, behaviours or policies "
            "(stack them with +). Repeat for a grid; leave out for plain replicates.",
        ),
    ] = None,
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
    """Run each combination of values many times, and write the runs, their means and plots."""
    texts = shared.split_settings("--vary", vary or (), "vaccine_efficacy=0.5,0.9")
    model_class = options.find_model(model)
    from ..experiments import Scenario, grid, run_scenarios
    from ..visualization.plots.experiment_plots import plot_sweep

    keywords = shared.Keywords(reading)
    varied: dict[str, dict[Any, Any]] = {}
    for name, values in texts.items():
        for text in values:
            keyword, value = keywords.read(name, text)
            if (label := plain_value(text)) in varied.setdefault(keyword, {}):
                raise ValueError(f"--vary gives {name} the value {text} twice. Drop one.")
            varied[keyword][label] = value
    fixed = keywords.fixed(settings, behaviour, scheduler, preset, network, policy)
    if both := varied.keys() & fixed.keys():
        raise ValueError(f"{min(both)} is both varied and set. Leave it out of one.")

    with shared.experiment_folder(out, f"{model}-sweep") as folder:
        results = run_scenarios(
            model_class,
            grid(varied) if varied else [Scenario("baseline")],
            fixed=fixed,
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
    if results.parameters["r0"].notna().any():
        shared.print_transmission(results, model_class)
    files = {}
    if len(results.runs):
        print("Means, with 95% intervals:")
        summary = results.summary()
        shown = results.outcomes[:2] if len(results.scenarios) > 3 else results.outcomes
        shared.print_intervals(summary[summary["outcome"].isin(shown)], "mean")
        files["sweep.png"] = plot_sweep(results)
    shared.finish(results, folder, files)
