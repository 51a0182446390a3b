"""The probability of each hypothesis, from how often its runs come near the data."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .quantities import Floats
from .search import Nearest

CAVEAT = (
    "These probabilities compare only the scenarios given, each as likely as the others "
    "beforehand. They can tell a clear winner from a close call. They do not show that the winner "
    "is true, or even that it fits. A wider range counts against a scenario, and the figures "
    "change with the columns observed and the number of runs, so their digits mean little."
)

_DRAWS = 4000


def effective_number(weights: Floats) -> float:
    """How many equal samples some weighted ones are worth."""
    return float(weights.sum() ** 2 / np.sum(weights**2)) if len(weights) else 0.0


def weigh(nearest: Mapping[str, Nearest], seed: int) -> pd.DataFrame:
    """A row for each scenario, all judged at the smallest tolerance that any of them reached.

    The interval is for the chance in the runs. It treats a scenario's matches as a Poisson count,
    with Jeffreys' prior, so that one with no match is not ruled out for certain.
    """
    tolerance = min(each.tolerance for each in nearest.values())
    rng = np.random.default_rng(seed)
    rows, draws = [], []
    for name, each in nearest.items():
        weights = each.weights[each.distances <= tolerance]
        count = effective_number(weights)
        unit = weights.sum() / count if count else each.weights.mean()
        draws.append(rng.gamma(count + 0.5, unit, _DRAWS))
        rows.append((name, weights.sum(), len(weights), each.distances.min()))
    table = pd.DataFrame(rows, columns=["scenario", "probability", "matches", "nearest"])
    table["probability"] /= table["probability"].sum()
    low, high = np.quantile(np.array(draws) / np.sum(draws, axis=0), [0.025, 0.975], axis=1)
    table.insert(2, "low", np.minimum(low, table["probability"]))
    table.insert(3, "high", np.maximum(high, table["probability"]))
    return table
