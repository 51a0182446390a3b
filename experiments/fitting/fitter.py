"""`fit`: from the data and the ranges to a posterior for each scenario."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..design.checking import Model, inspect_scenario, refuse_misplaced, whole_number
from ..design.identity import digest
from ..design.parameter_sets import OTHER_WEIGHT, START, WEIGHT, resample
from ..design.plan import Task, run_seed
from ..design.sampling import Range, values_at
from ..design.scenarios import Scenario, Scenarios, as_scenarios
from ..execution.batch import warn_of_failures
from ..execution.progress import Report
from ..execution.trials import Trial, Trials, as_rows
from . import extra, verdicts
from .cases import READING_OPTIONS, Cases, Observe, read_cases
from .findings import Fit, bands_of, estimates_of
from .hypotheses import CAVEAT, weigh
from .matching import Matcher, Target
from .observation import Unknown, as_shares, as_start, ends_of
from .quantities import Floats, source_of
from .search import Nearest, TooFewRunsError, plan_rounds, search
from .suitability import Traits, check_data
from .tables import Data

_FEWEST_SAMPLES = 20
_USUAL_RUNS_A_SAMPLE, _FEWEST_RUNS_A_SAMPLE = 10, 4


def fit(
    model: Model,
    data: Data,
    observe: Observe,
    ranges: Mapping[str, Sequence[float]] | None = None,
    *,
    scenarios: Scenarios | None = None,
    fixed: Mapping[str, Any] | None = None,
    by: str | None = None,
    reported: Unknown | Mapping[str, Unknown] | None = None,
    start: Unknown | None = None,
    samples: int = 100,
    runs: int | None = None,
    seed: int | None = None,
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    cluster: Any = None,
    time_limit: float | None = None,
    progress: bool | Report = False,
    **reading: Any,
) -> Fit:
    """Find the settings whose runs come near an outbreak's records, by ABC-SMC.

    Args:
        model: A model's class, or its name.
        data: A file or a DataFrame: counts by date, day or week, or a line list.
        observe: The data's column for each daily column or reporter, as in
            `{"new_cases": "cases"}`. For a line list, give its column of dates.
        ranges: Each parameter's prior: a uniform `(low, high)` or a triangular `(low, mode, high)`.
        scenarios: Rival hypotheses, as the model's keywords by name. Each is fitted with those of
            the `ranges` that it has a parameter for, and does not set itself.
        fixed: The model's keywords in every scenario.
        by: "day" or "week". Default: as the data are.
        reported: The share of cases that is reported, or its range if it is to be fitted. A
            dictionary gives one for each observed quantity that it names. Default: all.
        start: The model's day on which the data begin, or its range. Default: the first day's
            number, or 0 for dates. The seasonal model matches dates to its calendar.
        samples: The samples in each scenario's posterior, and the new runs for its bands.
        runs: Runs in each scenario's search. More give a closer match and a narrower posterior.
            Default: 10 × `samples` × (1 + the number of unknowns).
        seed: The seed of the whole analysis. Default: the one in `out`, or else a new one.
        out: A folder in which runs are saved, and from which they resume. The files of `Fit.save`
            are written there too.
        workers: Processes on this machine. Default: one for each core.
        cluster: A Dask client, or a scheduler's address, in place of `workers`.
        time_limit: Seconds after which a run is stopped, and counts as failed. Default: none.
        progress: True for a bar, or a function of the runs done and their total.
        **reading: How to read the data: `time` names its column of days. `date_order`, `sheet`,
            `member`, `separator`, `decimal`, `encoding` and `header` are as for a network file.

    Returns:
        The posterior, its estimates, the bands of new runs and each scenario's probability.

    Warns:
        FitWarning: No setting comes near the data, or they do not narrow a parameter.

    Example:
        >>> from epichoice.models import OutbreakModel
        >>> fixed = {"people": 200, "behaviours": []}
        >>> data = OutbreakModel(r0=3, rng=1, **fixed).run(days=15).reset_index()
        >>> observe, ranges = {"infectious": "infectious"}, {"r0": (1, 6)}
        >>> quick = {"samples": 20, "runs": 80, "seed": 1, "workers": 1}
        >>> found = fit("outbreak", data, observe, ranges, fixed=fixed, **quick)
        >>> list(found.posterior)
        ['r0', 'weight']
    """
    if "days" in reading:
        raise TypeError("A fit's runs are as long as the data. Leave out days.")
    refuse_misplaced(name for name in reading if name not in READING_OPTIONS)
    extra.require("pyabc", "Fitting")
    samples = whole_number("samples", samples, _FEWEST_SAMPLES)
    cases = read_cases(data, observe, by, **reading)
    scenarios = [Scenario("baseline")] if scenarios is None else as_scenarios(scenarios)
    if any(each.runs is not None for each in scenarios):
        raise ValueError("Every scenario of a fit has the same number of runs. Give it as runs=...")
    trials = Trials(model, scenarios, fixed, {} if ranges is None else ranges, seed, out)
    fitter = _prepare(trials, cases, by, reported, start)
    most = max(len(fitter.unknowns(name)) for name in trials.ranges)
    if not most and len(scenarios) == 1:
        raise ValueError(
            "There is nothing to fit. Give a range, as in "
            '{"transmission_probability": (0.001, 0.03)} (--sample), or several scenarios.'
        )
    runs = _USUAL_RUNS_A_SAMPLE * samples * (1 + most) if runs is None else runs
    runs = whole_number(f"runs, for {samples} samples,", runs, _FEWEST_RUNS_A_SAMPLE * samples)

    design = {**fitter.describe(), "samples": samples, "search_runs": runs}
    with trials.running("fit", design, runs + samples, workers, cluster, time_limit, progress):
        parts = {name: fitter.fit(name, runs, samples) for name in trials.ranges}
        found = _joined(parts, fitter)
        if trials.out is not None:
            found.save(trials.out)
    finished = len(parts) * (runs + samples) - len(found.failures)
    warn_of_failures(found.failures, finished, "the posterior, as if they were far from the data")
    for caution in found.cautions:
        warnings.warn(caution, verdicts.FitWarning, stacklevel=2)
    return found


class _Part(NamedTuple):
    """What was found for one scenario."""

    nearest: Nearest
    samples: pd.DataFrame
    bands: pd.DataFrame
    cautions: list[str]
    notes: list[str]


@dataclass(frozen=True)
class _Fitter:
    """The model's side and the data's side of a fit. `of_data` has the data's own unknowns."""

    trials: Trials
    cases: Cases
    matcher: Matcher
    of_data: Mapping[str, Range]

    def unknowns(self, scenario: str) -> dict[str, Range]:
        return {**self.trials.ranges[scenario], **self.of_data}

    def describe(self) -> dict[str, Any]:
        """All that decides the results on the data's side, for the manifest."""
        data = {
            each.quantity: digest([each.days.tolist(), each.values.tolist(), each.weekly])
            for each in self.matcher.targets
        }
        return {"data": data, "observation": {**self.matcher.known, **self.of_data}}

    def observe(self, scenario: str, quantiles: Floats, runs: Sequence[int]) -> list[list[Floats]]:
        """The curves of the runs with these numbers, which are done unless they are saved."""
        rows, own = as_rows(values_at(self.unknowns(scenario), quantiles)), self.trials.ranges
        planned = {
            Task(scenario, run): Trial(
                {name: row[name] for name in own[scenario]}, run_seed(self.trials.plan.seed, run)
            )
            for run, row in zip(runs, rows, strict=True)
        }
        return list(map(self.matcher.observe, self.trials.run(planned), rows))

    def fit(self, scenario: str, runs: int, samples: int) -> _Part:
        """Search for one scenario's posterior, and do new runs from it."""
        unknowns, targets = self.unknowns(scenario), self.matcher.targets
        seed = self.trials.plan.seed

        def evaluate(quantiles: Floats, first: int) -> Floats:
            curves = self.observe(scenario, quantiles, range(first, first + len(quantiles)))
            return np.array(list(map(self.matcher.distance, curves)))

        try:
            rounds = plan_rounds(runs, samples, len(unknowns))
            nearest = search(len(unknowns), rounds, seed, evaluate)
        except TooFewRunsError as error:
            raise ValueError(self._why_no_distance(scenario, str(error))) from None
        kept = self.observe(scenario, nearest.quantiles, nearest.runs.tolist())
        drawn = nearest.quantiles[resample(nearest.weights, samples, seed)]
        fresh = self.observe(scenario, drawn, range(runs, runs + samples))
        limits: dict[str, Sequence[float | None]] = {
            name: (each.ge, each.le) for name, each in self.trials.declared.items()
        }
        limits |= {name: (0,) if name == START else (0, 1) for name in self.of_data}
        bands = bands_of(scenario, self.cases, targets, fresh)
        cautions = [*verdicts.of_distance(targets, kept, bands)]
        cautions += verdicts.of_unknowns(unknowns, limits, nearest)
        values = values_at(unknowns, nearest.quantiles)
        notes = [*verdicts.of_bands(bands), *verdicts.of_die_outs(targets, fresh)]
        return _Part(nearest, values, bands, cautions, notes)

    def _why_no_distance(self, scenario: str, how_many: str) -> str:
        failures = self.trials.failures().query("scenario == @scenario")
        if len(failures):
            first = failures.iloc[0]
            return (
                f"{how_many} of {scenario!r} failed, so the fit cannot go on. The first had seed "
                f"{first['seed']} and {first['parameters']}, and said: {first['error']}"
            )
        return (
            f"{how_many} of {scenario!r} have no value (NaN) on a day that the data have, so the "
            "fit cannot go on. Make the reporter give a number, or leave those days out."
        )


