"""Finding the name that a user meant."""

import difflib
from collections.abc import Iterable


def nearest(name: object, known: Iterable[str], closeness: float = 0.6) -> str | None:
    """The known name that is spelt most like `name`, whatever the case, if any is close enough."""
    by_lower_case = {each.lower(): each for each in sorted(known)}
    found = difflib.get_close_matches(str(name).lower(), by_lower_case, 1, closeness)
    return by_lower_case[found[0]] if found else None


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
