"""Static plots of a fit, and of a sensitivity analysis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, DateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...experiments import Fit, Sensitivity
from ...experiments.design.checking import refuse_missing
from ...experiments.design.records import is_flow
from ...experiments.design.sampling import Range, values_at
from ...experiments.sensitivity import CHANCE
from ..palette import COLOURS, SERIES
from .arguments import as_names, check_kind
from .plot_parts import REPEATS, line_styles, panel_grid, plain_text, with_legend

_GREY, _INK = COLOURS["susceptible"], SERIES[-1]
_MOST_BINS = 150
_PRIOR_POINTS = 30_000


def plot_posterior(fit: Fit) -> Figure:
    """A panel for each unknown, with each scenario's posterior over the prior."""
    check_kind("plot_posterior", fit, Fit)
    if not fit.ranges:
        raise ValueError("This fit sampled no parameters, so it has no posterior to plot.")
    figure, panels = panel_grid(list(fit.ranges), "Posteriors over their priors")
    posterior = fit.posterior
    names = list(fit.hypotheses["scenario"])
    for name, axes in panels.items():
        limits = fit.ranges[name]
        edges = _edges(limits, posterior[name].dropna())
        evenly = (np.arange(_PRIOR_POINTS)[:, None] + 0.5) / _PRIOR_POINTS
        prior, _ = np.histogram(values_at({name: limits}, evenly), edges, density=True)
        axes.stairs(prior, edges, fill=True, color=_GREY, alpha=0.5, label="Prior")
        for style, scenario in zip(line_styles(), names, strict=False):
            rows = posterior[posterior["scenario"] == scenario] if len(names) > 1 else posterior
            label = plain_text(scenario) if len(names) > 1 else "Posterior"
            if rows[name].isna().all():
                axes.plot([], [], label=label, **style)  # for the legend
                continue
            heights, _ = np.histogram(rows[name], edges, weights=rows.iloc[:, -1], density=True)
            axes.stairs(heights, edges, fill=True, color=style["color"], alpha=0.2)
            axes.stairs(heights, edges, label=label, linewidth=1.5, **style)
        if not fit.estimates.loc[fit.estimates["parameter"] == name, "narrowed"].any():
            axes.set_title(f"{plain_text(name)} (not narrowed)", fontsize="medium")
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=limits.whole))
        axes.set_yticks([])
        axes.set_ylabel("Density")
    return with_legend(figure)


def _edges(limits: Range, values: "pd.Series[float]") -> Any:
    """Bins over the whole range, fine enough to show a narrow posterior."""
    width = limits.high - limits.low
    count = round(min(np.sqrt(len(values)) * width / (np.ptp(values) or width), _MOST_BINS))
    if not limits.whole:
        return np.linspace(limits.low, limits.high, count + 1)
    step = max(round(width / count), 1)
    return np.append(np.arange(limits.low, limits.high + 1, step), limits.high + 1) - 0.5


def plot_predictive(fit: Fit) -> Figure:
    """The data over the bands of new runs: a row for each quantity, a column for each scenario."""
    check_kind("plot_predictive", fit, Fit)
    bands = fit.predictive
    quantities, scenarios = bands["quantity"].unique(), bands["scenario"].unique()
    size = max(4.2 * len(scenarios), 7), 2.9 * len(quantities) + 0.8
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle("The data, over new runs from the posterior")
    shape = len(quantities), len(scenarios)
    grid = figure.subplots(*shape, sharex=True, sharey="row", squeeze=False)
    for row, quantity in zip(grid, quantities, strict=True):
        label = plain_text(quantity)
        if quantity in fit.weekly:
            label += ", a week" if is_flow(quantity) else ", weekly mean"
        row[0].set_ylabel(label)
        for axes, scenario in zip(row, scenarios, strict=True):
            _draw_bands(
                axes, bands[(bands["quantity"] == quantity) & (bands["scenario"] == scenario)]
            )
    for axes, each in zip(grid[0], fit.hypotheses.to_dict("records"), strict=True):
        if len(scenarios) > 1:
            title = f"{plain_text(each['scenario'])}: probability {as_percent(each['probability'])}"
            axes.set_title(title, fontsize="medium", wrap=True)
    for axes in grid[-1]:
        if "date" in bands:
            axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=7))  # type: ignore[no-untyped-call]
            axes.xaxis.set_major_formatter(DateFormatter("%d %b\n%Y"))  # type: ignore[no-untyped-call]
        else:
            axes.set_xlabel("Day")
    return with_legend(figure)


