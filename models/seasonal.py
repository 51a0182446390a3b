"""Andrews & Bauch 2015: influenza over many seasons, with decisions by expected utility."""

import csv
import math
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ..agents.population import SeasonTally
from ..behaviours import SEUDecider
from .diseases.influenza import YEAR as YEAR
from .diseases.influenza import Influenza
from .epidemic import EpidemicModel
from .recording.daily import further_outcomes
from .settings import Preset

# Each calibrated preset, with the settings that its sets were found under.
_CALIBRATED_WITH: dict[str, dict[str, Any]] = {
    "calibrated": {},
    "calibrated_portland": {"illness_includes_infection_day": True},
    "calibrated_mean": {"vaccine_valence": "mean"},
}


def _read_sets(preset: str) -> list[dict[str, Any]]:
    """The file also has each set's measured outcomes. docs/calibrated-preset.md says how."""
    lines = Path(__file__).with_name(f"seasonal_{preset}.csv").read_text("utf-8").splitlines()
    return [
        {name: float(value) for name, value in row.items() if name in SEUDecider.declared}
        | _CALIBRATED_WITH[preset]
        for row in csv.DictReader(lines)
    ]


class SeasonalFluModel(EpidemicModel):
    """Influenza over 50 seasons, with decisions by expected utility (Andrews & Bauch 2015).

    It takes the keywords of `EpidemicModel`.
    """

    SETTLING_SEASONS = 20

    default_disease = Influenza
    default_behaviours = (SEUDecider,)
    presets: ClassVar = {
        "table_1": Preset("The paper's baseline values"),
        "calibrated": Preset("Fitted to Table 3 on the city network", _read_sets("calibrated")[0]),
        "no_vaccine": Preset("NPIs alone", {"decides_vaccine": False}),
        "no_npis": Preset(
            "The vaccine alone", {"decides_susceptible_npi": False, "decides_infectious_npi": False}
        ),
        "late_vaccine": Preset("The vaccine arrives in season 10", {"first_vaccine_season": 10}),
        "calibrated_portland": Preset(
            "Fitted to Table 3 on the portland network, which you must choose too",
            _read_sets("calibrated_portland")[0],
        ),
        "calibrated_mean": Preset(
            "Fitted to Table 3 on the city network, with mean valences",
            _read_sets("calibrated_mean")[0],
        ),
    }

    @staticmethod
    def calibrated_sets(preset: str = "calibrated") -> list[dict[str, Any]]:
        """The sets that pass the paper's Table 3 at 10,000 people, safest first.

        Args:
            preset: "calibrated", "calibrated_portland" or "calibrated_mean".

        Returns:
            Keywords for the model, for each set. The first is the preset itself, and the list suits
            an experiment's `parameter_sets=`.
        """
        if preset not in _CALIBRATED_WITH:
            names = ", ".join(map(repr, _CALIBRATED_WITH))
            raise ValueError(f"There are no calibrated sets for {preset!r}. Choose from {names}.")
        return _read_sets(preset)

    def _tallies(self) -> pd.DataFrame:
        seasons = list(self.population.past_seasons)
        if self.day == (len(seasons) + 1) * YEAR:
            seasons.append(self.population.season_tally())
        return pd.DataFrame(seasons, columns=SeasonTally._fields, dtype=float)

    def _shares(self, tallies: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "incidence": tallies.cases / self.people,
                "uptake": tallies.vaccinated / self.people,
                "susceptible_npi": tallies.guarded_exposures / tallies.exposures,
                "infectious_npi": tallies.careful_cases / tallies.cases,
            }
        )

    def season_summary(self) -> pd.DataFrame:
        """A row for each finished season, as shares from 0 to 1. A share of nobody is NaN.

        Returns:
            The columns `incidence`, `uptake`, `susceptible_npi` and `infectious_npi`. The third is
            of the days that a truly susceptible person spent beside an infectious neighbour, and
            the fourth is of cases.
        """
        return self._shares(self._tallies()).rename_axis("season")

    def outcomes(self) -> dict[str, float]:
        """Means over the seasons after the first 20, or after the first 40% of a shorter run.

        `susceptible_npi` and `infectious_npi` pool the seasons' counts, so a large season weighs
        more. Their `_by_season` twins are the means of the seasons' own rates, as in the paper.

        Returns:
            The four shares of `season_summary`, the two twins, `peak_day_of_year`, and what waning
            and policies add, as in any model.
        """
        tallies = self._tallies()
        settled = tallies.iloc[min(self.SETTLING_SEASONS, len(tallies) * 2 // 5) :]
        means = self._shares(settled.mean().to_frame().T).iloc[0]
        peak = math.nan
        if len(settled):
            infectious = self.datacollector.model_vars["infectious"]
            by_day = np.reshape(infectious[1 : len(tallies) * YEAR + 1], (-1, YEAR))[settled.index]
            peak = (Influenza.SEASON_STARTS + int(by_day.mean(axis=0).argmax())) % YEAR
        by_season = self._shares(settled)[["susceptible_npi", "infectious_npi"]].mean()
        return (
            {str(name): float(mean) for name, mean in means.items()}
            | {"peak_day_of_year": peak}
            | {f"{name}_by_season": float(mean) for name, mean in by_season.items()}
            | further_outcomes(self)
        )
