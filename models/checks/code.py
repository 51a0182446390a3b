"""The names in a class's code, by which a helper is told from a hook that is misspelt."""

import dis
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise

from ...engine.compiler.translator.source import codes_in
from ...engine.state.snapshots import by_class
from ...ownership import is_users
from ..compat.uses import ONLY_SHOW, functions_of, functions_outside, names_in

_SET_UP = ("__init__", "start", "first_case")


def is_mentioned(name: str, classes: Iterable[type]) -> bool:
    """Whether the code of any of these classes has the name, other than in its own definition."""
    return any(name in _names_of(cls) for cls in classes)


def is_used_after_the_start(name: str, classes: Iterable[type]) -> bool:
    """Whether the code of any of these classes uses the name once a run has been set up."""
    return any(name in _names_after_the_start(cls) for cls in classes)


def is_named_by(function: object, name: str) -> bool:
    """Whether a function's own code has the name."""
    code = getattr(function, "__code__", None)
    return code is not None and name in names_in(code)


@by_class
def _names_of(cls: type) -> set[str]:
    return {
        name for each in functions_of(cls) for name in names_in(each.__code__) - {each.__name__}
    }


@by_class
def _names_after_the_start(cls: type) -> set[str]:
    functions = functions_outside((*_SET_UP, *ONLY_SHOW), [cls])
    return {name for each in functions for name in names_in(each.__code__)}


def texts_given_to(method: str, classes: Iterable[type]) -> list[str]:
    """The texts that these classes' code gives a method, as "shy" in `person.trait("shy")`."""
    texts = set()
    for function in (each for cls in classes for each in functions_of(cls)):
        for code in codes_in(function.__code__):
            for called, first in pairwise(dis.get_instructions(code)):
                is_call = called.argval == method and called.opname in ("LOAD_ATTR", "LOAD_METHOD")
                if is_call and first.opname == "LOAD_CONST" and isinstance(first.argval, str):
                    texts.add(first.argval)
    return sorted(texts)


def objects_named_by(cls: type) -> Iterator[object]:
    """A class's attributes, and the global and enclosed values that a user's code in it names."""
    yield from (member for base in cls.__mro__ for member in vars(base).values())
    for function in filter(is_users, functions_of(cls)):
        yield from map(function.__globals__.get, names_in(function.__code__))
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # not yet assigned
                yield cell.cell_contents