def _prepare(
    trials: Trials,
    cases: Cases,
    by: str | None,
    reported: Unknown | Mapping[str, Unknown] | None,
    start: Unknown | None,
) -> _Fitter:
    """Check the data against the models at both ends of the ranges, and say what a run keeps."""
    quantities = [each.quantity for each in cases.series]
    models = [
        inspect_scenario(trials.at(end), name, Traits.of)
        for name in trials.ranges
        for end in (0, 1)
    ]
    shares, of_shares = as_shares(reported, quantities)
    observation = {**of_shares, START: as_start(start, cases, models)}
    earliest, latest = map(int, ends_of(observation[START]))
    check_data(cases, models, by, earliest)
    of_data = {name: each for name, each in observation.items() if isinstance(each, Range)}
    known = {name: each for name, each in observation.items() if not isinstance(each, Range)}
    taken = [*of_data, *([OTHER_WEIGHT] if WEIGHT in trials.declared else [])]
    if clashes := trials.declared.keys() & taken:
        name = min(clashes)
        raise ValueError(f"The posterior needs a column named {name}. Rename that parameter.")
    sources = [{source_of(name, each.columns) for name in quantities} for each in models]
    trials.plan = replace(
        trials.plan,
        days=latest + cases.last_day - cases.first_day,
        daily=sorted(set().union(*sources)),
        measures={"people": _people_in},
    )
    targets = [Target.of(each, cases, by) for each in cases.series]
    return _Fitter(trials, cases, Matcher(targets, shares, known), of_data)


