"""Finding the name that a user meant."""

import difflib
from collections.abc import Iterable


def nearest(
    name: object, known: Iterable[str], closeness: float = 0.6, ignores_case: bool = True
) -> str | None:
    """The known name that is spelt most like `name`, if any is close enough."""

    def spelling(text: object) -> str:
        return str(text).lower() if ignores_case else str(text)

    by_spelling = {spelling(each): each for each in sorted(known)}
    found = difflib.get_close_matches(spelling(name), by_spelling, 1, closeness)
    return by_spelling[found[0]] if found else None


def did_you_mean(
    name: object, known: Iterable[str], otherwise: str = "", closeness: float = 0.6
) -> str:
    """A sentence that offers the nearest known name, or `otherwise` if none is near."""
    meant = nearest(name, known, closeness)
    return otherwise if meant is None else f"Did you mean {meant!r}?"


def not_found(kind: str, name: object, known: Iterable[str]) -> ValueError:
    """The error for a name that is not among those known, such as an outcome or a policy."""
    names = list(known)
    advice = did_you_mean(name, names, f"Choose from: {', '.join(names) or 'none'}.")
    return ValueError(f"There is no {kind} {name!r}. {advice}")
