"""Which curves a run has, and their numbers."""

from collections.abc import Sequence
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....agents import Health
from ....models import EpidemicModel, SeasonalFluModel, SocialLearningModel
from ...first_scene import FirstScene
from ...palette import COLOURS, SEASON_COLOURS, SERIES
from ..state.film import Film
from ..state.messages import in_words

EQUATION_DAYS = 365
_COUNTS = {*(state.name.lower() for state in Health), "ever_infected", "vaccinated", "protective"}
_COSTS = {"people_isolating": "Isolating", "people_waiting": "Waiting", "doses_given": "Doses"}
_SEASONS = {
    "incidence": "Cases",
    "uptake": "Vaccinated",
    "susceptible_npi": "NPIs at risk",
    "infectious_npi": "NPIs when ill",
}


def columns_of(film: Film) -> list[str]:
    """The daily columns that hold numbers, and those of the colouring's chart."""
    lines = film.colouring.chart()[2] if film.colouring else []
    return [*_numeric(film.model), *(column for column, *_ in lines)]


def _numeric(model: EpidemicModel) -> list[str]:
    days = model.datacollector.model_vars
    return [name for name, values in days.items() if isinstance(values[0], Real)]


def rows_of(film: Film, columns: list[str], first: int, last: int) -> NDArray[np.float64]:
    """The numbers of those days from `first` to `last` that are on record, one row a day."""
    days, frames = film.model.datacollector.model_vars, film.frames[first : last + 1]

    def column(name: str) -> list[Any]:
        if name not in days:
            return [frame.shades.points.get(name, 0) for frame in frames if frame.shades]
        values = days[name][first : first + len(frames)]
        return [value if isinstance(value, Real) else np.nan for value in values]

    return np.array(list(map(column, columns)), dtype=float).T


def charts_of(films: Sequence[Film]) -> list[dict[str, Any]]:
    """Each chart's title, its scale, and the column, label and colour of its lines."""
    models = [film.model for film in films]
    columns = list(dict.fromkeys(name for model in models for name in _numeric(model)))
    pairs = [name for name in columns if name.startswith("C_")]
    costs = [name for name in _COSTS if name in columns]
    drawn = {*_COUNTS, "protection", *pairs, *costs}
    if not any(map(_needs_new_cases, models)):
        drawn.add("new_cases")
    own = [name for name in columns if name not in drawn]
    so_far = "this season" if models[0].disease.has_seasons else "so far"

    def states(**labels: str) -> list[tuple[str, str, str]]:
        return [(name, label, COLOURS[name]) for name, label in labels.items() if name in columns]

    def numbered(names: list[str]) -> list[tuple[str, str, str]]:
        return [
            (name, _COSTS.get(name, name), SERIES[i % (len(SERIES) - 1)])
            for i, name in enumerate(names)
        ]

    totals = states(ever_infected="Cases", vaccinated="Vaccinated", dead="Dead")
    care = states(protection="Mean fall in risk")
    if "protective" in columns:
        care.append(("protective", "Protective", SERIES[5]))
    charts = [
        ("Prevalence", "people", states(infectious="Infectious", exposed="Exposed")),
        (f"Cases and uptake {so_far}", "people", totals),
        ("Protection by NPIs", "share", care),
    ]
    if costs:
        charts.append(("Policies", "number", numbered(costs)))
    if type(models[0]) is not FirstScene:
        charts.append(("Pair correlations", "ratio", numbered(pairs)))
    charts += [(in_words(name), "number", numbered([name])) for name in own]
    if isinstance(models[0], SeasonalFluModel):
        lines = [(name, label, SEASON_COLOURS[name]) for name, label in _SEASONS.items()]
        charts.insert(1, ("By season", "seasons", lines))
    if (colouring := films[0].colouring) and colouring.chart()[2]:
        charts.insert(1, colouring.chart())
    return [
        {
            "title": title,
            "scale": scale,
            "lines": [
                {"column": name, "label": label, "colour": colour, "counts": name in _COUNTS}
                for name, label, colour in lines
            ],
        }
        for title, scale, lines in charts
    ]


def _needs_new_cases(model: EpidemicModel) -> bool:
    """Without reinfection, the cases so far show them already. A user's own column is drawn."""
    is_own = not isinstance(model.datacollector.model_reporters.get("new_cases"), partial)
    return is_own or model.population.rules.immunity_days < np.inf


def seasons_of(model: EpidemicModel) -> dict[str, list[float | None]]:
    """The shares of each finished season, for a model that has them."""
    if not isinstance(model, SeasonalFluModel):
        return {}
    summary = model.season_summary()
    return {name: _listed(summary[name]) for name in _SEASONS}


def equations_of(model: EpidemicModel, is_left_alone: bool) -> dict[str, Any]:
    """The pair approximation's columns, or the reason why there is none."""
    if not isinstance(model, SocialLearningModel):
        return {}
    if not is_left_alone:
        return {"note": "No pair approximation, since it cannot follow what you did."}
    try:
        frame = model.pair_approximation().solve(EQUATION_DAYS)
    except ValueError as error:
        return {"note": f"No pair approximation. {error}"}
    drawn = ("infectious", "ever_infected", "protective", "protection")
    return {"columns": {name: _listed(frame[name]) for name in drawn}}


def _listed(values: Any) -> list[float | None]:
    """JSON has no NaN."""
    return [float(value) if np.isfinite(value) else None for value in values]
