"""Static plots of experiments. Bars and bands are 95% intervals of the mean."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...experiments import Calibration, Results
from ...experiments.design.checking import refuse_missing
from ...experiments.storage.intervals import SHARES
from ..palette import COLOURS, SERIES
from .arguments import as_names, check_kind
from .plot_parts import (
    DASHES,
    MOST_IN_LEGEND,
    REPEATS,
    line_styles,
    panel_grid,
    plain_text,
    with_legend,
)

# The names that these had here in 0.1.0.
_REPEATS, _DASHES, _MOST_IN_LEGEND = REPEATS, DASHES, MOST_IN_LEGEND
_panels, _styles, _text, _with_legend = panel_grid, line_styles, plain_text, with_legend


def plot_sweep(results: Results, outcomes: Sequence[str] | None = None) -> Figure:
    """A panel for each outcome, against the varied number that has the most values.

    Other varied keywords get a line each. With no varied number, each scenario gets a row.

    The results may be those of any experiment. `outcomes` names those to draw. By default they are
    those that are not always zero, and that do not only repeat a share as a count.
    """
    check_kind("plot_sweep", results, Results)
    summary, scenarios = results.summary(), results.scenarios.set_index("scenario")
    names = _chosen(summary, "mean", outcomes)
    title = f"Means of {len(results.runs):,} runs, with 95% intervals (seed {results.seed})"
    numbers = scenarios.select_dtypes("number").dropna(axis="columns").nunique()
    if numbers.empty or numbers.max() < 2:
        return _plot_rows(summary, "mean", names, title)
    across = str(numbers.idxmax())
    lines = {
        name: ", ".join(f"{keyword}={label}" for keyword, label in labels.items())
        for name, labels in scenarios.drop(columns=across).to_dict("index").items()
    }
    summary = summary.assign(_x=summary["scenario"].map(scenarios[across])).sort_values("_x")
    figure, panels = panel_grid(names, title)
    for name, axes in panels.items():
        rows = summary[summary["outcome"] == name]
        for style, line in zip(line_styles(), dict.fromkeys(lines.values()), strict=False):
            points = rows[rows["scenario"].map(lines) == line]
            bars = _bars(points, "mean")
            axes.errorbar(
                points["_x"], points["mean"], bars, marker=".", label=plain_text(line), **style
            )
        axes.set_xlabel(plain_text(across))
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=summary["_x"].dtype.kind == "i"))
        if name in SHARES:
            axes.yaxis.set_major_formatter(PercentFormatter(1))
    return with_legend(figure)


def plot_daily(results: Results, quantities: Sequence[str] | None = None) -> Figure:
    """A panel for each daily quantity, with a line and a band for each scenario.

    The experiment must have kept daily means. `quantities` names those to draw. By default they are
    all that are not zero throughout.
    """
    check_kind("plot_daily", results, Results)
    daily, quantities = results.daily, as_names(quantities)
    if daily.empty:
        raise ValueError("These results have no daily means. Run with daily=[...].")
    kept = list(daily["quantity"].unique())
    refuse_missing("daily quantity", quantities, kept)
    telling = set(daily[daily["mean"].abs() > 0]["quantity"])
    names = quantities or [name for name in kept if name in telling] or kept[:1]
    figure, panels = panel_grid(names, "Daily means, with 95% intervals")
    for style, (scenario, rows) in zip(
        line_styles(), daily.groupby("scenario", sort=False), strict=False
    ):
        for name, axes in panels.items():
            days = rows[rows["quantity"] == name]
            axes.plot(days["day"], days["mean"], label=plain_text(scenario), **style)
            band = {"color": style["color"], "alpha": 0.2, "linewidth": 0}
            axes.fill_between(days["day"], days["low"], days["high"], **band)
            axes.set_xlabel("Day")
    return with_legend(figure)


def plot_differences(differences: pd.DataFrame, outcomes: Sequence[str] | None = None) -> Figure:
    """A panel for each outcome of a comparison's `differences`, or each interference measure.

    Args:
        differences: The `differences` of a `Comparison`, or what `Results.differences` returns.
        outcomes: Those to draw. By default, those that are not always zero, and that do not only
            repeat a share as a count.
    """
    check_kind("plot_differences", differences, pd.DataFrame)
    if "difference" not in differences:
        raise TypeError(
            "plot_differences cannot draw a DataFrame with no column named difference. "
            "Give it a comparison's .differences, or what results.differences() returns."
        )
    shares = SHARES
    if "measure" in differences:
        differences = differences.assign(outcome=differences["measure"])
        shares = tuple(differences["measure"])
    baselines = list(dict.fromkeys(differences.get("baseline", ())))
    against = f"“{baselines[0]}”" if len(baselines) == 1 else "the baseline"
    title = f"Differences from {against} on paired seeds, with 95% intervals"
    names = _chosen(differences, "difference", outcomes)
    figure = _plot_rows(differences, "difference", names, title, shares)
    for axes in figure.axes:
        axes.axvline(0, color="grey", linewidth=0.8)
    return figure


def plot_calibration(calibration: Calibration) -> Figure:
    """Every set's outcomes against each parameter, over the acceptance ranges."""
    check_kind("plot_calibration", calibration, Calibration)
    samples, accepted = calibration.samples, calibration.accepted
    shape = len(calibration.accept), len(calibration.parameters)
    size = max(2.3 * shape[1] + 1, 6), 2.2 * shape[0] + 1.2
    figure = Figure(figsize=size, layout="constrained")
    rows = figure.subplots(*shape, sharex="col", sharey="row", squeeze=False)
    for row, (outcome, limits) in zip(rows, calibration.accept.items(), strict=True):
        row[0].set_ylabel(plain_text(outcome))
        for axes, name in zip(row, calibration.parameters, strict=True):
            axes.axhspan(*limits, color=SERIES[2], alpha=0.15, linewidth=0, label="Range")
            axes.plot(samples[name], samples[outcome], ".", c=COLOURS["susceptible"], label="Tried")
            axes.plot(accepted[name], accepted[outcome], ".", c=SERIES[1], label="Accepted")
            axes.set_xlabel(plain_text(name))
            axes.xaxis.set_major_locator(MaxNLocator(3))
            axes.spines[["top", "right"]].set_visible(False)
            axes.label_outer()
    figure.suptitle(f"{len(accepted)} of {samples['sample'].nunique()} sets accepted")
    return with_legend(figure)


