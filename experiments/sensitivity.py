"""Which parameters matter: Sobol indices or a Morris screen, by SALib, with chance as a factor."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri

from ..models import EpidemicModel
from ..models.spreadsheet import to_csv
from .chance import UNKNOWN, Share, share_of_chance
from .design.cautions import ComparisonWarning, warn_of_endless
from .design.checking import (
    Model,
    inspect_scenario,
    refuse_misplaced,
    refuse_missing,
    refuse_missing_outcomes,
    whole_number,
)
from .design.limits import MOST_RUNS, refuse_too_many
from .design.plan import Task, run_seed
from .design.records import Measures
from .design.sampling import Range, values_at
from .design.scenarios import Scenario
from .execution.batch import warn_of_failures
from .execution.progress import Report
from .execution.trials import Trial, Trials, as_rows
from .fitting import extra
from .storage.manifest import write_whole
from .storage.results import load_results

CHANCE = "(chance)"  # no parameter can have this name

Floats = NDArray[np.float64]
Numbers = NDArray[np.int64]

_USUAL_SAMPLES = {"sobol": 256, "morris": 20}
_FURTHER_RUNS = {"sobol": 3, "morris": 4}  # in a sample, beside one for each parameter
_FEWEST_SAMPLES = 4
_RESAMPLES = 1000
_COLUMNS = {
    "sobol": ["first", "first_low", "first_high", "total", "total_low", "total_high"],
    "morris": ["mu_star", "mu_star_low", "mu_star_high", "mu", "sigma"],
}
_SCENARIO = "baseline"


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity:
    """How much each parameter, and chance, moves each outcome.

    Attributes:
        indices: A row for each `outcome` and `parameter`, and one for "(chance)". Sobol's method
            gives `first` and `total`, and Morris's `mu_star`, `mu` and `sigma`. A column that ends
            in `_low` or `_high` is an end of a 95% interval. An outcome that never varies has NaN.
        chance: For each outcome, the share of its variance that is left at fixed parameters.
        runs: A row for each finished run, with its `seed`, parameters and outcomes.
        failures: A row for each failed run.
        method: "sobol" or "morris".
        seed: The seed that repeats the analysis.
        chance_interval: For each outcome, the 95% interval of `chance`, from `low` to `high`.
    """

    indices: pd.DataFrame
    chance: "pd.Series[float]"
    runs: pd.DataFrame
    failures: pd.DataFrame
    method: str
    seed: int
    chance_interval: pd.DataFrame = field(default_factory=pd.DataFrame)

    def __repr__(self) -> str:
        return f"<Sensitivity: {self.method}, {len(self.runs)} runs, seed {self.seed}>"


def sensitivity(
    model: Model,
    ranges: Mapping[str, Sequence[float]],
    *,
    method: str = "sobol",
    samples: int | None = None,
    outcomes: Iterable[str] | None = None,
    fixed: Mapping[str, Any] | None = None,
    days: int | None = None,
    measures: Measures | None = None,
    seed: int | None = None,
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    cluster: Any = None,
    time_limit: float | None = None,
    progress: bool | Report = False,
    **misplaced: Any,
) -> Sensitivity:
    """Find which parameters move each outcome, and how much of its variance is chance.

    The seed of a run is varied as one more factor. So runs that differ in one parameter share
    their seed, and a parameter that does nothing has an index of exactly 0.

    Args:
        model: A model's class, or its name.
        ranges: For each parameter, a uniform `(low, high)` or a triangular `(low, mode, high)`.
        method: "sobol" for shares of the variance, or "morris" for a quick screen.
        samples: For d parameters, Sobol's method takes d + 3 runs a sample (default: 256 samples,
            and a power of two is best), and Morris's d + 4 (default: 20).
        outcomes: The outcomes and measures to analyse. Default: all that are numbers.
        fixed: The model's other keywords.
        days: The length of a run. Default: until the model ends.
        measures: Functions of the finished model, by name, as for `run_scenarios`.
        seed: The seed of the whole analysis. Default: the one in `out`, or else a new one.
        out: A folder in which runs are saved, and from which they resume. `indices.csv` is written
            there too.
        workers: Processes on this machine. Default: one for each core.
        cluster: A Dask client, or a scheduler's address, in place of `workers`.
        time_limit: Seconds after which a run is stopped, and counts as failed. Default: none.
        progress: True for a bar, or a function of the runs done and their total.
        **misplaced: Any other keyword is an error. A model's keywords go in `fixed`.

    Returns:
        The indices of each parameter and of chance, and the runs behind them.

    Example:
        >>> ranges, fixed = {"r0": (1, 4)}, {"people": 200}
        >>> quick = {"method": "morris", "samples": 4, "seed": 1, "workers": 1}
        >>> found = sensitivity("outbreak", ranges, fixed=fixed, **quick)
        >>> list(found.indices.parameter.unique())
        ['r0', '(chance)']
    """
    if "runs" in misplaced:
        raise TypeError("The method sets the number of runs. Give samples=... for more or fewer.")
    refuse_misplaced(misplaced)
    refuse_missing("method", [method], list(_USUAL_SAMPLES))
    extra.require("SALib", "A sensitivity analysis")
    samples = _USUAL_SAMPLES[method] if samples is None else samples
    samples = whole_number("samples", samples, _FEWEST_SAMPLES)
    if not ranges:
        raise ValueError('Give a range for a parameter, as in {"threshold": (0.1, 0.5)}.')
    refuse_too_many("runs", samples * (len(ranges) + _FURTHER_RUNS[method]), MOST_RUNS)
    trials = Trials(
        model, [Scenario(_SCENARIO)], fixed, ranges, seed, out, days=days, measures=measures
    )
    wanted = [outcomes] if isinstance(outcomes, str) else list(dict.fromkeys(outcomes or ()))
    _check(trials, wanted)

    seed, checked = trials.plan.seed, trials.ranges[_SCENARIO]
    points, numbers = _design(method, [*checked, CHANCE], samples, seed)
    if method == "morris":
        _warn_of_unmoved(checked, points)
    planned = _trials(checked, points, numbers, seed)
    design = {"method": method, "samples": samples}
    where = workers, cluster, time_limit, progress
    with trials.running("sensitivity", design, len(planned), *where) as folder:
        trials.run(planned)
        results = load_results(folder)
    if results.runs.empty:
        raise ValueError(f"Every run failed. The first said: {results.failures['error'].iloc[0]}")
    refuse_missing("numeric outcome", wanted, results.outcomes)
    warn_of_failures(results.failures, len(results.runs), "the indices, with their samples")
    warn_of_endless(results.runs, days)

    values = results.runs.set_index("run")[wanted or results.outcomes].astype(float)
    values = values.reindex(range(len(planned)))
    by_sample = {str(name): column.to_numpy()[numbers] for name, column in values.items()}
    indices, shares = _analyse(method, checked, points, by_sample, seed)
    if trials.out is not None:
        write_whole(trials.out / "indices.csv", to_csv(indices))
    runs = results.runs.drop(columns="scenario")
    chance, interval = shares["chance"], shares[["low", "high"]]
    return Sensitivity(indices, chance, runs, results.failures, method, seed, interval)


def _check(trials: Trials, outcomes: list[str]) -> None:
    """Build the model at both ends of the ranges, before any run."""

    def examine(model: EpidemicModel) -> tuple[list[str], str, float, float | None]:
        name = model.disease.transmission_parameter
        known = list(model.outcomes()) if outcomes else []
        return known, name, getattr(model.disease, name), model.r0

    low, high = (inspect_scenario(trials.at(end), _SCENARIO, examine) for end in (0, 1))
    (known, name, lowest, r0), (more, _, highest, other_r0) = low, high
    refuse_missing_outcomes(outcomes, [*known, *more], trials.plan.measures)
    if r0 is not None and r0 == other_r0 and not math.isclose(lowest, highest, rel_tol=0.01):
        warnings.warn(
            f"r0={r0:g} is fitted again in each run, which undoes what the sampled parameters do "
            f"to the spread: {name} goes from {lowest:.4g} to {highest:.4g}. To see their whole "
            f"effect, set {name} in place of r0.",
            ComparisonWarning,
            stacklevel=3,
        )


def _problem(factors: list[str]) -> dict[str, Any]:
    return {"num_vars": len(factors), "names": factors, "bounds": [[0, 1]] * len(factors)}


def _sample(method: str, factors: list[str], samples: int, seed: int) -> Floats:
    """SALib's design, as quantiles by sample, run and factor."""
    options = {"calc_second_order": False} if method == "sobol" else {}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # of other than a power of two
        sample = extra.load(f"SALib.sample.{method}").sample
        points = sample(_problem(factors), samples, seed=run_seed(seed, 2**31), **options)
    return np.clip(np.reshape(points, (samples, -1, len(factors))), 0, 1)


