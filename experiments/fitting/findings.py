"""What a fit found, as tidy frames."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...models.spreadsheet import to_csv
from ..design.sampling import Range
from ..storage.manifest import write_whole
from .cases import Cases
from .matching import Target
from .quantities import Floats
from .search import Nearest
from .verdicts import NARROWED, spreads

_ESTIMATES = ["scenario", "parameter", "median", "low", "high", "spread", "narrowed"]
_BANDS = {"median": 0.5, "low": 0.025, "high": 0.975, "low_50": 0.25, "high_50": 0.75}


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The settings that come near the data, and what they predict.

    Attributes:
        posterior: A row for each sample, nearest first: the unknowns and `weight`, which adds up
            to 1. It suits `parameter_sets=`. With several scenarios it starts with `scenario`, and
            each one's weights add up to 1. If the model has a parameter named `weight`, the
            weights are in `sample_weight`.
        estimates: A row for each `scenario` and `parameter`: the `median`, the 95% interval from
            `low` to `high`, the `spread` as a share of the prior's, and whether it is `narrowed`.
        predictive: A row for each `scenario`, `quantity` and `day` or `date`: what was `observed`,
            and the `median`, the 95% band (`low`, `high`) and the 50% band of new runs.
        hypotheses: A row for each `scenario`: its `probability` with a 95% interval from `low` to
            `high`, the `matches` that this rests on, and the distance of its `nearest` run.
        cautions: Why the figures may not be trusted. Each is also given as a `FitWarning`.
        notes: How the data were read and matched.
        ranges: The range of each unknown.
        weekly: The quantities that were matched by week.
        failures: A row for each failed run.
        seed: The seed that repeats the fit.
    """

    posterior: pd.DataFrame
    estimates: pd.DataFrame
    predictive: pd.DataFrame
    hypotheses: pd.DataFrame
    cautions: list[str]
    notes: list[str]
    ranges: Mapping[str, Range]
    weekly: list[str]
    failures: pd.DataFrame
    seed: int

    def save(self, folder: str | PathLike[str]) -> list[str]:
        """Write the frames as CSV, and the notes and cautions as text.

        The folder is made if need be, and files of those names are replaced. It returns their
        names.
        """
        frames = {name: getattr(self, name) for name in ("posterior", "estimates", "predictive")}
        frames |= {"hypotheses": self.hypotheses} if len(self.hypotheses) > 1 else {}
        if "date" in self.predictive:
            frames["predictive"] = self.predictive.assign(date=self.predictive["date"].dt.date)
        texts = {f"{name}.csv": to_csv(frame) for name, frame in frames.items()}
        texts["notes.txt"] = "".join(f"{line}\n" for line in [*self.cautions, *self.notes])
        folder = Path(folder).expanduser()
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            write_whole(folder / name, text)
        return list(texts)

    def __repr__(self) -> str:
        return (
            f"<Fit: {len(self.posterior)} samples of {', '.join(self.ranges) or 'no parameters'}, "
            f"{len(self.cautions)} cautions, seed {self.seed}>"
        )


def estimates_of(scenario: str, samples: pd.DataFrame, nearest: Nearest) -> pd.DataFrame:
    """Each unknown's median and 95% interval. They are values that were sampled."""
    rows = []
    for (name, values), spread in zip(samples.items(), spreads(nearest), strict=True):
        quantiles = np.quantile(
            values.to_numpy(), [0.5, 0.025, 0.975], weights=nearest.weights, method="inverted_cdf"
        )
        rows.append((scenario, name, *quantiles, spread, spread <= NARROWED))
    return pd.DataFrame(rows, columns=_ESTIMATES)


def bands_of(
    scenario: str, cases: Cases, targets: Sequence[Target], fresh: Sequence[Sequence[Floats]]
) -> pd.DataFrame:
    """The data beside the quantiles of new runs. A run with no value on a day is left out there."""
    tables = []
    for place, target in enumerate(targets):
        days = target.days + cases.first_day
        when: dict[str, Any] = {"date": days.astype("M8[D]")} if cases.dated else {"day": days}
        runs = pd.DataFrame([run[place] for run in fresh])
        bands = {name: runs.quantile(level).to_numpy() for name, level in _BANDS.items()}
        heading = {"scenario": scenario, "quantity": target.quantity}
        tables.append(pd.DataFrame({**heading, **when, "observed": target.values, **bands}))
    return pd.concat(tables, ignore_index=True)
