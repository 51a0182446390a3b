"""Finding the parameter that a user meant, by its spelling or by its symbol."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from ..spelling import nearest


def meant_by(name: str, known: Iterable[str], closeness: float = 0.6) -> list[str]:
    """The known names that `name` may stand for. Parameters by name are also known by symbol."""
    declared = known if isinstance(known, Mapping) else {}
    symbols = {each: getattr(found, "symbol", "") for each, found in declared.items()}
    if by_symbol := [each for each in symbols if name.lower() in _spellings(symbols[each])]:
        return by_symbol
    meant = nearest(name, known, closeness)
    return [meant] if meant else []


def _spellings(symbol: str) -> set[str]:
    """What people type for a symbol: β₀ gives beta, beta0 and beta_0."""
    symbol = unicodedata.normalize("NFKC", symbol)
    letter = re.fullmatch(r"GREEK SMALL LETTER (\w+)", unicodedata.name(symbol[:1] or " "))
    if not letter:
        return {symbol.lower()} if len(symbol) > 1 or symbol == "N" else set()
    word, rest = letter[1].lower().replace("lamda", "lambda"), symbol[1:].lower().lstrip("_")
    spellings = {symbol.lower(), word + rest, f"{word}_{rest}"}
    return spellings | {word} if rest == "0" else spellings


def unknown_name(name: str, known: Iterable[str], owner: str) -> str:
    """The message for a parameter that `owner` does not have, with the nearest that it has."""
    if meant := meant_by(name, known):
        return f"{owner} has no parameter {name!r}. Did you mean {' or '.join(map(repr, meant))}?"
    return f"{owner} has no parameter {name!r}. It has: {', '.join(sorted(known)) or 'none'}."
