"""A figure of a contact network: who meets whom, and how many contacts people have."""

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from scipy import sparse

from ...networks.summary import adjacency_matrix
from ..page.layout.positions import lay_out
from ..palette import COLOURS, SERIES

MAX_PEOPLE_DRAWN = 100_000
MAX_CONTACTS_DRAWN = 15_000
MAX_NAMES_DRAWN = 40


def plot_network(graph: nx.Graph, title: str = "") -> Figure:
    """Draw the network beside its degree distribution. A huge one gets the distribution alone."""
    if not graph:
        raise ValueError("The network has no people to draw.")
    matrix = adjacency_matrix(graph)
    degrees = np.diff(matrix.indptr)
    figure = Figure(figsize=(12, 5.5), layout="constrained")
    figure.suptitle(title, parse_math=False)
    if len(graph) <= MAX_PEOPLE_DRAWN:
        drawing, histogram = figure.subplots(1, 2, width_ratios=(2, 1))
        _draw(drawing, graph, matrix, degrees)
    else:
        histogram = figure.subplots()
    _histogram(histogram, degrees)
    return figure


def _draw(
    axes: Axes, graph: nx.Graph, matrix: sparse.csr_array, degrees: NDArray[np.int64]
) -> None:
    positions = lay_out(matrix.astype(float)).positions
    contacts = np.column_stack(sparse.triu(matrix).nonzero())
    caption = f"{len(graph):,} people, {len(contacts):,} contacts"
    if len(contacts) > MAX_CONTACTS_DRAWN:
        contacts = np.random.default_rng(0).choice(contacts, MAX_CONTACTS_DRAWN, replace=False)
        caption += f" (a random {MAX_CONTACTS_DRAWN:,} drawn)"
    opacity = min(1, 18 / np.sqrt(len(contacts) + 1))
    lines = list(positions[contacts])
    axes.add_collection(LineCollection(lines, color=COLOURS["susceptible"], alpha=opacity, lw=0.6))
    sizes = min(60, 9000 / len(graph)) * np.sqrt((degrees + 1) / (degrees.mean() + 1))
    x, y = positions.T
    axes.scatter(x, y, s=sizes, color=SERIES[0], linewidths=0, zorder=2)
    if len(graph) <= MAX_NAMES_DRAWN:
        for label, position in zip(graph, positions, strict=True):
            axes.annotate(
                str(label)[:24],
                position,
                xytext=(5, 5),
                textcoords="offset points",
                fontsize=8,
                parse_math=False,
            )
    axes.set(title=caption, aspect="equal")
    axes.set_axis_off()


def _histogram(axes: Axes, degrees: NDArray[np.int64]) -> None:
    step = int(degrees.max()) // 60 + 1
    edges = np.arange(0, degrees.max() + step + 1, step) - 0.5
    axes.hist(degrees, edges.tolist(), color=SERIES[0], rwidth=0.9)
    axes.axvline(degrees.mean(), color=SERIES[1], label=f"mean {degrees.mean():.1f}")
    axes.set(title="Degree distribution", xlabel="Contacts", ylabel="People")
    axes.spines[["top", "right"]].set_visible(False)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True))
    axes.legend(frameon=False)
