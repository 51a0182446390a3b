"""Read Pajek. networkx's reader fails on files that leave out the vertex lines or use lists."""

import re
from collections.abc import Iterator

from ..errors import NetworkFileError, shown
from ..options import Options
from ..tables.records import Records
from ..tables.values import any_number
from .listing import Listing

_OPENING = re.compile(r"(?:\s*+(?:[%#]|\*network).*+){0,200}+\s*+\*vertices\b", re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
#: In a file with several relations, a line may start with the number of its own: ``2: 5 6``.
_RELATION = re.compile(r"^[ \t]*\d+[ \t]*:", re.MULTILINE)
_SECTIONS = ("*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def is_pajek(text: str) -> bool:
    return bool(_OPENING.match(text[:20_000]))


def read_pajek(text: str, options: Options) -> Records:
    """People go by their labels if those tell them apart, and otherwise by their numbers."""
    options.limits.check("rows", text.count("\n") // 2)
    listing = Listing("Pajek", options)
    labels: dict[int, str] = {}
    size, section, matrix_rows = 0, "", []
    for number, words in _rows(_RELATION.sub("", text)):
        try:
            if words[0].startswith("*"):
                section = words[0].lower()
                if section not in _SECTIONS or (size and section == "*vertices"):
                    raise NetworkFileError(
                        f"Line {number} starts a section {shown(words[0])}. Export one network "
                        "alone, as .net."
                    )
                if section == "*vertices":
                    size = _size(words, options)
                elif section == "*matrix":
                    matrix_rows.append(0)
            elif section == "*vertices":
                labels[int(words[0])] = words[1] if words[1:] else words[0]
            elif section == "*matrix":
                matrix_rows[-1] += 1
                for target, word in zip(range(1, size + 1), words, strict=True):
                    if float(word):
                        listing.add_edge(matrix_rows[-1], target, {"weight": word})
            elif section.endswith("list"):
                for word in words[1:]:
                    listing.add_edge(abs(int(words[0])), abs(int(word)), {})
            else:
                has_weight = len(words) > 2 and any_number(words[2]) == any_number(words[2])
                data = {"weight": words[2]} if has_weight else {}
                listing.add_edge(int(words[0]), int(words[1]), data)
        except NetworkFileError:
            raise
        except (ValueError, IndexError):
            raise NetworkFileError(
                f"Line {number} ({shown(' '.join(words))}) does not fit Pajek's {section} section. "
                "The file may be truncated."
            ) from None
    if section == "*vertices" or any(rows != size for rows in matrix_rows):
        raise NetworkFileError(
            "It ends before its *Edges, *Arcs or *Matrix do, so it is truncated."
        )
    first = 0 if 0 in labels else 1
    if any(not first <= vertex < first + size for vertex in labels):
        raise NetworkFileError(f"It lists a vertex beyond the {size:,} that it declares.")
    for vertex in range(first, first + size):
        listing.add_node(vertex, {"label": labels[vertex]} if vertex in labels else {})
    records = listing.records(prefer_labels=True)
    records.two_sided = bool(matrix_rows)
    return records


def _size(words: list[str], options: Options) -> int:
    size = int(words[1])
    options.limits.check("people", size)
    if words[2:] and words[2].isdecimal() and 0 < int(words[2]) < size:
        raise NetworkFileError(
            "It is a two-mode network, of people and something else. Export it as one-mode."
        )
    return size


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(text.split("\n"), start=1):
        words = ["".join(word) for word in _WORD.findall(line)] if '"' in line else line.split()
        if words and not words[0].lower().startswith(("%", "#", "*network")):
            yield number, words
