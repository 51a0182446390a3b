"""Draws the figures of a reproduction, which come as plain data."""

import math
import re

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ...experiments.papers import exhibits
from ...experiments.papers.exhibits import Curve, HeatMap, Lines, Sketch
from ..palette import COLOURS, SERIES

_MOST_TICKS = 7
_SYMBOLS = {"susceptible": "S", "protective": "S_p", "infectious": "I"}


def draw(exhibit: exhibits.Figure) -> Figure:
    """A figure's panels. If all of them have the same lines, they share one legend."""
    columns = min(exhibit.columns, len(exhibit.panels))
    rows = math.ceil(len(exhibit.panels) / columns)
    width, height = (6, 3.6) if columns == 1 else (4.6, 3.1) if columns == 2 else (3.6, 2.7)
    layout = ConstrainedLayoutEngine(hspace=0.08, wspace=0.05)
    figure = Figure(figsize=(width * columns, height * rows + 0.3), layout=layout)
    legends = [
        tuple(dict.fromkeys(series.label for series in panel.series))
        for panel in exhibit.panels
        if isinstance(panel, Lines)
    ]
    labels = list(dict.fromkeys(label for legend in legends for label in legend))
    colours = {label: SERIES[place % len(SERIES)] for place, label in enumerate(labels)}
    shared = len(set(legends)) == 1
    for place, panel in enumerate(exhibit.panels, 1):
        axes = figure.add_subplot(rows, columns, place)
        axes.set_title(_typeset(panel.title), fontsize="medium", loc="left")
        if not isinstance(panel, Sketch):
            axes.set(xlabel=_typeset(panel.x_label), ylabel=_typeset(panel.y_label))
        if isinstance(panel, Lines):
            _lines(axes, panel, colours)
            if not shared and len({series.label for series in panel.series}) > 1:
                axes.legend(*_legend(axes), frameon=False, fontsize="small")
        elif isinstance(panel, HeatMap):
            _heat_map(axes, panel)
        else:
            _sketch(axes, panel)
    if shared and len(labels) > 1:
        entries = _legend(next(axes for axes in figure.axes if axes.lines))
        figure.legend(*entries, loc="outside lower center", ncols=2 * columns, frameon=False)
    return figure


def _typeset(text: str) -> str:
    """With the papers' subscripts, as in d_inf, set low."""
    return re.sub(r"\b(Δ?\w)_([A-Za-z]+)\b", r"\1$_\\mathrm{\2}$", text)


def _legend(axes: Axes) -> tuple[list[Artist], list[str]]:
    """The first line with each label."""
    entries: dict[str, Artist] = {}
    for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
        entries.setdefault(_typeset(label), handle)
    return list(entries.values()), list(entries)


def _lines(axes: Axes, panel: Lines, colours: dict[str, str]) -> None:
    for series in panel.series:
        _series(axes, series, colours[series.label])
    axes.set(**(panel.axes or {}))
    axes.spines[["top", "right"]].set_visible(False)


def _series(axes: Axes, series: Curve, colour: str) -> None:
    x, y = np.asarray(series.x), np.asarray(series.y, float)
    marks = {"band": "-", "bars": ".-", "dashed": "--", "points": "x"}[series.style]
    axes.plot(x, y, marks, color=colour, label=series.label, linewidth=1.4)
    if series.low is None or series.high is None:
        return
    low, high = np.asarray(series.low, float), np.asarray(series.high, float)
    if series.style == "band":
        axes.fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)
    else:
        axes.errorbar(x, y, np.abs([y - low, high - y]), fmt="none", color=colour, linewidth=1)


def _heat_map(axes: Axes, panel: HeatMap) -> None:
    values = np.asarray(panel.values, float)
    picture = axes.imshow(values, origin="lower", aspect="auto", cmap="viridis")
    if panel.limits:
        picture.set_clim(*panel.limits)
    axes.figure.colorbar(picture, label=panel.value_label)
    for axis, ticks in ((axes.xaxis, panel.x), (axes.yaxis, panel.y)):
        places = range(0, len(ticks), math.ceil(len(ticks) / _MOST_TICKS))
        axis.set_ticks(places, [f"{ticks[place]:.3g}" for place in places])
    if panel.cell_format:
        least, most = picture.get_clim()
        for (row, column), value in np.ndenumerate(values):
            ink = "black" if value > least + 0.6 * (most - least) else "white"
            text = format(value, panel.cell_format)
            axes.text(column, row, text, color=ink, ha="center", va="center", fontsize="x-small")


def _sketch(axes: Axes, panel: Sketch) -> None:
    for edge in panel.edges:
        axes.plot(*zip(*edge, strict=True), color="grey", linewidth=1, zorder=1)
    for (x, y), state in panel.states.items():
        axes.scatter(x, y, s=330, color=COLOURS[state], zorder=2)
        axes.text(x, y, _typeset(_SYMBOLS[state]), ha="center", va="center")
    axes.margins(0.15)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
