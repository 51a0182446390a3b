"""Whether the data could have come from the model at all, checked before any run."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...models import EpidemicModel
from ...models.diseases.influenza import YEAR, Influenza
from ...networks.reading.errors import option
from ..design.checking import refuse_missing
from ..design.records import NEW_DOSES, is_flow
from .cases import Cases, ObservedSeries
from .quantities import DERIVED, HEAD_COUNTS, SHARES, TOTALS

_FEWEST_RISING = 5
_NEGATIVE = "is negative. Correct it, or leave it blank if it is not known."


@dataclass(frozen=True)
class Traits:
    """What the checks need to know of a scenario's model."""

    people: int
    columns: list[str]
    own_columns: list[str]  # the user's reporters, and the policies' costs
    reinfects: bool
    revaccinates: bool
    has_seasons: bool
    first_day_of_year: int | None  # of the model's day 1, if it follows the calendar

    @classmethod
    def of(cls, model: EpidemicModel) -> Self:
        collector, disease = model.datacollector, model.disease
        columns = list(collector.model_vars)
        own = [name for name in columns if name not in collector._daily or name in collector.costs]
        rules, seasons = model.population.rules, disease.has_seasons
        reinfects = seasons or rules.immunity_days < np.inf
        revaccinates = seasons or rules.vaccine_immunity_days < np.inf
        day = disease.day_of_year(1) if isinstance(disease, Influenza) else None
        return cls(model.people, columns, own, reinfects, revaccinates, seasons, day)


def check_data(cases: Cases, models: Sequence[Traits], by: str | None, start: int) -> None:
    """Refuse data that no run could give, and warn of data that seem to be something else."""
    for series in cases.series:
        for model in models:
            known = [*model.columns, NEW_DOSES, *DERIVED]
            refuse_missing("daily column", [series.quantity], known)
        if series.quantity in models[0].own_columns:
            if cases.weekly and by != "day" and not is_flow(series.quantity):
                _warn(
                    f"The data are weekly, and {series.quantity} is matched on one day of each "
                    "week. To have its seven days added up, record it under a name that starts "
                    f"with new_. If one day is right, give {option('by', 'day')} and dates or days."
                )
            if is_flow(series.quantity):
                _refuse(series, cases, series.values < 0, _NEGATIVE)
            continue
        _refuse(series, cases, series.values < 0, _NEGATIVE)
        _warn_of_totals(series, cases, models, start)
        _refuse_impossible(series, cases, models)


def _refuse(series: ObservedSeries, cases: Cases, wrong: NDArray[np.bool_], problem: str) -> None:
    if wrong.any():
        at = int(np.flatnonzero(wrong)[0])
        where = series.places[at] if series.places else cases.name_of(series.days[at])
        value = f"{series.values[at]:,.10g} in {series.column}"
        raise ValueError(f"{where} of the data: {value} {problem}")


def _refuse_impossible(series: ObservedSeries, cases: Cases, models: Sequence[Traits]) -> None:
    quantity, values = series.quantity, series.values
    people = max(model.people for model in models)
    more_people = "Set the model's size, as in people=... (--set people=...), or its network."
    if quantity in SHARES:
        cure = " For numbers of people, observe vaccinated." if quantity == "uptake" else ""
        _refuse(
            series, cases, values > 1, f"is over 1, and {quantity} is a share from 0 to 1.{cure}"
        )
    if quantity not in HEAD_COUNTS and not is_flow(quantity):
        return
    if values.max() <= 1 and (values % 1).any():
        cure = "Observe uptake." if quantity == "vaccinated" else "Multiply it by the population."
        raise ValueError(
            f"{series.column} seems to hold shares, and {quantity} counts people. {cure}"
        )
    too_many = f"is more than the model's {people:,} people. {more_people}"
    _refuse(series, cases, values > people * series.span, too_many)
    repeats = quantity == NEW_DOSES or any(model.reinfects for model in models)
    if is_flow(quantity) and values.sum() > people and not repeats:
        cures = [more_people]
        if quantity == "new_cases":
            cures += [
                "If it counts those who are ill each day, observe infectious, and if it is a "
                "running total, ever_infected. If people can be infected again, set immunity_days."
            ]
        raise ValueError(
            f"{series.column} adds up to {values.sum():,.0f} {quantity.replace('_', ' ')}, which "
            f"is more than the model's {people:,} people. {' '.join(cures)}"
        )


def _warn_of_totals(
    series: ObservedSeries, cases: Cases, models: Sequence[Traits], start: int
) -> None:
    quantity, changes = series.quantity, np.diff(series.values)
    if is_flow(quantity) and len(changes) >= _FEWEST_RISING - 1 and (changes >= 0).all():
        total = next(name for name, flow in TOTALS.items() if flow == quantity)
        cure = f"observe it as {total}"
        if _counts_people_again(quantity, models):
            cure = f"give each day's or week's rise, since {total} counts a person only once"
        if series.values[-1] > max(series.values[0], 1):
            _warn(
                f"{series.column} only ever rises, so it may be a running total, and not "
                f"{quantity.replace('_', ' ')}. If so, {cure}."
            )
    if quantity not in (*TOTALS, "uptake"):
        return
    seasons = np.maximum(series.days - cases.first_day + start - 1, 0) // YEAR
    has_seasons = any(model.has_seasons for model in models)
    is_reset = (np.diff(seasons) > 0) & has_seasons & (quantity != "dead")
    flow = TOTALS.get(quantity, NEW_DOSES)
    if (is_reset & (changes >= 0) & (series.values[:-1] > 0)).any():
        _warn(
            f"The model's {quantity} starts again from 0 with each season, and {series.column} "
            f"does not. Give each day's or week's rise, and observe it as {flow}."
        )
    if falls := np.flatnonzero((changes < 0) & ~is_reset).tolist():
        day = cases.name_of(series.days[falls[0] + 1])
        _warn(
            f"{series.column} falls on {day}, but {quantity} is a "
            f"running total. If it holds each day's own count, observe it as {flow}."
        )


def _counts_people_again(flow: str, models: Sequence[Traits]) -> bool:
    """Whether a flow can count one person more than once."""
    if flow == NEW_DOSES:
        return any(model.revaccinates for model in models)
    return flow == "new_cases" and any(model.reinfects for model in models)


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=6)
