"""The largest experiment that is begun, so that a slip of the finger is refused at once."""

from collections.abc import Iterable
from itertools import islice
from typing import TypeVar

MOST_RUNS = 1_000_000  # of one scenario, or of one round of a calibration
MOST_RUNS_IN_ALL = 10_000_000
MOST_SCENARIOS = 100_000
MOST_ROUNDS = 1_000

Item = TypeVar("Item")


def refuse_too_many(things: str, count: int, most: int) -> None:
    """Raise an error if `count` is over the limit."""
    if count > most:
        raise ValueError(
            f"This asks for more than {most:,} {things}, which is the limit. "
            "Ask for fewer, or split the work into several experiments."
        )


def limited_list(things: str, items: Iterable[Item], most: int) -> list[Item]:
    """The items, unless there are too many. They may even have no end."""
    found = list(islice(items, most + 1))
    refuse_too_many(things, len(found), most)
    return found