def _people_in(model: Any) -> int:
    return int(model.people)


def _joined(parts: Mapping[str, _Part], fitter: _Fitter) -> Fit:
    trials, cases, matcher = fitter.trials, fitter.cases, fitter.matcher
    several = len(parts) > 1
    ranges = {name: each for found in trials.ranges.values() for name, each in found.items()}
    ranges |= fitter.of_data
    weight = OTHER_WEIGHT if WEIGHT in trials.declared else WEIGHT
    tables = [
        part.samples.assign(
            scenario=name, **{weight: part.nearest.weights / part.nearest.weights.sum()}
        )
        for name, part in parts.items()
    ]
    estimates = [estimates_of(name, part.samples, part.nearest) for name, part in parts.items()]

    def labelled(kind: str) -> list[str]:
        return [
            f"In {name!r}: {line}" if several else line
            for name, part in parts.items()
            for line in getattr(part, kind)
        ]

    start = matcher.known.get(START, f"given by {START}")
    notes = [
        *cases.notes,
        f"The data run from {cases.name_of(cases.first_day)} to {cases.name_of(cases.last_day)}, "
        f"and begin on the model's day {start}.",
        *(
            f"Of {quantity}, the share reported is {matcher.known.get(name, f'given by {name}')}."
            for quantity, name in matcher.shares.items()
        ),
    ]
    notes += labelled("notes")
    columns = [*ranges, weight]
    if several:
        notes.append(CAVEAT)
        columns.insert(0, "scenario")
    return Fit(
        posterior=pd.concat(tables, ignore_index=True)[columns],
        estimates=pd.concat([e for e in estimates if len(e)] or estimates, ignore_index=True),
        predictive=pd.concat([part.bands for part in parts.values()], ignore_index=True),
        hypotheses=weigh({name: part.nearest for name, part in parts.items()}, trials.plan.seed),
        cautions=labelled("cautions"),
        notes=notes,
        ranges=ranges,
        weekly=[each.quantity for each in matcher.targets if each.weekly],
        failures=trials.failures(),
        seed=trials.plan.seed,
    )
