"""Pair correlations: whether two states are neighbours more often than chance would have it."""

import math
import re
from collections.abc import Sequence

from ...agents import Health, Population
from ...engine.state.columns import CONTACT_ENDS

_LETTERS = {health.letter: health for health in Health}

Pair = tuple[Health, Health]


def as_pair(pair: str | Sequence[Health | str]) -> Pair:
    """Two states from "IR", "C_IR", ("I", "R") or (Health.INFECTIOUS, Health.RECOVERED)."""
    states = re.sub("^C_", "", pair) if isinstance(pair, str) else pair
    try:
        first, second = (Health(_LETTERS.get(state, state)) for state in states)  # type: ignore
    except (TypeError, ValueError):
        raise ValueError(
            f"{pair!r} is not a pair of states. Give two of the letters {', '.join(_LETTERS)}, "
            "such as 'IR'."
        ) from None
    return first, second


def pair_name(pair: Pair) -> str:
    """The pair's column, such as C_SI."""
    return f"C_{pair[0].letter}{pair[1].letter}"


def correlation(population: Population, pair: Pair) -> float:
    """C_AB = (N / mean degree) · [AB] / ([A][B]): Andrews & Bauch 2016, equation 6.

    Pairs are ordered, so [AA] counts a contact twice and random labels give 1. It is NaN where
    either class is empty.
    """
    cells = population.cells
    by_chance = cells.totals[CONTACT_ENDS] * cells.counts[pair[0]] * cells.counts[pair[1]]
    return float(population.size**2 * cells.pairs[pair] / by_chance) if by_chance else math.nan
