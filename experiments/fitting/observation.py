"""How the data came about: the model's day on which they begin, and the share that is reported."""

import warnings
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import pandas as pd

from ...models.diseases.influenza import YEAR
from ...models.epidemic import ENDEMIC_DAYS
from ...networks.reading.errors import option
from ..design.checking import refuse_missing
from ..design.parameter_sets import REPORTED
from ..design.sampling import Range, as_range
from .cases import Cases
from .quantities import OF_CASES
from .suitability import Traits
from .timeline import MOST_DAYS

Unknown = float | Sequence[float]
"""A value, or the range within which it is to be fitted."""

_LATEST_USUAL_START = 30


def as_start(start: Unknown | None, cases: Cases, models: Sequence[Traits]) -> int | Range:
    """The model's day on which the data begin."""
    if start is None:
        return _usual_start(cases, models)
    found = _as_unknown("start", start, whole=True)
    if not all(0 <= end <= MOST_DAYS and end % 1 == 0 for end in ends_of(found)):
        raise ValueError(
            "start is the model's day on which the data begin, so it must be a whole number from "
            f"0 to {MOST_DAYS:,}, or a range of them, not {start!r}. For first cases that come "
            "after the data begin, set or sample introduction_day."
        )
    return found if isinstance(found, Range) else int(found)


def _usual_start(cases: Cases, models: Sequence[Traits]) -> int:
    first = cases.first_day
    if cases.dated:
        if (new_season := models[0].first_day_of_year) is None:
            return 0
        day = (pd.Timestamp(first, unit="D").day_of_year - 1 - new_season) % YEAR + 1
        if day > YEAR // 2:
            warnings.warn(
                f"The data begin {YEAR + 1 - day} days before the model's season does, so their "
                "first winter is matched with its second, when many are immune. To match it with "
                f"the first, delete the data before {cases.name_of(first + YEAR + 1 - day)}.",
                stacklevel=5,
            )
        return int(day)
    cure = (
        f"Say on which of the model's days they begin, as in {option('start', 0)}, or give a "
        "range if that is not known."
    )
    if not 0 <= first <= ENDEMIC_DAYS:
        raise ValueError(f"The data begin on day {first}, and a run begins on day 0. {cure}")
    if first > _LATEST_USUAL_START:
        warnings.warn(
            f"The data begin on day {first}, which is taken as {first} days into a run. {cure}",
            stacklevel=5,
        )
    return first


def as_shares(
    reported: Unknown | Mapping[str, Unknown] | None, quantities: Sequence[str]
) -> tuple[dict[str, str], dict[str, float | Range]]:
    """The name of each quantity's reported share, and the value or the range of each name."""
    if reported is None:
        return {}, {}
    if isinstance(reported, Mapping):
        refuse_missing("observed quantity", reported, quantities)
        names = {name: f"{REPORTED}_{name}" if len(reported) > 1 else REPORTED for name in reported}
        given = {names[quantity]: share for quantity, share in reported.items()}
    else:
        names, given = (
            {name: REPORTED for name in quantities if name in OF_CASES},
            {REPORTED: reported},
        )
        if not names:
            raise ValueError(
                "reported is a share of cases, and none of the observed columns counts cases. "
                f"Name the column, as in {option('reported', {quantities[0]: 0.5})}."
            )
    shares = {name: _as_unknown("reported", share, whole=False) for name, share in given.items()}
    for name, share in shares.items():
        low, high = ends_of(share)
        if not (low >= 0 and 0 < high <= 1):
            raise ValueError(f"reported must be a share, above 0 and up to 1, not {given[name]!r}.")
    return names, shares


def ends_of(unknown: float | Range) -> tuple[float, float]:
    """The lowest and the highest value."""
    return (unknown.low, unknown.high) if isinstance(unknown, Range) else (unknown, unknown)


def _as_unknown(name: str, given: Any, whole: bool) -> float | Range:
    if isinstance(given, Real) and not isinstance(given, bool):
        return int(given) if isinstance(given, Integral) else float(given)
    if isinstance(given, str):
        raise ValueError(f"{name} must be a number, or a range (low, high), not {given!r}.")
    return as_range(name, given, whole)
