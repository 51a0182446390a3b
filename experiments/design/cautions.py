"""Warnings of experiments that run well, but do not answer the question that was asked."""

import math
import warnings
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...models.checks.code import is_named_by
from ...models.epidemic import ENDEMIC_DAYS
from ...models.recording.correlations import as_pair, pair_name
from .plan import Plan, Task

_SHOWN = 3  # examples in one warning
_NOT_OF_THE_ILLNESS = ("people", "network_seed", "scheduler")  # they shift β only a little
_LARGE_SHIFT = 0.25  # of β, and more than those could explain
_FEWEST_IN_A_GROUP = 4
_FEW_PAIRS, _ENOUGH_PAIRS = 7, 15


class ComparisonWarning(UserWarning):
    """A difference between scenarios, or its interval, may not mean what it seems to."""


def warn_of_settings(plan: Plan, design: Mapping[str, Any]) -> None:
    """Before any run, warn of what was asked for and will be undone or not kept."""
    _warn_of_refits(plan, design)
    warn_of_overridden_presets(plan, design)
    _warn_of_unkept_reporters(plan)


def _warn_of_refits(plan: Plan, design: Mapping[str, Any]) -> None:
    """Scenarios with one R₀ and different β: the fit has made up for what they changed."""
    first_with: dict[float, tuple[str, float, list[Any]]] = {}
    for name, scenario in design["scenarios"].items():
        if (r0 := scenario["parameters"]["r0"]) is None:
            continue
        disease = plan.keywords(Task(name, 0)).get("disease") or plan.model.default_disease
        parameter = disease.transmission_parameter
        value = scenario["parameters"][parameter]
        setting = [scenario["keywords"].get(keyword) for keyword in _NOT_OF_THE_ILLNESS]
        first, usual, usual_setting = first_with.setdefault(r0, (name, value, setting))
        tolerance = 1e-6 if setting == usual_setting else _LARGE_SHIFT
        if not math.isclose(value, usual, rel_tol=tolerance):
            _warn(
                f"r0={r0:g} is fitted again in each scenario, which undoes what {name!r} does to "
                f"the spread: {parameter} is {value:.4g} there and {usual:.4g} in {first!r}. "
                f"To see the whole effect, set {parameter}={usual:.6g} in place of r0."
            )
            return


def warn_of_overridden_presets(plan: Plan, design: Mapping[str, Any]) -> None:
    """Warn of a scenario whose preset is undone by a setting for all scenarios."""
    for name, own in plan.scenarios.items():
        if own.get("preset") is None:
            continue
        preset = plan.model.presets[own["preset"]]
        shared = {key for key, v in plan.keywords(Task(name, 0)).items() if key not in own}
        used = design["scenarios"][name]["parameters"]
        lost = [key for key, v in preset.parameters.items() if key in shared and used[key] != v]
        if preset.behaviours is not None and "behaviours" in shared:
            lost.append("behaviours")
        if lost:
            _warn(
                f"In {name!r}, the preset {own['preset']!r} does not set {', '.join(lost)}, since "
                "a setting for all scenarios (fixed=, --set or --behaviour) takes its place. "
                "Move that setting into the scenarios that need it."
            )


def _warn_of_unkept_reporters(plan: Plan) -> None:
    if any(is_named_by(measure, "datacollector") for measure in plan.measures.values()):
        return
    everywhere = [plan.fixed, *plan.scenarios.values()]
    if any(keywords.get("agent_reporters") for keywords in everywhere):
        warnings.warn(
            "An experiment does not keep agent_reporters, which give a row for each person on "
            'each day of each run. To keep them in results.tables["agents"], add measures='
            '{"agents": lambda model: model.datacollector.get_agent_vars_dataframe()}.',
            stacklevel=4,
        )
    if plan.daily is not True:
        asked = [name for keywords in everywhere for name in _added_columns(keywords)]
        if lost := [name for name in dict.fromkeys(asked) if name not in (plan.daily or ())]:
            warnings.warn(
                f"An experiment keeps only the columns in daily, so {', '.join(lost)} will be "
                f"lost. Add daily={lost}, or daily=True.",
                stacklevel=4,
            )


