"""`epichoice network`: say how a network was read and what it is like."""

from os.path import expanduser
from pathlib import Path
from typing import Annotated, Any

import typer

from .network_options import Reading, load_network, report_unused, with_reading_options


@with_reading_options
def network(
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="FILE|NAME",
            help="A network file, or city, town, portland, poisson, regular or power_law.",
        ),
    ] = None,
    people: Annotated[int | None, typer.Option(help="People in a generated network.")] = None,
    mean_degree: Annotated[float | None, typer.Option(help="Their mean degree.")] = None,
    seed: Annotated[int | None, typer.Option(help="The generator's seed.")] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save a figure (.png, .svg or .pdf).")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the figure if it exists.")
    ] = False,
    *,
    reading: Reading,
) -> None:
    """Describe a contact network, and say how its file was read."""
    import networkx as nx

    from ..networks import describe_network, portland
    from ..networks.named import NAMED

    if source is None and not reading.layer:
        raise ValueError("Give a network's file or name, or its layers as --layer NAME=FILE.")
    if plot is not None:
        plot = Path(expanduser(plot))
        _check_plot(plot, overwrite)
    settings: dict[str, Any] = {"people": people, "mean_degree": mean_degree, "seed": seed}
    settings = {name: value for name, value in settings.items() if value is not None}
    graph = load_network(source, reading)
    if graph == "portland":
        graph = portland()
    if isinstance(graph, str):
        graph = NAMED[graph](**settings)
    elif settings:
        raise ValueError("--people, --mean-degree and --seed are for a generated network.")
    typer.echo(describe_network(graph))
    report_unused(graph, reading)
    if plot is not None:
        from ..visualization.plots.network_plot import plot_network

        if isinstance(graph, list):
            graph = nx.compose_all(day for layer in graph for day in layer.days)
        plot_network(graph, title=Path(source or "").name).savefig(plot, dpi=150)
        typer.echo(f"Saved {plot}")


def _check_plot(plot: Path, overwrite: bool) -> None:
    if plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"The figure's name must end in .png, .svg or .pdf, unlike {plot}.")
    if plot.exists() and not overwrite:
        raise ValueError(f"{plot} exists. Choose another name, or add --overwrite.")
    if not plot.parent.is_dir():
        raise ValueError(f"There is no folder {plot.parent} to save the figure in.")
