"""Copying and comparing the values that users keep and may change in place, such as sets."""

import copy
import random
from collections import deque
from enum import Enum
from functools import lru_cache
from types import SimpleNamespace
from typing import Any, cast

import mesa
import numpy as np

from ...ownership import is_ours, is_users
from ..compiled import Function

_SEQUENCES = (list, deque, tuple)
GENERATORS = (random.Random, np.random.Generator, np.random.RandomState)


def by_class(function: Function) -> Function:
    """Remember a function's results, where its arguments are classes or can be hashed."""
    return cast(Function, lru_cache(maxsize=1024)(function))


@by_class
def is_object(kind: type) -> bool:
    """Whether a class is a holder of a user's attributes, and no person, model or library's."""
    if issubclass(kind, mesa.Agent | mesa.Model | Enum | type) or not kind.__dictoffset__:
        return False
    is_a_part = is_ours(kind) and hasattr(kind, "declared")  # a behaviour, a disease or a policy
    return is_users(kind) or is_a_part or kind is SimpleNamespace


@by_class
def can_change(kind: type) -> bool:
    """Whether `snapshot` looks into values of this class."""
    holders = (set, dict, bytearray, np.ndarray, *_SEQUENCES, *GENERATORS)
    return issubclass(kind, holders) or is_object(kind)


def snapshot(value: Any, copies: dict[int, Any] | None = None, *, objects: bool = True) -> Any:
    """A copy that later changes to `value` do not reach. People and models are not copied.

    Without `objects`, neither are instances of the user's own classes, which keep their identity.
    """
    if not can_change(type(value)) or (not objects and is_plain_object(value)):
        return value
    copies = {} if copies is None else copies
    if id(value) in copies:
        return copies[id(value)]
    if isinstance(value, tuple):
        items = [snapshot(item, copies, objects=objects) for item in value]
        if all(new is old for new, old in zip(items, value, strict=True)):
            return value
        return tuple.__new__(type(value), items)
    try:
        twin = (copy.deepcopy if isinstance(value, GENERATORS) else copy.copy)(value)
    except (TypeError, NotImplementedError):  # it holds a lock, a file or the system's randomness
        return value
    copies[id(value)] = twin
    if twin is not value and (parts := _parts(twin)) is not None:
        for key, item in list(parts.items() if isinstance(parts, dict) else enumerate(parts)):
            if can_change(type(item)):
                parts[key] = snapshot(item, copies, objects=objects)
    return twin


def is_plain_object(value: Any) -> bool:
    """Whether a value is a user's own object, and no collection."""
    return is_object(type(value)) and not isinstance(value, (set, dict, *_SEQUENCES))


def _parts(value: Any) -> Any:
    if isinstance(value, (dict, *_SEQUENCES)):
        return value
    return vars(value) if is_plain_object(value) else None


def same(first: Any, second: Any, _within: frozenset[int] = frozenset()) -> bool:
    """Whether a value and its snapshot still hold the same."""
    if first is second or id(first) in _within:
        return True
    if type(first) is not type(second):
        return False
    if isinstance(first, np.ndarray):
        return bool(first.shape == second.shape and first.tobytes() == second.tobytes())
    if isinstance(first, GENERATORS):
        return same(generator_state(first), generator_state(second))
    one, other = _parts(first), _parts(second)
    if one is None:
        equal = first == second
        return isinstance(equal, bool | np.bool_) and bool(equal)
    if len(one) != len(other) or (isinstance(one, dict) and one.keys() != other.keys()):
        return False
    if isinstance(one, dict):
        one, other = one.values(), map(other.get, one)
    within = _within | {id(first)}
    return all(a is b or same(a, b, within) for a, b in zip(one, other, strict=True))


def generator_state(generator: Any) -> Any:
    """Where a generator of random numbers stands."""
    if isinstance(generator, np.random.Generator):
        return generator.bit_generator.state
    return generator.getstate() if isinstance(generator, random.Random) else generator.get_state()


def set_generator_state(generator: Any, state: Any) -> None:
    """Take a generator back to where `generator_state` found it."""
    if isinstance(generator, np.random.Generator):
        generator.bit_generator.state = state
    elif isinstance(generator, random.Random):
        generator.setstate(state)
    else:
        generator.set_state(state)


def generators_of(model: mesa.Model) -> list[Any]:
    """A Mesa model's two generators, and the global ones of Python and NumPy."""
    return [model.random, model.rng, vars(random)["_inst"], vars(np.random.mtrand)["_rand"]]
