"""The errors for a table whose columns of people cannot be settled."""

import numpy as np

from ..errors import NetworkFileError, NotANetworkError, counted, option, shown
from .table import BLANK, Pair, Table


def unclear(table: Table, pairs: list[Pair], more: str = "") -> NetworkFileError:
    """An error that shows each reading and the option that picks it."""
    readings = []
    for pair in sorted(pairs)[:4]:
        first, second = (table.cells[:, column].astype(np.int64) for column in pair)
        keys = np.minimum(first, second) * len(table.texts) + np.maximum(first, second)
        contacts = len(np.unique(keys[(first != second) & (first != BLANK) & (second != BLANK)]))
        people = len(np.union1d(*map(table.distinct, pair)))
        example = " meets ".join(shown(table.row(0)[column], 20) for column in pair)
        readings.append(
            f"  {option('columns', tuple(column + 1 for column in pair))}: {example}; "
            f"{counted(people, 'person', 'people')}, {counted(contacts, 'contact')}"
        )
    lines = ["It is unclear which columns are the people. Choose one reading:", *readings]
    return NetworkFileError("\n".join([*lines, f"  {more}"] if more else lines))


def no_people(table: Table, pair: Pair = (0, 1)) -> NotANetworkError:
    """An error for a table that seems to hold something else, with the option that insists."""
    first = shown(", ".join(filter(None, table.headings or table.row(0))), 60)
    return NotANetworkError(
        f"No two columns hold the same people, so it does not look like a list of contacts (it "
        f"starts {first}). If it is one, name the columns, as in "
        f"{option('columns', (pair[0] + 1, pair[1] + 1))}. If it describes people, give it as "
        "attributes= (--attributes) beside a network."
    )
