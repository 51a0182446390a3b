"""What a fit says plainly: data that narrow nothing, and data that no setting comes near."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from ..design.sampling import Range
from .hypotheses import effective_number
from .matching import Target
from .quantities import Floats
from .search import Nearest

NARROWED = 0.75  # of the prior's spread, under which the data have narrowed a parameter

_FAR = 1.5  # times further than nine in ten of the kept runs are from their nearest fellow
_LARGE = 0.2  # a distance at which counts are out by about two fifths
_FEWEST_INSIDE = 2 / 3  # of the points, in the 95% band
_MOST_COMPARED = 500
_EDGE, _PILED = 0.05, 0.2  # so much of the weight in so little of a range
_FEWEST_EFFECTIVE = 0.2  # of the samples
_SMALL_RUN, _MANY = 0.1, 0.1


class FitWarning(UserWarning):
    """A fit's figures do not mean what they seem to. The same words are in its `cautions`."""


def spreads(nearest: Nearest) -> Floats:
    """Each unknown's standard deviation as a share of its prior's, on the scale of quantiles."""
    mean = np.average(nearest.quantiles, axis=0, weights=nearest.weights)
    variance = np.average((nearest.quantiles - mean) ** 2, axis=0, weights=nearest.weights)
    return np.asarray(np.sqrt(12 * variance))


def of_distance(
    targets: Sequence[Target], kept: Sequence[Sequence[Floats]], bands: pd.DataFrame
) -> Iterator[str]:
    """Data that the model could give lie among the kept runs. Other data lie away from them all.

    No real outbreak is exactly a model's, so a small gap counts only if the bands miss the data.
    """
    from scipy.spatial.distance import cdist

    for place, target in enumerate(targets):
        curves = [run[place] for run in kept[:_MOST_COMPARED]]
        if target.values.min() < 0 <= np.min(curves):
            yield (
                f"The data for {target.quantity} go below 0, and no run does. If "
                f"{target.values.min():g} stands for a missing value, leave those cells blank."
            )
        shapes = np.array([target.shape(curve) for curve in curves])
        to_data = cdist([target.shape(target.values)], shapes)[0]
        between = np.sort(cdist(shapes, shapes), axis=1)[:, 1]
        is_apart = to_data.min() > _FAR * np.quantile(between, 0.9)
        is_missed = _inside(bands, target.quantity).mean() < _FEWEST_INSIDE
        if is_apart and (is_missed or to_data.min() > _LARGE):
            best = curves[to_data.argmin()]
            worst = np.abs(best - target.values).argmax()
            yield (
                f"No setting comes near the data for {target.quantity}, so do not trust the "
                f"estimates. Even the nearest run has {best[worst]:.4g} where the data have "
                f"{target.values[worst]:.4g}. Widen the ranges, check people and initial_infected, "
                "allow for an unknown start or unreported cases, or try another hypothesis."
            )


def of_unknowns(
    ranges: Mapping[str, Range], limits: Mapping[str, Sequence[float | None]], nearest: Nearest
) -> Iterator[str]:
    """Unknowns that keep their prior, or that press against an end which could be moved."""
    weights = nearest.weights / nearest.weights.sum()
    columns = zip(ranges.items(), nearest.quantiles.T, spreads(nearest), strict=True)
    for (name, (low, _, high, whole)), quantiles, spread in columns:
        if spread > NARROWED:
            yield (
                f"The data do not narrow {name}: its posterior is about as wide as the range that "
                f"you gave, {low:g} to {high:g}. Its estimate says little."
            )
        edge = max(_EDGE, whole / (high - low + 1))
        sides = ("lower", low, quantiles < edge), ("upper", high, quantiles > 1 - edge)
        for side, end, is_there in sides:
            is_piled = weights[is_there].sum() > max(_PILED, 2.5 * edge)
            if is_piled and end not in limits.get(name, ()):
                yield f"{name} piles up at the {side} end of its range, {end:g}. Widen the range."
    worth = effective_number(weights)
    if worth < _FEWEST_EFFECTIVE * len(weights):
        yield (
            f"A few samples carry most of the weight, so the {len(weights)} are worth about "
            f"{worth:.0f}, and the intervals are rough. Give more runs, or sample fewer parameters."
        )


def of_bands(bands: pd.DataFrame) -> Iterator[str]:
    """How much of the data the new runs cover."""
    for quantity in bands["quantity"].unique():
        inside = _inside(bands, quantity)
        yield f"The 95% band of {quantity} holds {inside.sum()} of the {len(inside)} points."


def _inside(bands: pd.DataFrame, quantity: str) -> "pd.Series[bool]":
    points = bands[bands["quantity"] == quantity]
    return points["observed"].between(points["low"], points["high"])


def of_die_outs(targets: Sequence[Target], fresh: Sequence[Sequence[Floats]]) -> Iterator[str]:
    """New runs that never take off, which the data say nothing against, but which widen bands."""
    for place, target in enumerate(targets):
        if target.quantity in ("new_cases", "infectious", "ever_infected"):
            totals = np.array([run[place].sum() for run in fresh])
            if (share := np.mean(totals < _SMALL_RUN * target.values.sum())) > _MANY:
                yield (
                    f"{share:.0%} of new runs from the posterior have under a tenth of the data's "
                    "cases, as when an outbreak dies out. They pull the bands down."
                )
            return
