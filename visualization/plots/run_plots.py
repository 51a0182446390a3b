"""Static plots of one run."""

import math
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, PercentFormatter

from ...models import EpidemicModel, SeasonalFluModel, SocialLearningModel
from ...models.diseases.influenza import YEAR, Influenza
from ..palette import COLOURS, SEASON_COLOURS, SERIES
from .arguments import check_kind

_FEWEST_SEASONS_AVERAGED = 4  # fewer can be read one after another
_EPIDEMIC = "The epidemic"
_PROTECTION = "Protection by NPIs"
_CORRELATIONS = "Pair correlations (1 is random mixing)"


class _Line(NamedTuple):
    by_day: "pd.Series[float]"
    label: str
    colour: str
    style: str = "-"
    width: float = 1.5


def plot_run(model: EpidemicModel) -> Figure:
    """The epidemic curves, vaccine uptake, protection and pair correlations of a run so far.

    A panel that would show only zero is left out. From four finished seasons on, the lines are
    means over those seasons. For the learning model, the pair approximation is drawn too.

    Example:
        >>> from epichoice.models import OutbreakModel
        >>> from epichoice.visualization import show
        >>> model = OutbreakModel(people=200, rng=1)
        >>> daily = model.run()
        >>> show(plot_run(model), "outbreak.png")
        Saved outbreak.png
    """
    check_kind("plot_run", model, EpidemicModel)
    title = f"{type(model).__name__}: {model.people:,} people, seed {model.seed}"
    panels = _panels(model)
    if isinstance(model, SocialLearningModel):
        try:
            _add_equations(panels, model)
        except ValueError as error:
            title += f"\nNo pair approximation: {error}"
    seasons = model.day // YEAR if isinstance(model.disease, Influenza) else 0
    is_averaged = seasons >= _FEWEST_SEASONS_AVERAGED
    if is_averaged:
        title += f"\nMeans of {seasons} finished seasons. Bands hold the middle 80% of them."

    figure, grid = _grid(_worth_showing(panels))
    figure.suptitle(title, wrap=True)
    for name, axes in grid.items():
        for line in panels[name]:
            values = _average(axes, line, seasons) if is_averaged else line.by_day
            axes.plot(values, line.style, color=line.colour, label=line.label, lw=line.width)
        if is_averaged:
            axes.margins(y=0.25)  # room for the legend above the bands
        axes.set_xlim(0, YEAR if is_averaged else max(model.day, 1))
        _finish(axes, name, "Day of the season" if is_averaged else "Day", name != _CORRELATIONS)
    return figure


def plot_seasons(model: SeasonalFluModel) -> Figure:
    """Incidence, uptake and NPI use in each season that the run has finished."""
    check_kind("plot_seasons", model, EpidemicModel)
    if not hasattr(model, "season_summary"):
        raise TypeError(
            f"plot_seasons draws a SeasonalFluModel, and not this {type(model).__name__}. "
            "Use plot_run(model)."
        )
    seasons = model.season_summary()
    figure = Figure(figsize=(9, 4.5), layout="constrained")
    axes = figure.subplots()
    for name, label in (
        ("incidence", "Incidence"),
        ("uptake", "Vaccine uptake"),
        ("susceptible_npi", "NPIs when susceptible"),
        ("infectious_npi", "NPIs when infectious"),
    ):
        axes.plot(seasons[name], ".-", color=SEASON_COLOURS[name], label=label)
    _finish(axes, f"{model.people:,} people, seed {model.seed}", "Season")
    axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def _panels(model: EpidemicModel) -> dict[str, list[_Line]]:
    """The title and the lines of every panel that a run may have."""
    days = model.datacollector.get_model_vars_dataframe()
    so_far = "this season" if model.disease.has_seasons else "so far"

    def share(name: str, label: str, style: str = "-") -> _Line:
        return _Line(days[name] / model.people, label, COLOURS[name], style)

    epidemic = [share("infectious", "Infectious"), share("ever_infected", f"Infected {so_far}")]
    epidemic += [share(name, name.title()) for name in ("exposed", "dead") if days[name].any()]
    uptake = [share("vaccinated", f"Vaccinated {so_far}"), share("immunised", "Immunised", ":")]
    fall = "Mean fall in a susceptible person's risk"
    protection = [_Line(days.protection, fall, COLOURS["protection"])]
    if "protective" in days:
        protection += [_Line(days.protective / model.people, "Protective, of everyone", SERIES[5])]
    pairs = [str(name) for name in days if str(name).startswith("C_") and (days[name] > 0).any()]
    correlations = [
        _Line(days[name].where(days[name] > 0), name, SERIES[place % len(SERIES)])
        for place, name in enumerate(pairs)
    ]
    return {
        _EPIDEMIC: epidemic,
        "Vaccine uptake": uptake,
        _PROTECTION: protection,
        _CORRELATIONS: correlations,
    }


def _add_equations(panels: dict[str, list[_Line]], model: SocialLearningModel) -> None:
    shares = model.pair_approximation().solve(days=max(model.day, 1)) / model.people
    for panel, name, label in (
        (_EPIDEMIC, "infectious", "Pair approximation"),
        (_EPIDEMIC, "ever_infected", "_left out of the legend"),
        (_PROTECTION, "protective", "Pair approximation"),
    ):
        panels[panel].append(_Line(shares[name], label, "black", "--", 1))


def _worth_showing(panels: dict[str, list[_Line]]) -> list[str]:
    """Those that show more than zero. If nothing has happened, the flat epidemic says so."""
    names = [name for name, lines in panels.items() if any(line.by_day.any() for line in lines)]
    return names if set(names) - {_CORRELATIONS} else [_EPIDEMIC]


def _grid(names: list[str]) -> tuple[Figure, dict[str, Axes]]:
    """Panels in one row, or four in a square."""
    rows = math.ceil(len(names) / 3)
    columns = len(names) // rows
    figure = Figure(figsize=(3 + 4 * columns, 1 + 3 * rows), layout="constrained")
    return figure, dict(zip(names, figure.subplots(rows, columns, squeeze=False).flat, strict=True))


def _average(axes: Axes, line: _Line, seasons: int) -> "pd.Series[float]":
    """Shade the range of the seasons, and return their mean for each day of the season."""
    values = line.by_day.loc[1 : seasons * YEAR]
    by_day = values.groupby((values.index - 1) % YEAR + 1)
    low, high = by_day.quantile(0.1), by_day.quantile(0.9)
    axes.fill_between(low.index, low, high, color=line.colour, alpha=0.15, linewidth=0)
    return by_day.mean()


def _finish(axes: Axes, title: str, across: str, shares: bool = True) -> None:
    axes.set(title=title, xlabel=across)
    axes.spines[["top", "right"]].set_visible(False)
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
    if shares:
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.set_ylim(-0.01 * axes.get_ylim()[1], None)
    else:
        axes.axhline(1, color="grey", linewidth=0.8)
        axes.set_yscale("log", base=2)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    axes.legend(framealpha=0.8, edgecolor="none")