def _draw_bands(axes: Axes, points: pd.DataFrame) -> None:
    when = points["date" if "date" in points else "day"]
    for low, high, label, alpha in (
        ("low", "high", "95%", 0.15),
        ("low_50", "high_50", "50%", 0.3),
    ):
        style: dict[str, Any] = {"color": SERIES[0], "alpha": alpha, "label": f"{label} of runs"}
        if len(points) > 1:
            axes.fill_between(when, points[low], points[high], linewidth=0, **style)
        else:
            axes.vlines(when, points[low], points[high], linewidth=20, **style)
    axes.plot(when, points["median"], color=SERIES[0], label="Median")
    axes.plot(when, points["observed"], "o", color=_INK, markersize=3, label="Data")
    axes.spines[["top", "right"]].set_visible(False)


def as_percent(probability: float) -> str:
    """A probability in words that claim no certainty."""
    if not 0.01 <= probability <= 0.99:
        return "under 1%" if probability < 0.01 else "over 99%"
    return f"{probability:.0%}"


def varied_outcomes(found: Sensitivity) -> list[str]:
    """The outcomes that have indices."""
    size = "total" if found.method == "sobol" else "mu_star"
    return list(found.indices.dropna(subset=size)["outcome"].unique())


def chance_in_words(found: Sensitivity, outcome: str) -> str:
    """How much of an outcome's variance is chance, with the 95% interval."""
    if outcome not in varied_outcomes(found):
        return "never varies"
    if np.isnan(found.chance[outcome]):
        return "too few samples to tell how much is chance"
    words = f"{found.chance[outcome]:.0%} of the variance is chance"
    if outcome in found.chance_interval.index:
        low, high = found.chance_interval.loc[outcome]
        words += f" ({low:.0%} to {high:.0%})"
    return words


def telling_outcomes(found: Sensitivity) -> list[str]:
    """The outcomes that vary, without those that only repeat another as a count."""
    varied = varied_outcomes(found)
    shares = dict(zip(REPEATS, ("final_size", "uptake"), strict=True))
    return [name for name in varied if shares.get(name) not in varied]


def plot_sensitivity(found: Sensitivity, outcomes: Sequence[str] | None = None) -> Figure:
    """A panel for each outcome that varies, with a bar for each parameter and for chance.

    `outcomes` names those to draw. By default they are those that vary, and that do not only repeat
    a share as a count.
    """
    check_kind("plot_sensitivity", found, Sensitivity)
    outcomes = as_names(outcomes)
    refuse_missing("outcome", outcomes, list(found.chance.index))
    names = outcomes or telling_outcomes(found) or list(found.chance.index[:1])
    factors = list(found.indices["parameter"].unique())
    if found.method == "sobol":
        title = "Shares of the variance (Sobol indices), with 95% intervals"
        kinds = {"first": "Alone (first)", "total": "With its interactions (total)"}
    else:
        title, kinds = "Mean size of the effect (Morris's μ*), with 95% intervals", {"mu_star": ""}
    figure, panels = panel_grid(names, title, height=1 + 0.45 * len(factors), sharey=True)
    labels = [plain_text(name) for name in factors]
    figure.set_figwidth(figure.get_figwidth() + 0.07 * max(map(len, labels)))
    thickness = 0.75 / len(kinds)
    for name, axes in panels.items():
        rows = found.indices[found.indices["outcome"] == name]
        for number, (kind, label) in enumerate(kinds.items()):
            places = np.arange(len(factors)) + thickness * (number - (len(kinds) - 1) / 2)
            reach = [(rows[f"{kind}_{end}"] - rows[kind]).abs() for end in ("low", "high")]
            colour = SERIES[0] if number == len(kinds) - 1 else SERIES[5]
            bars = axes.barh(places, rows[kind], thickness, xerr=reach, color=colour, label=label)
            bars[factors.index(CHANCE)].set(hatch="///", edgecolor="white", linewidth=0)
        axes.set_title(f"{plain_text(name)}\n{chance_in_words(found, name)}", fontsize="small")
        axes.set_yticks(range(len(factors)), labels)
        axes.set_ylim(len(factors) - 0.5, -0.5)
        axes.axvline(0, color="grey", linewidth=0.8)
        axes.xaxis.set_major_locator(MaxNLocator(5))
        if found.method == "sobol":
            axes.xaxis.set_major_formatter(PercentFormatter(1))
    return with_legend(figure)
