"""`epichoice sensitivity`: which parameters move the outcomes, and how much is chance."""

from typing import TYPE_CHECKING, Annotated

import typer

from . import experiment_options as shared
from . import options
from .network_options import Reading, with_reading_options

if TYPE_CHECKING:
    from ..experiments import Sensitivity


@with_reading_options
def sensitivity(
    model: options.ModelName,
    sample: Annotated[
        list[str],
        typer.Option(metavar="NAME=LOW,[MODE,]HIGH", help="A parameter's range. Repeat for more."),
    ],
    method: Annotated[str, typer.Option(help="sobol, or morris for a quick screen.")] = "sobol",
    samples: Annotated[
        int | None,
        typer.Option(help="Each takes a few runs. Default: 256 for sobol, and 20 for morris."),
    ] = None,
    outcome: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="An outcome to analyse. Repeat for more. Default: all."),
    ] = None,
    seed: options.Seed = None,
    days: shared.Days = None,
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
    """Which parameters matter? Shares out each outcome's variance among them and chance."""
    ranges = shared.read_ranges("--sample", sample, "threshold=0.1,0.5")
    model_class = options.find_model(model)
    from .. import experiments
    from ..visualization.plots.fit_plots import plot_sensitivity

    fixed = shared.Keywords(reading).fixed(settings, behaviour, scheduler, preset, network, policy)
    with shared.experiment_folder(out, f"{model}-sensitivity") as folder:
        found = experiments.sensitivity(
            model_class,
            ranges,
            method=method,
            samples=samples,
            outcomes=outcome,
            fixed=fixed,
            days=days,
            seed=seed,
            out=folder,
            workers=workers,
            cluster=cluster,
            time_limit=time_limit,
            progress=True,
        )
    shared.write_files(folder, {"runs.csv": found.runs, "indices.png": plot_sensitivity(found)})
    shared.write_failures(found.failures, folder)
    _print_indices(found)
    files = "indices.csv, indices.png, runs.csv"
    print(f"{len(found.runs):,} runs with seed {found.seed}. Wrote {files} to {folder}")
    shared.report_failures(found.failures, folder, "indices")


def _print_indices(found: "Sensitivity") -> None:
    from ..visualization.plots.fit_plots import chance_in_words, telling_outcomes, varied_outcomes

    kinds: tuple[str, ...]
    if found.method == "sobol":
        kinds, form = ("first", "total"), ".2f"
        print("Shares of the variance, alone (first) and with interactions (total). 95% intervals:")
    else:
        kinds, form = ("mu_star",), ".3g"
        print("The mean size of the change over a parameter's range (mu_star). 95% intervals:")
    width = found.indices["parameter"].str.len().max()
    for name in telling_outcomes(found):
        print(f"{name}: {chance_in_words(found, name)}")
        rows = found.indices[found.indices["outcome"] == name]
        for row in rows.sort_values(kinds[-1], ascending=False, kind="stable").to_dict("records"):
            cells = [
                f"{kind} {row[kind]:{form}} "
                f"({row[f'{kind}_low']:{form}} to {row[f'{kind}_high']:{form}})"
                for kind in kinds
            ]
            print(f"  {row['parameter']:<{width}}  {cells[0]:<30}{''.join(cells[1:])}".rstrip())
    if steady := list(found.chance.index.drop(varied_outcomes(found))):
        print(f"No indices for {', '.join(steady)}: the runs gave one value, or none.")