def _chosen(frame: pd.DataFrame, value: str, outcomes: Sequence[str] | None) -> Sequence[str]:
    """The outcomes asked for, or else those that say something."""
    present = list(frame["outcome"].unique())
    if not present:
        raise ValueError("No run has finished, so there is nothing to plot.")
    outcomes = as_names(outcomes)
    refuse_missing("outcome", outcomes, present)
    telling = frame[(frame[value].abs() > 0) | (frame["sd"] > 0)]["outcome"].unique()
    return (
        outcomes
        or [name for name in present if name in telling and name not in REPEATS]
        or present[:1]
    )


def _plot_rows(
    frame: pd.DataFrame,
    value: str,
    names: Sequence[str],
    title: str,
    shares: Sequence[str] = SHARES,
) -> Figure:
    scenarios = list(frame["scenario"].unique())
    labels = [plain_text(name) for name in scenarios]
    figure, panels = panel_grid(names, title, height=1 + 0.3 * len(scenarios), sharey=True)
    figure.set_figwidth(figure.get_figwidth() + 0.07 * max(map(len, labels)))
    for name, axes in panels.items():
        points = frame[frame["outcome"] == name]
        places = points["scenario"].map(scenarios.index)
        axes.errorbar(points[value], places, xerr=_bars(points, value), fmt="o", color=SERIES[0])
        axes.set_yticks(range(len(scenarios)), labels)
        axes.set_ylim(len(scenarios) - 0.5, -0.5)
        axes.xaxis.set_major_locator(MaxNLocator(5))
        if name in shares:
            axes.xaxis.set_major_formatter(PercentFormatter(1))
    return figure


def _bars(points: pd.DataFrame, value: str) -> list["pd.Series[float]"]:
    """How far each bar reaches down and up. One may be cut short where the possible values end."""
    return [(points[end] - points[value]).abs() for end in ("low", "high")]