def _design(method: str, factors: list[str], samples: int, seed: int) -> tuple[Floats, Numbers]:
    """Each run's quantiles, by sample, run and factor, and each run's number.

    The last factor is not a quantile. It says which of the analysis's seeds the run takes.
    """
    points = _sample(method, factors, samples, seed)
    is_redrawn = points[:, :, -1] != points[:, :1, -1]
    points[:, :, -1] = 2 * np.arange(samples)[:, None] + is_redrawn
    numbers = np.arange(is_redrawn.size).reshape(samples, -1)
    if method == "sobol":
        return points, numbers
    # Morris's four levels favour the ends of a range, so they cannot give the variance over it.
    # Each sample ends with a pair of runs at a random setting. These are numbered after all others.
    pairs = np.arange(2 * samples).reshape(samples, 2)
    settings = np.random.default_rng(run_seed(seed, 2**31 + 2)).random((samples, 1, len(factors)))
    settings = settings.repeat(2, axis=1)
    settings[:, :, -1] = 2 * samples + pairs
    return np.hstack([points, settings]), np.hstack([numbers, numbers.size + pairs])


def _trials(
    ranges: Mapping[str, Range], points: Floats, numbers: Numbers, seed: int
) -> dict[Task, Trial]:
    """The design's runs, in the order of their numbers."""
    in_order = points.reshape(numbers.size, -1)[np.argsort(numbers, axis=None)]
    rows, streams = as_rows(values_at(ranges, in_order[:, :-1])), in_order[:, -1]
    return {
        Task(_SCENARIO, run): Trial(values, run_seed(seed, int(stream)))
        for run, (values, stream) in enumerate(zip(rows, streams, strict=True))
    }


