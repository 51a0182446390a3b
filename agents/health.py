"""The six states of health."""

from enum import EnumType, IntEnum
from typing import Any

# What people write for a state, beside its own name.
_ALSO_CALLED = {
    "INFECTED": "Health.INFECTIOUS or Health.EXPOSED, or person.ever_infected",
    "VACCINATED": "Health.IMMUNISED, or person.vaccinated for anyone who took a dose",
    "IMMUNE": "Health.IMMUNISED or Health.RECOVERED",
    "IMMUNIZED": "Health.IMMUNISED",
    "REMOVED": "Health.RECOVERED or Health.DEAD",
    "LATENT": "Health.EXPOSED",
    "HEALTHY": "Health.SUSCEPTIBLE",
    **dict.fromkeys(("SICK", "ILL"), "Health.INFECTIOUS"),
}


def _advice(text: str) -> str | None:
    """What to write in place of a word that seems to name a state."""
    for state in Health:
        if text.upper() == state.name or text == state.letter:
            return f"Write Health.{state.name}."
    return f"Write {_ALSO_CALLED[text.upper()]}." if text.upper() in _ALSO_CALLED else None


class _Advising(EnumType):
    def __getattr__(cls, name: str) -> Any:
        if name in cls.__dict__.get("_member_map_", ()):
            return cls[name]
        advice = _advice(name) if name[0] != "_" and "Health" in globals() else None
        raise AttributeError(f"Health has no {name!r}. {advice or ''}".strip())


class Health(IntEnum, metaclass=_Advising):
    """Where a person stands with the disease.

    Example:
        >>> Health.IMMUNISED.letter
        'V'
    """

    SUSCEPTIBLE = 0
    """They can be infected."""
    EXPOSED = 1
    """They are infected, but do not transmit yet."""
    INFECTIOUS = 2
    """They can infect others, whether or not anyone notices."""
    RECOVERED = 3
    """They are immune after an illness, or were from the start."""
    IMMUNISED = 4
    """They are immune from a dose that worked."""
    DEAD = 5
    """They have died, or were removed from the model."""

    @property
    def letter(self) -> str:
        """The state's letter in a pair correlation such as C_VI. V is the immunised."""
        return "SEIRVD"[self]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str) and (advice := _advice(other)):
            raise TypeError(f"A state of health is never equal to the text {other!r}. {advice}")
        return int.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else not equal

    __hash__ = int.__hash__

    @classmethod
    def _missing_(cls, value: object) -> None:
        if isinstance(value, str):
            raise ValueError(f"The text {value!r} is not a state of health. {_advice(value) or ''}")
