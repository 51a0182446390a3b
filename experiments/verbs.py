"""Running an experiment: replicates, sweeps and comparisons."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

import pandas as pd

from .design.cautions import warn_of_endless, warn_of_identical, warn_of_settings
from .design.checking import (
    Model,
    check,
    refuse_misplaced,
    refuse_missing,
    whole_number,
)
from .design.parameter_sets import with_weights_applied
from .design.plan import Task, run_seed
from .design.records import Measures
from .design.scenarios import Scenario, Scenarios, as_scenarios, grid
from .execution.batch import FailedRunsWarning as FailedRunsWarning
from .execution.batch import warn_of_failures
from .execution.experiment import Experiment, dispatcher_for
from .execution.progress import Report
from .storage.manifest import Manifest
from .storage.results import Results, load_results

USUAL_RUNS = 100
USUAL_DAILY = ("infectious", "ever_infected", "vaccinated")


@dataclass(frozen=True, eq=False)
class Comparison:
    """Differences on paired seeds, and the results that they were taken from.

    Attributes:
        differences: A row for each scenario and outcome, as from `Results.differences`.
        results: Every run of every scenario.
    """

    differences: pd.DataFrame
    results: Results


def run_scenarios(
    model: Model,
    scenarios: Scenarios,
    *,
    fixed: Mapping[str, Any] | None = None,
    runs: int | None = None,
    seed: int | None = None,
    days: int | None = None,
    daily: Iterable[str] | bool = USUAL_DAILY,
    measures: Measures | None = None,
    parameter_sets: Iterable[Mapping[str, Any]] | pd.DataFrame = (),
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    cluster: Any = None,
    time_limit: float | None = None,
    progress: bool | Report = False,
    **misplaced: Any,
) -> Results:
    """Run every scenario on the same seeds. The other experiments take these options too.

    Args:
        model: A model's class, or its name, such as "outbreak".
        scenarios: The model's keywords by scenario name, or a list of `Scenario`.
        fixed: The model's keywords in every scenario.
        runs: Runs of each scenario. Default: 100, or one for each parameter set.
        seed: The seed of the whole experiment. Default: the one in `out`, or else a new one.
        days: The length of a run. Default: until the model ends.
        daily: The daily columns to average. True for all, and False for none.
        measures: Functions of the finished model, by name. A number or text becomes a column of
            `runs`, a dictionary several, and a DataFrame one of the `tables`.
        parameter_sets: Values that differ from run to run: the runs of every scenario take
            these sets in turn. A scenario's own keywords take their place. Sets with a
            `weight`, such as a fit's `posterior`, are taken in proportion to it.
        out: A folder in which runs are saved as they finish, and from which they resume.
        workers: Processes on this machine. Default: one for each core.
        cluster: A Dask client, or a scheduler's address, in place of `workers`.
        time_limit: Seconds after which a run is stopped, and counts as failed. Default: none.
        progress: True for a bar, or a function of the runs done and their total.
        **misplaced: Any other keyword is an error. A model's keywords go in `fixed`.

    Returns:
        The outcomes of every run, the daily means and any failures.

    Example:
        >>> scenarios = {"few": {"initial_infected": 2}, "many": {"initial_infected": 20}}
        >>> run_scenarios("outbreak", scenarios, fixed={"people": 200}, runs=3, seed=1, workers=1)
        <Results: 6 of 6 runs, 0 failed, in 2 scenarios, seed 1>
    """
    refuse_misplaced(misplaced)
    scenarios = as_scenarios(scenarios)
    experiment = Experiment(
        model,
        scenarios,
        fixed,
        seed,
        out,
        days=days,
        daily=daily,
        measures=measures,
        parameter_sets=parameter_sets,
    )
    if runs is None:
        runs = len(experiment.plan.parameter_sets) or USUAL_RUNS
    experiment.plan = plan = with_weights_applied(experiment.plan)
    counts = {s.name: whole_number("runs", runs if s.runs is None else s.runs) for s in scenarios}
    dispatcher = dispatcher_for(counts, workers, cluster, time_limit)
    seeds = [run_seed(plan.seed, run) for run in range(max(counts.values()))]
    design = check(plan, scenarios)
    warn_of_settings(plan, design)

    with experiment.opened(
        "experiment", design, dispatcher, progress, runs=counts, seeds=seeds
    ) as batch:
        batch.do(plan, [task for task in _tasks(experiment.manifest) if task not in batch.finished])
        results = load_results(batch.folder)
    warn_of_failures(results.failures, len(results.runs), "the means. See results.failures")
    warn_of_endless(results.runs, days)
    warn_of_identical(results.runs, results.outcomes)
    return results


def replicate(model: Model, fixed: Mapping[str, Any] | None = None, **options: Any) -> Results:
    """Run one setting of a model many times, as a scenario named "baseline".

    `model` is a class or a name, such as "outbreak", and `fixed` has its keywords. The options are
    those of `run_scenarios`, such as `runs`, `seed` and `out`.

    Example:
        >>> results = replicate("outbreak", {"people": 200}, runs=3, seed=1, workers=1)
        >>> len(results.runs), "final_size" in results.outcomes
        (3, True)
    """
    return run_scenarios(model, [Scenario("baseline")], fixed=fixed, **options)


def sweep(model: Model, vary: Mapping[str, Any], **options: Any) -> Results:
    """Run every combination of the values in `vary`, on the same seeds.

    Args:
        model: A model's class, or its name, such as "outbreak".
        vary: For each keyword, a list of values or a dictionary of them by label. Any keyword of
            the model can vary: a parameter, `behaviours`, `network`, `scheduler` or `preset`.
        **options: The options of `run_scenarios`, such as `runs`, `seed` and `out`.

    Returns:
        The results, with a scenario for each combination and a column for each varied keyword.

    Example:
        >>> vary = {"initial_infected": [2, 20]}
        >>> results = sweep("outbreak", vary, fixed={"people": 200}, runs=2, seed=1, workers=1)
        >>> results.runs.initial_infected.tolist()
        [2, 2, 20, 20]
    """
    return run_scenarios(model, grid(vary), **options)


def compare(
    model: Model, scenarios: Scenarios, *, baseline: str | None = None, **options: Any
) -> Comparison:
    """Find how each scenario differs from a baseline, on paired seeds, with 95% intervals.

    Args:
        model: A model's class, or its name, such as "outbreak".
        scenarios: Two or more, as the model's keywords by name or as a list of `Scenario`.
        baseline: The name of the scenario that is subtracted. Default: the first.
        **options: The options of `run_scenarios`, such as `runs`, `seed` and `out`.

    Example:
        >>> scenarios = {"usual": {}, "no care": {"behaviours": []}}
        >>> fixed = {"people": 200, "r0": 3}
        >>> found = compare("outbreak", scenarios, fixed=fixed, runs=30, seed=1, workers=1)
        >>> print(found.differences.set_index("outcome").low["final_size"] > 0)
        True
    """
    scenarios = as_scenarios(scenarios)
    if len(scenarios) < 2:
        raise ValueError("A comparison needs at least two scenarios.")
    baseline = scenarios[0].name if baseline is None else baseline  # a folder keeps its own order
    refuse_missing("scenario", [baseline], [each.name for each in scenarios])
    results = run_scenarios(model, scenarios, **options)
    return Comparison(results.differences(baseline), results)


def _tasks(manifest: Manifest) -> list[Task]:
    """Network by network, so that each is built once, then with the scenarios side by side."""
    scenarios = manifest["design"]["scenarios"]
    tasks = [Task(name, run) for name, runs in manifest["runs"].items() for run in range(runs)]
    return sorted(tasks, key=lambda t: (scenarios[t.scenario]["network"]["fingerprint"], t.run))