def _analyse(
    method: str,
    ranges: Mapping[str, Range],
    points: Floats,
    outcomes: Mapping[str, Floats],
    seed: int,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The indices and chance's shares, from the samples in which every run has a value."""
    factors, seed = [*ranges, CHANCE], run_seed(seed, 2**31 + 1)
    tables, shares, gaps = [], {}, []
    for name, values in outcomes.items():
        is_whole = np.isfinite(values).all(axis=1)
        if not is_whole.all():
            gaps.append(f"{name} ({is_whole.sum()} of {len(values)})")
        used = values[is_whole]
        if len(used) < _FEWEST_SAMPLES or np.ptp(used) == 0:
            found, shares[name] = np.full((len(_COLUMNS[method]), len(factors)), np.nan), UNKNOWN
        elif method == "sobol":
            found, shares[name] = _sobol(factors, used, seed)
        else:
            found = _morris(_steps(ranges, points[is_whole, :-2]), used[:, :-2], seed)
            shares[name] = share_of_chance(used[:, -2:])
        columns = dict(zip(_COLUMNS[method], found, strict=True))
        tables.append(pd.DataFrame({"outcome": name, "parameter": factors, **columns}))
    if gaps:
        warnings.warn(
            f"Some runs gave no value, so only part of the samples count for {', '.join(gaps)}. "
            "The indices say nothing of the settings that gave none. Narrow the ranges.",
            stacklevel=3,
        )
    return pd.concat(tables, ignore_index=True), pd.DataFrame(shares.values(), index=list(shares))


def _sobol(factors: list[str], values: Floats, seed: int) -> tuple[Floats, Share]:
    if np.ptp(values[:, [0, -1]]) == 0:  # the runs from which the variance is taken
        return np.full((len(_COLUMNS["sobol"]), len(factors)), np.nan), UNKNOWN
    found = extra.load("SALib.analyze.sobol").analyze(
        _problem(factors), values.ravel(), False, num_resamples=_RESAMPLES, seed=seed
    )
    first, total = (_with_interval(found[name], found[f"{name}_conf"]) for name in ("S1", "ST"))
    shares = np.clip([*first, *total], 0, 1)
    return shares, Share(*shares[-3:, -1])


def _steps(ranges: Mapping[str, Range], points: Floats) -> Floats:
    """How far each factor moves from one run to the next, as a share of its range.

    It is taken from the values that were run, since a whole number or a triangular range does not
    move as far as its quantile does. A new seed is one whole step.
    """
    values = values_at(ranges, points[:, :, :-1].reshape(-1, len(ranges))).to_numpy(float)
    places = values / [each.high - each.low for each in ranges.values()]
    return np.diff(np.dstack([places.reshape(*points.shape[:2], -1), points[:, :, -1]]), axis=1)


def _morris(steps: Floats, values: Floats, seed: int) -> Floats:
    """Morris's columns. An elementary effect is a change, divided by the step that made it."""
    changes, rng = np.diff(values), np.random.default_rng(seed)
    found = np.full((len(_COLUMNS["morris"]), steps.shape[2]), np.nan)
    for factor, step in enumerate(np.moveaxis(steps, 2, 0)):
        has_moved = step != 0  # two quantiles of a triangular range can give one whole number
        effects = changes[has_moved] / step[has_moved]
        if len(effects) < 2:
            continue
        sizes = np.abs(effects)
        resampled = rng.choice(sizes, (_RESAMPLES, len(sizes))).mean(axis=1)
        size, low, high = _with_interval(sizes.mean(), ndtri(0.975) * resampled.std(ddof=1))
        found[:, factor] = size, max(low, 0), high, effects.mean(), effects.std(ddof=1)
    return found


def _warn_of_unmoved(ranges: Mapping[str, Range], points: Floats) -> None:
    moves = np.count_nonzero(_steps(ranges, points[:, :-2]), axis=(0, 1))
    if names := [name for name, count in zip(ranges, moves, strict=False) if count < 2]:
        warnings.warn(
            f"Too few samples changed {', '.join(names)} to show an effect. Give more samples, or "
            "a range with no mode.",
            stacklevel=3,
        )


def _with_interval(estimate: Floats, half_width: Floats) -> list[Floats]:
    return [estimate, estimate - half_width, estimate + half_width]
