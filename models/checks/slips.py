"""Warnings of lines in a user's rules that run, but not as they were meant to."""

import dis
import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from types import FunctionType, ModuleType

import numpy as np

from ...agents import Person
from ...behaviours import Behaviour
from ...engine.compiler.translator.source import codes_in
from ...engine.state.snapshots import by_class
from ...notices import Line, Notice
from ...ownership import is_users
from ..compat.uses import ONLY_SHOW, functions_outside

# The generators behind `random.random()` and `np.random.random()`.
_UNSEEDED = tuple(vars(module)["random"] for module in (random, np.random))
_SEEDS_OR_SAVES = ("seed", "getstate", "setstate", "get_state", "set_state")

Steps = Sequence[dis.Instruction]


def shared_numbers(stacks: Sequence[tuple[Behaviour, ...]], cls: type) -> Iterator[Notice]:
    """Where a behaviour that several people share changes one of its own parameters."""
    if not (changes := _changed_parameters(cls)):
        return
    held = [id(each) for stack in stacks for each in stack if type(each) is cls]
    if len(set(held)) < len(held):
        for name, line in changes.items():
            yield Notice(
                f"{cls.__name__} changes self.{name}, which is one value that everyone shares. For "
                f"a value for each person, declare {name} = Memory({getattr(cls, name)!r}) and "
                f"write self.{name}[person]. If one is meant, start its name with an underscore.",
                line,
            )


@by_class
def _changed_parameters(cls: type) -> dict[str, Line]:
    found: dict[str, Line] = {}
    for function, steps in _rules_of(cls, ("__init__", "prepare")):
        for step, next_step, after in zip(steps, steps[1:], steps[2:], strict=False):
            setting = after if next_step.opname == "COPY" else next_step  # COPY, as in self.x += 1
            is_set = setting.opname == "STORE_ATTR" or (setting is after and "ATTR" in after.opname)
            if _loads_self(step) and is_set and setting.argval in getattr(cls, "declared", ()):
                found.setdefault(setting.argval, _line(function, setting))
    return found


def _loads_self(step: dis.Instruction) -> bool:
    """From Python 3.13, one instruction may load two variables."""
    last = step.argval[-1] if isinstance(step.argval, tuple) and step.argval else step.argval
    return ("LOAD_FAST" in step.opname or step.opname == "LOAD_DEREF") and last == "self"


def unseeded_draws(classes: Iterable[type]) -> Iterator[Notice]:
    """Where these classes' rules draw from a generator that the model's seed does not reach."""
    for cls in classes:
        yield from _unseeded_draws(cls)


@by_class
def _unseeded_draws(cls: type) -> list[Notice]:
    for function, steps in _rules_of(cls, () if issubclass(cls, Person) else ("__init__",)):
        found: object = None
        for k, step in enumerate(steps):
            if step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                found = vars(found).get(step.argval) if isinstance(found, ModuleType) else None
            else:
                found = _outer_value(function, step)
            if _is_unseeded(found, steps[k + 1 : k + 4]):
                message = (
                    f"{cls.__name__} draws from Python's or NumPy's own random numbers, so the "
                    "model's seed no longer gives the run, and comparisons are not paired. Write "
                    'person.draw("a name"), which gives a number from 0 up to 1.'
                )
                return [Notice(message, _line(function, step))]
    return []


def _is_unseeded(found: object, following: Steps) -> bool:
    if found is np.random.default_rng or found is random.Random:  # called with no seed?
        calls = (step for step in following if step.opname != "PUSH_NULL")
        return any(step.opname in ("PRECALL", "CALL") and not step.arg for step in [*calls][:1])
    generator = getattr(found, "__self__", None) if callable(found) else None
    is_global = any(generator is each.__self__ for each in _UNSEEDED)
    return is_global and getattr(found, "__name__", "") not in _SEEDS_OR_SAVES


def _outer_value(function: FunctionType, step: dis.Instruction) -> object:
    """The global or enclosed value that an instruction loads, or else None."""
    if step.opname == "LOAD_GLOBAL":
        return function.__globals__.get(step.argval)
    if step.opname == "LOAD_DEREF" and step.argval in function.__code__.co_freevars:
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
        with suppress(ValueError):  # not yet assigned
            return cells[step.argval].cell_contents
    return None


def _rules_of(cls: type, set_up: tuple[str, ...]) -> Iterator[tuple[FunctionType, Steps]]:
    """The instructions of a user's functions in a class, but for those that set up or show it."""
    for function in filter(is_users, functions_outside((*set_up, *ONLY_SHOW), [cls])):
        for code in codes_in(function.__code__):
            yield function, list(dis.get_instructions(code))


def _line(function: FunctionType, step: dis.Instruction) -> Line:
    return Line(function.__code__.co_filename, (step.positions and step.positions.lineno) or 0)