def _added_columns(keywords: Mapping[str, Any]) -> list[str]:
    pairs = keywords.get("correlations") or ()
    named = [pair_name(as_pair(pair)) for pair in ([pairs] if isinstance(pairs, str) else pairs)]
    return [*(keywords.get("model_reporters") or ()), *named]


def warn_of_endless(runs: pd.DataFrame, days: int | None) -> None:
    """Warn of runs that had no end. A worker's own warning may not be seen."""
    if days is None and "last_day" in runs and (count := (runs["last_day"] == ENDEMIC_DAYS).sum()):
        _warn(
            f"{count:,} runs were stopped after {ENDEMIC_DAYS:,} days, with the infection still "
            "there. To choose their length, give days=... (--days)."
        )


def warn_of_identical(runs: pd.DataFrame, outcomes: list[str]) -> None:
    """Warn of scenarios whose outcomes are the same in every run that all of them have."""
    everywhere = runs.groupby("run")["scenario"].transform("size") == runs["scenario"].nunique()
    alike = defaultdict(list)
    for name, rows in runs[everywhere].groupby("scenario", sort=False):
        alike[repr(rows[outcomes].to_numpy().tolist())].append(repr(name))
    if groups := [" = ".join(names[:_SHOWN]) for names in alike.values() if len(names) > 1]:
        _warn(
            f"Some scenarios came out identical in every run, as in {'; '.join(groups[:_SHOWN])}. "
            "What they change has no effect here. Check that it is used, and that no other "
            "setting takes its place."
        )


def warn_of_few_pairs(pairs: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]]) -> None:
    """Warn of intervals that rest on a few pairs. Each scenario has its and its baseline's runs."""
    needed = {
        (name, outcome): runs
        for name, (values, baseline) in pairs.items()
        for outcome in values
        if (runs := _runs_needed(values[outcome], baseline[outcome]))
    }
    if needed:
        names, outcomes = (list(dict.fromkeys(part)) for part in zip(*needed, strict=True))
        _warn(
            f"The intervals may be much too narrow for {', '.join(map(repr, names[:_SHOWN]))} "
            f"({', '.join(outcomes)}). The runs fall into two groups, as when some outbreaks die "
            "out, and only a few pairs, with a run in each group, carry the variance. About "
            f"{max(needed.values()):,} runs or more are needed. More first cases may help too."
        )


def _runs_needed(values: "pd.Series[float]", baseline: "pd.Series[float]") -> int:
    """The runs that would give enough split pairs, or 0 if there are enough.

    Where runs fall into two groups, a pair is split if it has a run in each. If few or none have
    come up, the interval is too narrow, however even the differences look. So the differences'
    variance is counted in split pairs.
    """
    changes = (values - baseline).dropna()
    jump = max(_jump(each[changes.index]) for each in (values, baseline))
    if not (jump and changes.any()):
        return 0
    split_pairs = ((changes - changes.mean()) ** 2).sum() / jump**2
    hundreds = math.ceil(len(changes) * _ENOUGH_PAIRS / max(split_pairs, 1) / 100)
    return 100 * hundreds if split_pairs < _FEW_PAIRS else 0


def _jump(values: "pd.Series[float]") -> float:
    """How far apart two groups of values lie, if a gap of over half their range parts them."""
    ordered = np.sort(values)
    if len(ordered) < 2 * _FEWEST_IN_A_GROUP:
        return 0.0
    low, high = np.split(ordered, [np.diff(ordered).argmax() + 1])
    apart = high[0] - low[-1] > (high[-1] - low[0]) / 2
    two_groups = apart and min(len(low), len(high)) >= _FEWEST_IN_A_GROUP
    return float(high.mean() - low.mean()) if two_groups else 0.0


def _warn(message: str) -> None:
    warnings.warn(message, ComparisonWarning, stacklevel=4)
