"""Read networkx's multiline adjacency list: a person and a count, then a line for each contact."""

import itertools
import re

from ..errors import NetworkFileError, shown
from ..options import Options
from ..tables.delimited import weight_in
from ..tables.records import Records
from .listing import Listing

_PERSON = re.compile(r"(.+)[ ,;\t](\d{1,9})")
_CONTACT = re.compile(r"(.+?)[ ,;\t](\{(?:'.*)?\})")


def is_multiline(text: str) -> bool:
    """Whether the first line that is not a person and a count is a contact of the one above."""
    count = 0
    for _, line in _lines(text[:20_000]):
        if not (person := _PERSON.fullmatch(line)):
            return count > 0 and bool(_CONTACT.fullmatch(line))
        if count:
            break
        count = int(person[2])
    return False


def read_multiline(text: str, options: Options) -> Records:
    """networkx's own reader would take a list that stops between two people for a whole one."""
    options.limits.check("rows", text.count("\n"))
    listing = Listing("multiline adjacency list", options)
    lines = iter(_lines(text))
    for number, line in lines:
        person = _PERSON.fullmatch(line)
        count = int(person[2]) if person else 0
        contacts = [_CONTACT.fullmatch(below) for _, below in itertools.islice(lines, count)]
        if not person or len(contacts) < count or not all(contacts):
            raise NetworkFileError(
                f"Line {number} ({shown(line)}) should be a person and the number of contacts "
                "that follow. The file may be truncated."
            )
        listing.add_node(person[1], {})
        for contact in filter(None, contacts):
            weight = weight_in(contact[2])
            listing.add_edge(person[1], contact[1], {"weight": weight} if weight else {})
    return listing.records()


def _lines(text: str) -> list[tuple[int, str]]:
    lines = enumerate(map(str.strip, text.split("\n")), start=1)
    return [(number, line) for number, line in lines if line and not line.startswith("#")]
