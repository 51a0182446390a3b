"""What the plots of experiments and of fits share: panels, line styles and the legend."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..palette import SERIES

REPEATS = ("ever_infected", "vaccinated")  # final_size and uptake, as counts
DASHES = ("-", "--", ":", "-.")
MOST_IN_LEGEND = len(SERIES) * len(DASHES)


def panel_grid(
    names: Sequence[str], title: str, height: float = 2.9, sharey: bool = False
) -> tuple[Figure, dict[str, Axes]]:
    rows = math.ceil(len(names) / 3)
    columns = math.ceil(len(names) / rows)
    figure = Figure(figsize=(max(3.7 * columns, 7), height * rows + 0.8), layout="constrained")
    figure.suptitle(plain_text(title), wrap=True)
    grid = figure.subplots(rows, columns, squeeze=False, sharey=sharey).ravel()
    for spare in grid[len(names) :]:
        spare.remove()
    panels = dict(zip(names, grid, strict=False))
    for name, axes in panels.items():
        axes.set_title(plain_text(name), fontsize="medium")
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def with_legend(figure: Figure) -> Figure:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if 1 < len(labels) <= MOST_IN_LEGEND:
        room = int(figure.get_figwidth() / (0.085 * max(map(len, labels)) + 0.7))
        columns = max(min(room, len(labels)), 1)
        figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)
        figure.set_figheight(figure.get_figheight() + 0.25 * math.ceil(len(labels) / columns))
    return figure


def line_styles() -> Iterator[dict[str, Any]]:
    while True:
        yield from ({"color": colour, "linestyle": dash} for dash in DASHES for colour in SERIES)


def plain_text(words: Any) -> str:
    """Users' words, which Matplotlib would read as mathematics between dollar signs."""
    return str(words).replace("$", r"\$")
