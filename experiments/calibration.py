"""Calibration as in Andrews & Bauch 2015: sample parameter sets, and keep those that pass."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from ..models import EpidemicModel
from .design.checking import (
    Model,
    checked_range,
    inspect_scenario,
    parameters_of,
    refuse_missing,
    refuse_missing_outcomes,
    refuse_sampled_and_fixed,
    whole_number,
)
from .design.limits import MOST_ROUNDS, MOST_RUNS, MOST_RUNS_IN_ALL, refuse_too_many
from .design.plan import Plan, run_seed
from .design.sampling import METHODS, Range, as_range, draw, narrow
from .design.scenarios import Scenario
from .execution.experiment import Experiment
from .storage.manifest import claim, new_manifest
from .storage.results import Results, side_by_side
from .verbs import replicate

CONFIRMATION = "confirmation"

_SCENARIO = "baseline"
_BEST_SHARE, _FEWEST_BEST = 0.1, 5  # the sets around which the next round is drawn


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """The sets that were tried, and those that passed.

    Attributes:
        samples: A row for each set in each `stage`: its `sample` number, parameters and mean
            outcomes, its `distance` and whether it was `accepted`. The distance is that of the
            outcome furthest from the middle of its range, in half-widths: up to 1 is inside.
        accepted: The rows that passed, nearest first. After screening, only confirmed ones.
        parameters: The names of the sampled parameters.
        accept: The acceptance range of each outcome.
        stages: The results of each round, and of the confirmation.
        seed: The seed that repeats the calibration.
    """

    samples: pd.DataFrame
    accepted: pd.DataFrame
    parameters: list[str]
    accept: Mapping[str, tuple[float, float]]
    stages: Mapping[str, Results]
    seed: int

    @property
    def parameter_sets(self) -> list[dict[Any, Any]]:
        """The accepted sets, nearest first, as keywords for a model or for `parameter_sets=`."""
        return self.accepted[self.parameters].to_dict("records")

    def __repr__(self) -> str:
        tried = self.samples["sample"].nunique()
        return f"<Calibration: {len(self.accepted)} of {tried} sets accepted, seed {self.seed}>"


def calibrate(
    model: Model,
    ranges: Mapping[str, Sequence[float]],
    accept: Mapping[str, Sequence[float]],
    *,
    samples: int = 200,
    method: str = "triangular",
    runs: int = 1,
    rounds: int = 1,
    fixed: Mapping[str, Any] | None = None,
    screen: Mapping[str, Any] | None = None,
    margin: float = 0.5,
    confirm: int = 50,
    confirm_runs: int | None = None,
    seed: int | None = None,
    out: str | PathLike[str] | None = None,
    **options: Any,
) -> Calibration:
    """Find parameter sets whose outcomes all fall in their acceptance ranges.

    Args:
        model: A model's class, or its name.
        ranges: For each parameter, `(low, mode, high)` or `(low, high)`.
        accept: For each outcome or measure, `(low, high)`.
        samples: Sets in each round.
        method: "triangular" or "latin_hypercube".
        runs: Runs of each set, whose mean is judged.
        rounds: Each round after the first is drawn around the nearest tenth of the one before.
        fixed: The model's other keywords.
        screen: Keywords that make the rounds cheap, such as `{"people": 2500}`. The survivors
            are then run again without them, on new seeds, and only that decides.
        margin: How far outside a range a set may be and survive screening, in half-widths.
        confirm: The most survivors to run again, nearest first.
        confirm_runs: Runs of each survivor. Default: `runs`.
        seed: The seed of the whole analysis. Default: the one in `out`, or else a new one.
        out: A folder in which each stage's runs are saved, and from which they resume.
        **options: Further options of `run_scenarios`, such as `days`, `measures` and `workers`.

    Example:
        >>> ranges, accept = {"r0": (1, 4)}, {"final_size": (0.2, 0.4)}
        >>> fixed = {"people": 200}
        >>> found = calibrate("outbreak", ranges, accept, samples=8, fixed=fixed, seed=1, workers=1)
        >>> print(len(found.samples), found.accepted.final_size.between(0.2, 0.4).all())
        8 True
    """
    refuse_missing("sampling method", [method], METHODS)
    counts = {"samples": samples, "runs": runs, "rounds": rounds, "confirm": confirm}
    confirm_runs = runs if confirm_runs is None else confirm_runs
    for name, count in (counts | {"confirm_runs": confirm_runs}).items():
        whole_number(name, count)
    in_a_round = int(samples) * int(runs)
    confirming = 0 if screen is None else min(int(confirm), samples * rounds) * int(confirm_runs)
    refuse_too_many("rounds", rounds, MOST_ROUNDS)
    refuse_too_many("runs in a round (samples × runs)", in_a_round, MOST_RUNS)
    refuse_too_many("runs to confirm (confirm × confirm_runs)", confirming, MOST_RUNS)
    refuse_too_many("runs in all", rounds * in_a_round + confirming, MOST_RUNS_IN_ALL)
    if not margin >= 0:
        raise ValueError(f"margin must be 0 or more, not {margin!r}.")
    fixed = dict(fixed or {})
    screened = fixed | dict(screen or {})
    targets = {name: _as_target(name, limits) for name, limits in accept.items()}
    if not ranges or not targets:
        raise ValueError("Give a range for at least one parameter, and for at least one outcome.")
    refuse_sampled_and_fixed(ranges, screened)
    measures = options.get("measures")
    experiment = Experiment(model, [Scenario(_SCENARIO)], fixed, seed, out, measures=measures)
    limits = _checked_ranges(experiment.plan, ranges, targets)
    folder, seed = experiment.out, experiment.plan.seed
    stages: dict[str, Results] = {}

    def judge(stage: str, sets: pd.DataFrame, keywords: Any, repeats: int) -> pd.DataFrame:
        stages[stage] = replicate(
            model,
            keywords,
            parameter_sets=sets,
            runs=len(sets) * repeats,
            seed=run_seed(seed, len(stages)),
            out=None if folder is None else folder / stage,
            **{"daily": False, **options},
        )
        return _judged(stage, sets, stages[stage], targets, repeats)

    design = {"ranges": limits, "samples": int(samples), "method": method}
    manifest = new_manifest("calibration", seed, design)
    with nullcontext() if folder is None else claim(folder, manifest):
        tried, current = [], limits
        for number in range(rounds):
            sets = draw(current, samples, method, seed=run_seed(seed, 2**31 + number))
            sets.index += number * samples
            tried.append(judge(f"round-{number + 1}", sets, screened, runs))
            best = max(math.ceil(_BEST_SHARE * samples), _FEWEST_BEST, tried[-1].accepted.sum())
            current = narrow(limits, _nearest_first(tried[-1]).head(best))
        deciding = pd.concat(tried)
        if screen is not None:
            deciding = _nearest_first(deciding[deciding.distance <= 1 + margin]).head(confirm)
            if len(deciding):
                deciding = judge(CONFIRMATION, deciding[list(limits)], fixed, confirm_runs)
                tried.append(deciding)
    return Calibration(
        samples=pd.concat(tried).reset_index(),
        accepted=_nearest_first(deciding[deciding.accepted]).reset_index(),
        parameters=list(limits),
        accept=targets,
        stages=stages,
        seed=seed,
    )


def _as_target(name: str, limits: Sequence[float]) -> tuple[float, float]:
    low, mode, high, _ = as_range(name, limits, whole=False)
    if mode is not None:
        raise ValueError(f"The acceptance range of {name} must be (low, high), not {limits!r}.")
    return low, high


def _checked_ranges(
    plan: Plan, ranges: Mapping[str, Sequence[float]], targets: Mapping[str, Any]
) -> dict[str, Range]:
    """The ranges, once they and the targets are known to suit the model."""

    def examine(model: EpidemicModel) -> dict[str, Range]:
        refuse_missing_outcomes(targets, model.outcomes(), plan.measures)
        declared = parameters_of(model, ranges)
        return {name: checked_range(declared[name], ranges[name]) for name in ranges}

    return inspect_scenario(plan, _SCENARIO, examine)


def _judged(
    stage: str,
    sets: pd.DataFrame,
    results: Results,
    targets: Mapping[str, tuple[float, float]],
    repeats: int,
) -> pd.DataFrame:
    """The sets with their mean outcomes. One with a failed run is never accepted."""
    if results.runs.empty:
        raise ValueError(f"Every run failed. The first said: {results.failures['error'].iloc[0]}")
    refuse_missing("outcome", targets, results.outcomes)
    by_set = results.runs[results.outcomes].astype(float).groupby(results.runs["parameter_set"])
    means = by_set.mean()[by_set.size() == repeats].reindex(range(len(sets)))
    means = means.set_axis(sets.index)
    values = means[list(targets)].to_numpy()
    low, high = np.array(list(targets.values())).T
    judged = side_by_side(sets, means, ("", "_outcome")).rename_axis("sample")
    judged.insert(0, "stage", stage)
    return judged.assign(
        distance=(np.abs(2 * values - low - high) / (high - low)).max(axis=1),
        accepted=((low <= values) & (values <= high)).all(axis=1),
    )


def _nearest_first(judged: pd.DataFrame) -> pd.DataFrame:
    return judged.sort_values("distance", kind="stable")
