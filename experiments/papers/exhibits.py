"""Figures and tables as plain data. `visualization/plots/report_figures.py` draws them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..storage.intervals import Limits
from .claims import Estimate


@dataclass(frozen=True)
class Curve:
    """One line. Within a figure, a label keeps its colour from panel to panel.

    Attributes:
        low, high: The ends of its 95% interval, or whatever the caption says they are.
        style: "band" shades the interval and "bars" marks each point with an error bar.
            "dashed" and "points" are for reference values, such as the paper's own.
    """

    label: str
    x: ArrayLike
    y: ArrayLike
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    style: Literal["band", "bars", "dashed", "points"] = "band"

    @classmethod
    def of_estimates(
        cls, label: str, x: ArrayLike, estimates: Iterable[Estimate], within: Limits = (0, math.inf)
    ) -> "Curve":
        """A point for each estimate, with an error bar that stays `within` the possible values."""
        y, low, high = zip(*estimates, strict=True)
        return cls(label, x, y, np.clip(low, *within), np.clip(high, *within), "bars")

    @classmethod
    def of_rows(cls, label: str, rows: pd.DataFrame, x: str = "day", scale: float = 1) -> "Curve":
        """A band from rows with `mean`, `low` and `high`, as in `Results.daily` or `summary()`."""
        y, low, high = (rows[name].to_numpy(float) * scale for name in ("mean", "low", "high"))
        return cls(label, rows[x].to_numpy(), y, low, high)


@dataclass(frozen=True)
class Lines:
    """A panel of lines. `axes` holds more settings of Matplotlib's, such as `xscale` or `ylim`."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Curve]
    axes: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class HeatMap:
    """A panel for a surface: `values[row][column]` belongs to `y[row]` and `x[column]`.

    Attributes:
        limits: The ends of the colour scale, so that panels can share one.
        cell_format: Writes each value in its cell, as with ".0f".
    """

    title: str
    x_label: str
    y_label: str
    value_label: str
    x: Sequence[float]
    y: Sequence[float]
    values: ArrayLike
    limits: tuple[float, float] | None = None
    cell_format: str | None = None


@dataclass(frozen=True)
class Sketch:
    """A panel with a few people: the state of whoever is at each point, and who meets whom."""

    title: str
    states: Mapping[tuple[float, float], str]
    edges: Sequence[tuple[tuple[float, float], tuple[float, float]]]


Panel = Lines | HeatMap | Sketch


@dataclass(frozen=True)
class Figure:
    """Panels in rows of `columns`. The name, such as "Fig 3", also names the picture's file."""

    name: str
    caption: str
    panels: Sequence[Panel]
    columns: int = 2


@dataclass(frozen=True)
class Table:
    """Cells that are shown as they are, without the frame's index."""

    name: str
    caption: str
    cells: pd.DataFrame
