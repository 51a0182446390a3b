"""Scenarios: named sets of model keywords, and the grids of them that a sweep runs."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import numpy as np

from ...behaviours import Behaviour
from .limits import MOST_SCENARIOS, limited_list, refuse_too_many

Label = str | float | int | bool | None


@dataclass(frozen=True)
class Scenario:
    """One setting of a model.

    Attributes:
        name: Its entry in the `scenario` column.
        keywords: The model's keywords, which take the place of the experiment's `fixed` ones.
        labels: More columns for its rows, such as the value of a varied parameter.
        runs: Its own number of runs, in place of the experiment's.
    """

    name: str
    keywords: Mapping[str, Any] = field(default_factory=dict)
    labels: Mapping[str, Any] = field(default_factory=dict)
    runs: int | None = None


Scenarios = Mapping[str, Mapping[str, Any]] | Iterable[Scenario]


def as_scenarios(scenarios: Scenarios) -> list[Scenario]:
    """A checked list, from a list or from a dictionary of keywords by name."""
    if isinstance(scenarios, Mapping):
        scenarios = [Scenario(str(name), keywords) for name, keywords in scenarios.items()]
    found = limited_list("scenarios", scenarios, MOST_SCENARIOS)
    if not found or not all(
        isinstance(each, Scenario) and isinstance(each.keywords, Mapping) for each in found
    ):
        raise TypeError(
            "Give each scenario a name and the model's keywords, as in "
            '{"usual": {}, "no care": {"behaviours": []}}.'
        )
    name, count = Counter(each.name for each in found).most_common(1)[0]
    if count > 1:
        raise ValueError(f"Two scenarios are named {name!r}. Give each its own name.")
    return found


def grid(vary: Mapping[str, Any]) -> list[Scenario]:
    """A scenario for every combination of values.

    Args:
        vary: For each of the model's keywords, a list of values or a dictionary of them by label.

    Returns:
        The scenarios, named and labelled by their values. The last keyword changes fastest.

    Example:
        >>> [each.name for each in grid({"r0": [2, 3], "preset": ["npi_only"]})]
        ['r0=2, preset=npi_only', 'r0=3, preset=npi_only']
    """
    if not isinstance(vary, Mapping) or not vary:
        raise ValueError('Say what to vary, as in {"vaccine_efficacy": [0.5, 0.9]}.')
    choices = list(itertools.starmap(_labelled, vary.items()))
    refuse_too_many("combinations of values", math.prod(map(len, choices)), MOST_SCENARIOS)
    scenarios = []
    for combination in itertools.product(*choices):
        labels, values = (
            dict(zip(vary, part, strict=True)) for part in zip(*combination, strict=True)
        )
        name = ", ".join(f"{keyword}={label}" for keyword, label in labels.items())
        scenarios.append(Scenario(name, values, labels))
    return scenarios


def _labelled(keyword: str, values: Any) -> list[tuple[Label, Any]]:
    if isinstance(values, str | nx.Graph) or not isinstance(values, Iterable):
        raise TypeError(f"The values of {keyword} must be a list. Write [{values!r}].")
    if isinstance(values, Mapping):
        pairs = [(as_label(label), value) for label, value in values.items()]
    else:
        listed = limited_list(f"values of {keyword}", values, MOST_SCENARIOS)
        pairs = [(as_label(value), value) for value in listed]
    if not pairs:
        raise ValueError(f"{keyword} has no values to try. Give at least one.")
    label, count = Counter(label for label, _ in pairs).most_common(1)[0]
    if count > 1:
        raise ValueError(
            f"Two values of {keyword} are both {label!r}. Drop one, or name them in a dictionary."
        )
    return pairs


def as_label(value: Any) -> Label:
    """What stands for a value in a table: itself if it is plain, or else a few words."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return float(f"{value:.15g}")  # 0.3 for the 0.30000000000000004 of np.linspace
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, list | tuple):
        return " + ".join(str(as_label(each)) for each in value) or "none"
    if isinstance(value, nx.Graph):
        return str(value.name or f"{len(value)} people, {value.number_of_edges()} contacts")
    if isinstance(value, Behaviour) or " at 0x" not in repr(value):
        return str(getattr(value, "__name__", repr(value))).removesuffix("()")
    return str(getattr(value, "__name__", type(value).__name__))
