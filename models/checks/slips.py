"""Warnings of lines in a user's rules that run, but not as they were meant to."""

import dis
import random
import sys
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
from ..compat.uses import ONLY_SHOW, functions_outside, line_at

# The generators behind `random.random()` and `np.random.random()`.
_UNSEEDED = tuple(vars(module)["random"] for module in (random, np.random))
_SEEDS_OR_SAVES = ("seed", "getstate", "setstate", "get_state", "set_state")

Steps = Sequence[dis.Instruction]


def shared_numbers(stacks: Sequence[tuple[Behaviour, ...]], cls: type) -> Iterator[Notice]:
    """Where a behaviour that several people share changes a number that is meant for each."""
    if not (changes := _changed_numbers(cls)):
        return
    held = [id(each) for stack in stacks for each in stack if type(each) is cls]
    if len(set(held)) < len(held):
        for name, line in changes.items():
            yield Notice(
                f"{cls.__name__} changes self.{name}, which is one value that everyone shares. For "
                f"a value for each person, declare {name} = Memory({getattr(cls, name, 0.0)!r}) "
                f"and write self.{name}[person]. If one is meant, start its name with _.",
                line,
            )


@by_class
def _changed_numbers(cls: type) -> dict[str, Line]:
    """The parameters that the rules set, and the other attributes that they add to and read."""
    assigned: dict[str, Line] = {}
    added_to: dict[str, Line] = {}
    read = set()
    for function, steps in _rules_of(cls, ("__init__", "prepare")):
        for step, use, after in zip(steps, steps[1:], steps[2:], strict=False):
            if not _loads_self(step):
                continue
            if use.opname == "STORE_ATTR":
                assigned.setdefault(use.argval, line_at(function, use))
            elif use.opname == "COPY" and after.opname == "LOAD_ATTR":  # as in self.x += 1
                added_to.setdefault(after.argval, line_at(function, after))
            elif use.opname == "LOAD_ATTR":
                read.add(use.argval)
    return {
        name: line
        for name, line in (assigned | added_to).items()
        if name in getattr(cls, "declared", ())
        or (name in added_to and name in read and name[0] != "_")
    }


def _loads_self(step: dis.Instruction) -> bool:
    """From Python 3.13, one instruction may load two variables."""
    last = step.argval[-1] if isinstance(step.argval, tuple) and step.argval else step.argval
    return ("LOAD_FAST" in step.opname or step.opname == "LOAD_DEREF") and last == "self"


def unseeded_draws(classes: Iterable[type]) -> Iterator[Notice]:
    """Where these classes' rules draw from a generator that the model's seed does not reach."""
    for cls in classes:
        yield from _unseeded_in_class(cls)


def unseeded_functions(values: Iterable[object]) -> Iterator[Notice]:
    """The same, for those of these values that are functions, such as a rollout's `priority`."""
    for value in values:
        if isinstance(value, FunctionType) and is_users(value):
            yield from _first_unseeded(value.__name__, _steps_of([value]))


@by_class
def _unseeded_in_class(cls: type) -> list[Notice]:
    set_up = () if issubclass(cls, Person) else ("__init__",)
    return _first_unseeded(cls.__name__, _rules_of(cls, set_up))


def _first_unseeded(name: str, rules: Iterable[tuple[FunctionType, Steps]]) -> list[Notice]:
    for function, steps in rules:
        for k, value in enumerate(_values_of(function, steps)):
            if _is_unseeded(value, steps[k + 1 : k + 4]):
                message = (
                    f"{name} draws from Python's or NumPy's own random numbers, so the model's "
                    "seed no longer gives the run, and comparisons are not paired. Write "
                    'person.draw("a name"), which gives a number from 0 up to 1.'
                )
                return [Notice(message, line_at(function, steps[k]))]
    return []


def _values_of(function: FunctionType, steps: Steps) -> Iterator[object]:
    """What each instruction loads, where that comes from outside the function, or else None."""
    imported: dict[str, object] = {}
    value: object = None
    for step in steps:
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM"):
            value = vars(value).get(step.argval) if isinstance(value, ModuleType) else None
        elif step.opname == "IMPORT_NAME":
            value = sys.modules.get(step.argval)
        elif step.opname == "STORE_FAST":
            imported[step.argval], value = value, None
        elif step.opname == "LOAD_FAST":
            value = imported.get(step.argval)
        else:
            value = _outer_value(function, step)
        yield value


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
    return _steps_of(filter(is_users, functions_outside((*set_up, *ONLY_SHOW), [cls])))


def _steps_of(functions: Iterable[FunctionType]) -> Iterator[tuple[FunctionType, Steps]]:
    for function in functions:
        for code in codes_in(function.__code__):
            yield function, list(dis.get_instructions(code))
