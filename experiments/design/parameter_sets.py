"""The option `parameter_sets`: plain sets, or weighted samples such as a fit's posterior."""

import math
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .checking import all_parameters, inspect_scenario
from .limits import MOST_RUNS, limited_list
from .plan import Plan

WEIGHT, OTHER_WEIGHT = "weight", "sample_weight"  # the second, if the first is a parameter
REPORTED, START = "reported_share", "data_start"  # a fit's unknowns that are about its data

Sets = Sequence[Mapping[str, Any]]

_GOLDEN = (math.sqrt(5) - 1) / 2
_DRAWS_A_SET, _FEWEST_DRAWS = 10, 1000
_FEWEST_SAMPLES = 20


def as_sets(sets: Iterable[Mapping[str, Any]] | pd.DataFrame) -> list[dict[str, Any]]:
    """A list of dictionaries of plain values."""
    given: Iterable[Any] = sets.to_dict("records") if isinstance(sets, pd.DataFrame) else sets
    rows = limited_list("parameter sets", given, MOST_RUNS)
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError("parameter_sets must be a list of dictionaries, or a DataFrame.")
    return [
        {name: v.item() if isinstance(v, np.generic) else v for name, v in row.items()}
        for row in rows
    ]


def resample(weights: ArrayLike, count: int, seed: int) -> NDArray[np.intp]:
    """Positions in proportion to their weights. So are the first few, however few are taken."""
    ends = np.cumsum(weights, dtype=float)
    places = (np.random.default_rng(seed).random() + _GOLDEN * np.arange(count)) % 1
    return np.searchsorted(ends / ends[-1], places, side="right")


def with_weights_applied(plan: Plan) -> Plan:
    """The plan with only parameters in its sets, and each set repeated by its weight."""
    sets = plan.parameter_sets
    columns = dict.fromkeys(name for row in sets for name in row)
    spare = [name for name in columns if _may_be_spare(name, sets)]
    if not columns.keys() & {WEIGHT, OTHER_WEIGHT, REPORTED, START}:
        return plan
    _refuse_mixed(sets)
    bare = replace(plan, parameter_sets=[_without(sets[0], spare)])
    declared = {
        name for each in plan.scenarios for name in inspect_scenario(bare, each, all_parameters)
    }
    heading = next((x for x in (OTHER_WEIGHT, WEIGHT) if x in columns and x not in declared), None)
    if heading is None:
        _warn_if_weights(sets)
        spare = [name for name in spare if name not in declared]
        return replace(plan, parameter_sets=[_without(row, spare) for row in sets])
    weights = _weights(sets, heading)
    spare = [name for name in spare if name not in declared or _is_blank(name, sets)]
    order: Iterable[int] = range(len(sets))
    if len(set(weights)) > 1:
        count = min(max(_DRAWS_A_SET * len(sets), _FEWEST_DRAWS), MOST_RUNS)
        order = resample(weights, count, plan.seed)
    return replace(plan, parameter_sets=[_without(sets[row], spare) for row in order])


def _may_be_spare(name: Any, sets: Sets) -> bool:
    """Whether a column is one that a posterior has besides the parameters of its scenario."""
    is_ours = name in (WEIGHT, OTHER_WEIGHT, START, "scenario")
    return is_ours or str(name).startswith((REPORTED, "Unnamed: ")) or _is_blank(name, sets)


def _is_blank(name: str, sets: Sets) -> bool:
    return all(isinstance(row.get(name), float) and math.isnan(row[name]) for row in sets)


def _without(row: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {name: value for name, value in row.items() if name not in names}


def _refuse_mixed(sets: Sets) -> None:
    names = list(dict.fromkeys(row["scenario"] for row in sets if "scenario" in row))
    if len(names) > 1:
        raise ValueError(
            f"parameter_sets holds the samples of {len(names)} scenarios. Choose one, as in "
            f'posterior[posterior["scenario"] == {names[0]!r}], and give its keywords in fixed=.'
        )


def _weights(sets: Sets, heading: str) -> list[float]:
    weights: list[Any] = [row.get(heading) for row in sets]
    for number, weight in enumerate(weights, 1):
        if not (isinstance(weight, Real) and 0 <= float(weight) < math.inf):
            raise ValueError(
                f"The {heading} of parameter set {number} must be a number, 0 or more, "
                f"not {weight!r}."
            )
    if not any(weights):
        raise ValueError(f"Every parameter set has a {heading} of 0. Give some more, or drop it.")
    return weights


def _warn_if_weights(sets: Sets) -> None:
    values: list[Any] = [row.get(WEIGHT) for row in sets]
    are_many = len(values) >= _FEWEST_SAMPLES and all(isinstance(x, float) for x in values)
    if are_many and math.isclose(sum(values), 1, rel_tol=1e-4):
        warnings.warn(
            f"This model has a parameter named {WEIGHT}, which is set from that column of "
            f"parameter_sets. If the column holds the samples' weights, rename it {OTHER_WEIGHT}.",
            stacklevel=4,
        )
