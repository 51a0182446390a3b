"""What every format is read into: who met whom, one record at a time."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..options import Column
from .table import Table
from .values import Floats, Integers

NOBODY = -1


@dataclass
class Records:
    """A file's people, and its records of contact before any are merged or dropped."""

    format: str
    labels: list[str]
    #: For each record, the positions in `labels` of its two people, or NOBODY.
    sources: Integers
    targets: Integers
    #: NaN where a record's weight is missing.
    weights: Floats | None = None
    #: Looks up another number of each record, for the limits on a column.
    measure: Callable[[Column], Floats] | None = None
    #: Gives a table with a row for each record, and its columns that are not yet used.
    details: Callable[[], tuple[Table, list[int]]] | None = None
    #: Attribute name -> label -> value.
    attributes: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: In a matrix, cells (i, j) and (j, i) describe the same contact and do not add up.
    two_sided: bool = False
    #: The file's name, and the sheet or the member of an archive that was read.
    file: str = ""
    part: str = ""
    columns: list[str] = field(default_factory=list)
    weight_column: str | None = None
    missing_cells: int = 0
    notes: list[str] = field(default_factory=list)
    #: Notes that the reading may be wrong, which are also given as warnings.
    doubts: list[str] = field(default_factory=list)
