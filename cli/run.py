"""`epichoice run`: one run of one model."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from . import options
from .network_options import Reading, with_reading_options
from .results import choose_folder, write_results

if TYPE_CHECKING:
    from ..models import EpidemicModel


@with_reading_options
def run(
    model: options.ModelName,
    network: options.Network = None,
    settings: options.Settings = None,
    behaviour: options.Behaviours = None,
    scheduler: options.SchedulerName = None,
    preset: options.PresetName = None,
    r0: Annotated[
        float | None, typer.Option(help="Set the transmission to give about this R₀.")
    ] = None,
    days: Annotated[
        int | None, typer.Option(min=0, help="Run this many days. Default: to the end.")
    ] = None,
    seed: options.Seed = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: a new folder under results/.")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace earlier results in --out.")
    ] = False,
    policy: options.Policies = None,
    replay: Annotated[
        bool, typer.Option("--replay", help="Also write replay.html, which plays in any browser.")
    ] = False,
    *,
    reading: Reading,
) -> None:
    """Run a model once, and write its days, its people and a plot."""
    folder = choose_folder(out, model, overwrite)
    model_class = options.find_model(model)
    from ..networks.summary import describe_network, sources_of

    settings = [*(settings or ()), *([] if r0 is None else [f"r0={r0}"])]
    keywords = options.model_keywords(
        settings, behaviour, scheduler, preset, network, reading, policy
    )
    running = model_class(rng=seed, **keywords)
    graph = keywords.get("network", model_class.default_network)
    if isinstance(graph, str):
        print(f"Network: {graph}, {describe_network(running.network).line()}")
    else:
        print(f"Network: {describe_network(graph).line()}")
    _report_r0(running)

    if replay:
        from ..visualization.page.export.replay import filming

        finish_replay = filming(running)
    _run_with_progress(running, days)
    path = "in Python: " + ", ".join(sorted(running.asked_in_python))
    print(
        f"Ran {model} for {running.day:,} days with seed {running.seed}, "
        f"{'asking ' + path if running.asked_in_python else 'on the compiled path'}."
    )
    for hook, why in running.why_in_python.items():
        print(f"  {hook}: {why}.")
    print(_summary(running))
    _report_totals(running)
    network = network or " ".join(reading.layer or ())
    page, remark = finish_replay(model) if replay else ("", "")
    names = write_results(running, model, network, folder, sources_of(graph), page)
    print(f"Wrote {', '.join(names)} to {folder}")
    if remark:
        print(remark)


def _report_r0(model: "EpidemicModel") -> None:
    name, r0 = model.disease.transmission_parameter, model.estimate_r0()
    print(f"R₀ is about {r0:.2f} at {name}={getattr(model.disease, name):.3g}, before anyone acts.")
    if r0 <= 1:
        print(
            f"Warning: with R₀ at or below 1, an outbreak cannot take off on this network. "
            f"Raise {name}, or ask for an R₀, as in --r0 2.",
            file=sys.stderr,
        )


def _run_with_progress(model: "EpidemicModel", days: int | None) -> None:
    from rich.console import Console
    from rich.progress import track

    from ..models.seasonal import YEAR

    if not model.disease.has_seasons:
        model.run(days)
        return
    last_day = model.seasons * YEAR if days is None else days
    for start in track(range(0, last_day, YEAR), "Seasons", console=Console(stderr=True)):
        for _ in range(min(YEAR, last_day - start)):
            model.step()


def _report_totals(model: "EpidemicModel") -> None:
    from ..models.recording.daily import further_outcomes

    if totals := further_outcomes(model):
        named = (f"{name.removeprefix('total_')} {total:,.10g}" for name, total in totals.items())
        print(f"Summed over the days: {', '.join(named)}.")


def _summary(model: "EpidemicModel") -> str:
    found = model.outcomes()
    if "incidence" in found:
        if model.season_summary().empty:
            return "No season has finished yet."
        return (
            "Means of the settled seasons: incidence {incidence:.1%}, uptake {uptake:.1%}, NPIs "
            "when susceptible {susceptible_npi:.1%} and when infectious {infectious_npi:.1%}."
        ).format(**found)
    deaths = ", {dead:,} died" if found["dead"] else ""
    return (
        "{ever_infected:,} infected ({final_size:.1%}), {vaccinated:,} vaccinated ({uptake:.1%})"
        + deaths
        + ". At the peak, on day {peak_day}, {peak_prevalence:.1%} were infectious."
    ).format(**found)
