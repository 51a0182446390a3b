"""The model's side of a match: its daily columns, and those that are worked out from them."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from ...agents import Health
from ..design.records import Record, is_flow, unpack_days

Floats = NDArray[np.float64]

#: Quantities that are no column of a run, and the column from which each is worked out.
DERIVED = {"uptake": "vaccinated", "new_deaths": "dead"}
#: Running totals, and the quantity that gives each one's daily rise.
TOTALS = {"ever_infected": "new_cases", "vaccinated": "new_doses", "dead": "new_deaths"}
SHARES = ("uptake", "protection")
HEAD_COUNTS = (*(state.name.lower() for state in Health), *TOTALS, "protective")
#: What a share of cases reported applies to, unless the user names the columns.
OF_CASES = ("new_cases", "ever_infected", "exposed", "infectious", "recovered")


def source_of(quantity: str, columns: Collection[str]) -> str:
    """The daily column that a run must keep. A user's reporter comes before a derived name."""
    return quantity if quantity in columns else DERIVED.get(quantity, quantity)


def daily_values(record: Record, quantity: str) -> Floats:
    """A quantity on each day of a finished run."""
    source = source_of(quantity, record["daily"])
    values = unpack_days(record["daily"][source])
    if source == quantity:
        return values
    if is_flow(quantity):  # the dead become fewer only where a model brings people back, as births
        return np.maximum(np.diff(values, prepend=0), 0)
    return values / float(record["outcomes"]["people"])


def as_reported(values: Floats, quantity: str, share: float, rng: np.random.Generator) -> Floats:
    """What is seen if each case is reported with this chance. A fraction is just scaled."""
    if not (np.isfinite(values) & (values >= 0)).all() or (values % 1).any():
        return values * share
    if quantity not in TOTALS:
        return rng.binomial(values.astype(np.int64), share).astype(float)
    seasons = np.split(_rises(values), np.flatnonzero(np.diff(values) < 0) + 1)
    seen = [np.cumsum(rng.binomial(each.astype(np.int64), share)) for each in seasons]
    return np.concatenate(seen).astype(float)


def _rises(total: Floats) -> Floats:
    """Each day's rise in a running total, which starts again from 0 with each season."""
    rises = np.diff(total, prepend=0)
    return np.where(rises < 0, total, rises)
