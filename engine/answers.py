"""What a hook is: what counts as its answer, how several answers combine, and who is asked."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from .state.columns import DEAD, STATES, Columns
from .state.structs import Numbers

LIVING = tuple(state for state in range(STATES) if state != DEAD)
EVERYONE = slice(None)
Who = int | slice  # one person's position, or EVERYONE


@dataclass(frozen=True)
class Answer:
    """The values that a hook may return. `words` describes them in an error."""

    words: str
    least: float = 0
    most: float = 1
    is_yes_or_no: bool = False
    may_be_none: bool = False  # which then counts as 0

    def allows(self, value: Any) -> bool:
        """Whether a value is one of them."""
        if self.is_yes_or_no:
            return isinstance(value, Integral | np.bool_) and value in (0, 1)
        is_number = type(value) in (float, int) or isinstance(value, Real | np.bool_)
        return bool(is_number and self.least <= value <= self.most)


YES_OR_NO = Answer("True or False", is_yes_or_no=True)
SHARE = Answer("a number from 0 to 1")
RATE = Answer("a finite rate, 0 or more", most=sys.float_info.max)
MULTIPLIER = Answer("a finite number, 0 or more", most=sys.float_info.max)
NUMBER = Answer("a finite number", -sys.float_info.max, sys.float_info.max)
NUMBER_OR_NONE = Answer(NUMBER.words, NUMBER.least, NUMBER.most, may_be_none=True)


class Joining(Enum):
    """How the answers `a` and `b` of two stacked behaviours become one. 0 changes nothing."""

    EITHER = "{a} + {b} - {a} * {b}"  # one yes is enough, and shares leave (1 − a)(1 − b)
    SUM = "{a} + {b}"


@dataclass(frozen=True)
class Hook:
    """A question that is put to people. `agents/hooks.py` has the table of them.

    Attributes:
        answer: What it returns, or None if it is called only for its effects.
        states: The states of health in which people are asked.
        only_if: In place of `states`, says who is asked from the columns and a `Who`.
        for_each_layer: Whether it is also given the name of a layer.
        is_rare: Whether it is asked only now and then, so that compiling it seldom pays.
    """

    name: str
    answer: Answer | None
    joining: Joining = Joining.EITHER
    states: tuple[int, ...] = LIVING
    only_if: Callable[[Columns, Who], Any] | None = None
    for_each_layer: bool = False
    is_rare: bool = False

    def is_asked(self, columns: Columns, who: Who = EVERYONE) -> Any:
        """Whether one person is asked, or else a flag for each person."""
        if self.only_if:
            return self.only_if(columns, who)
        health = columns.health[who]
        if self.states == LIVING:
            asked = health != DEAD
        else:
            asked = health == self.states[0]
            for state in self.states[1:]:
                asked |= health == state
        return asked

    def combine(self, a: Any, b: Any) -> Any:
        """The joint answer of two stacked behaviours, for numbers or arrays."""
        return a + b if self.joining is Joining.SUM else a + b - a * b

    def check(self, value: Any, owner: object) -> float:
        """What `owner` returned as a number, or an error if it makes no sense."""
        answer = self.answer
        if answer is None or (value is None and answer.may_be_none):
            return 0.0
        if type(value) is bool or answer.allows(value):
            return float(value)
        error = ValueError if isinstance(value, Real) else TypeError
        hint = " Is a `return` missing?" if value is None else ""
        if code := getattr(getattr(owner, self.name, None), "__code__", None):
            hint += f" See {Path(code.co_filename).name}, line {code.co_firstlineno}."
        raise error(
            f"{type(owner).__name__}.{self.name} must return {answer.words}, not {value!r}.{hint}"
        )

    def check_all(self, values: Any, owner: object) -> Numbers:
        """`check`, for an array."""
        array = np.asarray(values)
        doubtful = [array.min(), array.max()] if array.dtype.kind in "biuf" else array
        for value in doubtful:
            self.check(value.item() if isinstance(value, np.generic) else value, owner)
        return array.astype(float, copy=False)
