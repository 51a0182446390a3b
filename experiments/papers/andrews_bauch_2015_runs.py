"""Andrews & Bauch 2015: the experiments, and their results run by run, in per cent."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...models import Influenza, SeasonalFluModel
from ...models.seasonal import YEAR
from ..calibration import calibrate
from ..design.scenarios import Scenario
from ..storage.results import Results
from .study import Study

_TABLE_1 = {name: each.default for name, each in SeasonalFluModel.declared_parameters().items()}
TABLE_2 = {
    "vaccine_threshold": (0.01, 0.1, 0.2),
    "npi_threshold": (0.01, 0.1, 0.2),
    "preference_retention": (0.8, 0.9, 0.99),
    "recency_weight": (0.3, 0.5, 0.7),
    "seasonal_risk_scale": (0.1, 0.25, 0.4),
    "daily_risk_scale": (0.036, 0.05, 0.054),
    "npi_utility": (-12e-6, -6e-6, 0),
    "saving_utility": (0, 6.5e-4, 13e-4),
    "harming_utility": (-18e-4, -9e-4, 0),
}
TABLE_3 = {"uptake": (0.3, 0.4), "susceptible_npi": (0.5, 0.75), "infectious_npi": (0.7, 0.9)}
NPI_RATES = ("susceptible_npi", "infectious_npi")
PAPER_SETS, PAPER_SAMPLES = 100, 2250

OUTCOMES = {
    "uptake": "vaccine uptake",
    "incidence": "incidence",
    "susceptible_npi": "susceptible NPI practice",
    "infectious_npi": "infectious NPI practice",
}

# What is available, by the name of the model's preset.
BOTH, NO_NPIS, NO_VACCINE = "both", "no_npis", "no_vaccine"


class Measure(NamedTuple):
    """The rise in an outcome when one intervention is taken away."""

    symbol: str
    arm: str
    outcome: str


DELTA_V = Measure("ΔV", NO_NPIS, "uptake")
DELTA_N_S = Measure("ΔN_S", NO_VACCINE, "susceptible_npi")
DELTA_N_I = Measure("ΔN_I", NO_VACCINE, "infectious_npi")
DELTA_I_NPIS = Measure("ΔI without NPIs", NO_NPIS, "incidence")
DELTA_I_VACCINE = Measure("ΔI without the vaccine", NO_VACCINE, "incidence")


class Sweep(NamedTuple):
    """The values of one parameter. Those of a utility are multiples of each set's own.

    Attributes:
        unused_in: The arm that this parameter cannot affect, which is run only at the baseline.
    """

    symbol: str
    parameter: str
    values: tuple[float, ...]
    baseline: float = 1
    unused_in: str | None = None

    @property
    def in_multiples(self) -> bool:
        """Whether the values multiply the baseline, and do not replace it."""
        return self.parameter.endswith("_utility")

    def scenario(self, value: float, arm: str = BOTH) -> Scenario:
        """The scenario that stands for one point. Points that are the same run share one."""
        if value == self.baseline or arm == self.unused_in:
            return _scenario("baseline", arm)
        setting: dict[str, Any] = {self.parameter: value}
        if self.in_multiples:
            return _scenario(f"{self.parameter}×{value}", arm, multiples=setting)
        return _scenario(f"{self.parameter}={value}", arm, **setting)


HALF, DOUBLE = 0.5, 2
SAVING = Sweep("E_S", "saving_utility", (HALF, 1, DOUBLE))
HARMING = Sweep("E_H", "harming_utility", (HALF, 1, DOUBLE))
NPI_COST = Sweep("E_D", "npi_utility", (HALF, 1, DOUBLE), unused_in=NO_NPIS)
VACCINE_COST = Sweep("E_V", "vaccine_utility", (0.1, HALF, 1, DOUBLE), unused_in=NO_VACCINE)
INFECTION = Sweep("E_I", "infection_utility", (HALF, 1, DOUBLE))
NPI_EFFICACY = Sweep("ε_NPI", "npi_efficacy", (0.1, 0.4, 0.7, 0.95), 0.4, NO_NPIS)
VACCINE_EFFICACY = Sweep("ε_V", "vaccine_efficacy", (0.1, 0.4, 0.7, 0.95), 0.7, NO_VACCINE)
UTILITIES = (SAVING, HARMING, NPI_COST, VACCINE_COST, INFECTION)
SWEEPS = (*UTILITIES, NPI_EFFICACY, VACCINE_EFFICACY)


class ScaledFluModel(SeasonalFluModel):
    """The seasonal model, with some parameters at `multiples` of what they would have been."""

    def __init__(self, *, multiples: Mapping[str, float] | None = None, **keywords: Any) -> None:
        for name, multiple in (multiples or {}).items():
            keywords[name] = multiple * keywords.get(name, _TABLE_1[name])
        super().__init__(**keywords)


def average_season(model: SeasonalFluModel) -> pd.DataFrame:
    """Each day's `doses` and `cases` as shares of the people, over the seasons of `outcomes()`."""
    seasons = model.day // YEAR
    dropped = min(model.SETTLING_SEASONS, seasons * 2 // 5)
    days = {"day_of_year": (Influenza.SEASON_STARTS + np.arange(YEAR)) % YEAR}
    for name, column in (("doses", "vaccinated"), ("cases", "ever_infected")):
        so_far = np.reshape(model.datacollector.model_vars[column][1:], (seasons, YEAR))
        days[name] = np.diff(so_far[dropped:], prepend=0).mean(axis=0) / model.people
    return pd.DataFrame(days).rename_axis("day_of_season")


@dataclass(frozen=True)
class Findings:
    """The experiments' results. A run has the same seed and parameter set in every scenario.

    Attributes:
        baseline: The calibrated sets and Table 1, at the paper's size.
        introduction: The runs of Fig 3, in which the vaccine comes in season `arrival`.
        sweeps: The runs of Figs 4-9, whose fixed keywords are in `sweep_size`.
        accepted: For each set newly drawn from Table 2, whether it passed Table 3.
        sets: The number of calibrated sets, which the runs take in turn.
        window: The number of seasons that stands for "a few".
    """

    baseline: Results
    introduction: Results
    sweeps: Results
    accepted: "pd.Series[bool]"
    arrival: int
    window: int
    sweep_size: Mapping[str, Any]
    sets: int
    on_stand_in: bool

    @cached_property
    def _points(self) -> dict[Any, pd.DataFrame]:
        return _by_scenario(self.sweeps)

    def full_size(self, setting: str, arm: str = BOTH) -> pd.DataFrame:
        """A row a run of "baseline" or "Table 1", with outcomes in the model's own units."""
        return _by_scenario(self.baseline)[_scenario(setting, arm).name]

    def rise(self, setting: str, measure: Measure) -> "pd.Series[float]":
        """A measure of interference in each of those runs."""
        rises = self.full_size(setting, measure.arm) - self.full_size(setting)
        return 100 * rises[measure.outcome]

    def by_day(self, setting: str, column: str) -> pd.DataFrame:
        """`average_season`, with a row a run and a column for each day of the season."""
        rows = self.baseline.tables["season"]
        rows = rows[rows["scenario"] == _scenario(setting, BOTH).name]
        return 100 * rows.pivot(index="run", columns="day_of_season", values=column)

    def by_season(self, outcome: str) -> pd.DataFrame:
        """Fig 3's runs, with a row a run and a column a season."""
        rows = self.introduction.tables["seasons"]
        return 100 * rows.pivot(index="run", columns="season", values=outcome).astype(float)

    def at(self, sweep: Sweep, value: float, what: str | Measure) -> "pd.Series[float]":
        """An outcome, or a measure of interference, in each run at one point of a sweep."""
        both = self._points[sweep.scenario(value).name]
        if isinstance(what, str):
            return 100 * both[what]
        alone = self._points[sweep.scenario(value, what.arm).name]
        return 100 * (alone[what.outcome] - both[what.outcome])


def run_experiments(study: Study) -> Findings:
    """Run all that the figures and claims need."""
    study, setting = study.on_their_network()
    paper_size = setting | study.size({"seasons": 50}, {"people": 300, "seasons": 3})
    fewer = {} if study.on_portland else {"people": 4000}  # a sample has one size
    short = setting | study.size(fewer | {"seasons": 16}, {"people": 300, "seasons": 2})
    sweep_size = paper_size if study.full else short
    sets = SeasonalFluModel.calibrated_sets(
        "calibrated_portland" if study.on_portland else "calibrated"
    )
    arrival, window, length = study.size((10, 6, 50 if study.full else 30), (2, 1, 5))
    suffix = "-full" if study.full else ""
    shared: dict[str, Any] = {
        "parameter_sets": sets,
        "runs": study.count(8, PAPER_SETS),
        "daily": False,
    }

    table_1 = {name: _TABLE_1[name] for name in TABLE_2}
    settings = [
        _scenario(name, arm, **keywords)
        for name, keywords in (("baseline", {}), ("Table 1", table_1))
        for arm in (BOTH, NO_NPIS, NO_VACCINE)
    ]
    baseline = study.run(
        "baseline",
        SeasonalFluModel,
        settings,
        fixed=paper_size,
        measures={"season": average_season},
        **shared,
    )
    introduction = study.run(
        f"introduction{suffix}",
        SeasonalFluModel,
        {"late vaccine": {"first_vaccine_season": arrival}},
        fixed=paper_size | {"seasons": length},
        measures={"seasons": SeasonalFluModel.season_summary},
        **shared,
    )
    points = (
        sweep.scenario(value, arm)
        for sweep in SWEEPS
        for value in sweep.values
        for arm in (BOTH, NO_NPIS, NO_VACCINE)
    )
    distinct = {point.name: point for point in points}.values()
    sweeps = study.run(f"sweeps{suffix}", ScaledFluModel, distinct, fixed=sweep_size, **shared)
    samples = study.grid(PAPER_SAMPLES if study.full else 100, study.size(20, 2))
    sampled = calibrate(
        SeasonalFluModel,
        TABLE_2,
        {_by_season(outcome): limits for outcome, limits in TABLE_3.items()},
        samples=samples,
        fixed=sweep_size,
        **study.begin(f"acceptance{suffix}"),
    )
    accepted = sampled.samples["accepted"]
    sizes = arrival, window, sweep_size, len(sets)
    return Findings(baseline, introduction, sweeps, accepted, *sizes, not study.on_portland)


def _scenario(setting: str, arm: str, **keywords: Any) -> Scenario:
    preset = {} if arm == BOTH else {"preset": arm}
    return Scenario(f"{setting}: {arm}", keywords | preset)


def _by_season(outcome: str) -> str:
    return f"{outcome}_by_season" if outcome in NPI_RATES else outcome


def _by_scenario(results: Results) -> dict[Any, pd.DataFrame]:
    """NPI practice is by season, as in the paper. The pooled rates end in `_pooled`."""
    names = {rate: f"{rate}_pooled" for rate in NPI_RATES}
    names |= {_by_season(rate): rate for rate in NPI_RATES}
    runs = results.runs.set_index("run")
    outcomes = runs[results.outcomes].astype(float).rename(columns=names)
    return dict(iter(outcomes.groupby(runs["scenario"].to_numpy())))
