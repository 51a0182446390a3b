"""What is kept of one run, in JSON's types: the same from a worker, and on disk."""

import base64
import math
import zlib
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ...agents import Health
from ...models import EpidemicModel

Record = dict[str, Any]
Records = Generator[Record, None, None]
Measures = Mapping[str, Callable[[Any], Any]]

RUN_COLUMNS = ("scenario", "run", "seed")
#: The daily columns that count people in a state.
COUNTS = (*(state.name.lower() for state in Health), "ever_infected", "vaccinated", "protective")
#: Every dose of a day. It is no column of the daily frame, and is kept when it is asked for.
NEW_DOSES = "new_doses"


def measure(
    model: EpidemicModel, days: pd.DataFrame, daily: Sequence[str] | bool, measures: Measures
) -> Record:
    """The outcomes, daily columns and tables of a finished model."""
    outcomes = {name: _plain(name, value) for name, value in model.outcomes().items()}
    tables = {}
    for name, function in measures.items():
        found = function(model)
        if isinstance(found, pd.DataFrame):
            table = found.reset_index(drop=not any(found.index.names))
            tables[name] = {
                str(column): [_plain(name, cell) for cell in cells]
                for column, cells in table.items()
            }
        elif isinstance(found, Mapping | pd.Series):
            outcomes |= {f"{name}_{key}": _plain(name, value) for key, value in found.items()}
        else:
            outcomes[name] = _plain(name, found)
    if isinstance(daily, bool):
        daily = list(days.select_dtypes(["number", "bool"])) if daily else []  # type: ignore[arg-type]
    if NEW_DOSES in daily and NEW_DOSES not in days:
        days = days.assign(**{NEW_DOSES: model.datacollector.new_doses})
    packed = {name: pack_days(days[name]) for name in daily if name in days}
    costs = [name for name in getattr(model.datacollector, "costs", ()) if name in packed]
    return {"outcomes": outcomes, "daily": packed, "costs": costs, "tables": tables}


def is_flow(quantity: str) -> bool:
    """Whether a quantity's name says that it counts a day's events, which can be added up."""
    return quantity.startswith("new_")


def is_cost(record: Record, name: str) -> bool:
    """Whether one of a run's daily columns is a policy's cost."""
    if "costs" in record:
        return name in record["costs"]
    # In a record of 0.2.0, a cost shows only by its total. A user's measure may have such a name.
    total = record["outcomes"].get(f"total_{name}")
    if name in (*COUNTS, "protection") or not isinstance(total, int | float):
        return False
    return math.isclose(total, unpack_days(record["daily"][name]).sum())


def _plain(name: str, value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or value is pd.NA:
        return None
    if not isinstance(value, str | int | float):
        raise TypeError(
            f"The measure {name!r} gave a {type(value).__name__}. Return a number or text, "
            "or a dictionary or DataFrame of them."
        )
    return value


def pack_days(values: ArrayLike) -> str:
    """A daily column as text: little-endian doubles, compressed by zlib, in Base64."""
    return base64.b64encode(zlib.compress(np.asarray(values, "<f8").tobytes(), 3)).decode()


def unpack_days(text: str) -> NDArray[np.float64]:
    """The column that `pack_days` packed."""
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), "<f8")
