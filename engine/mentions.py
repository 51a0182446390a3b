"""Whether a class's code uses a name: how a helper is told from a hook that is misspelt."""

import dis
import inspect
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, pairwise
from types import CodeType, FunctionType

from .compiler.translator.source import codes_in
from .state.snapshots import by_class

_USES = {"LOAD_ATTR": "reads", "STORE_ATTR": "sets", "LOAD_METHOD": "calls"}
_SET_UP = ("__init__", "start", "first_case", "explain", "__repr__", "__str__")  # or change nothing


def is_mentioned(name: str, classes: Iterable[type]) -> bool:
    """Whether the code of any of these classes uses the name."""
    return any(name in _mentions(cls) for cls in classes)


def uses(name: str, classes: Iterable[type]) -> set[str]:
    """What a user's code in these classes does with an attribute: "reads", "sets" or "calls" it."""
    return {use for cls in classes for found, use in _uses(cls) if found == name}


def texts_given_to(method: str, classes: Iterable[type]) -> list[str]:
    """The texts that these classes' code gives a method, as "shy" in `person.trait("shy")`."""
    functions = (each for cls in classes for each in _functions(cls))
    codes = (code for each in functions for code in codes_in(each.__code__))
    return sorted({text for code in codes for text in _texts_in(code, method)})


def objects_named_by(cls: type) -> Iterator[object]:
    """A class's attributes, and the global and enclosed values that a user's code in it names."""
    yield from (member for base in cls.__mro__ for member in vars(base).values())
    for each in _users_functions(cls):
        yield from map(each.__globals__.get, _names_in(each.__code__))
        for cell in each.__closure__ or ():
            with suppress(ValueError):  # not yet assigned
                yield cell.cell_contents


def is_used_after_the_start(name: str, classes: Iterable[type]) -> bool:
    """Whether the code of any of these classes uses the name once a run has been set up."""
    return any(name in _mentions_later(cls) for cls in classes)


@by_class
def _mentions_later(cls: type) -> frozenset[str]:
    """The names in a class's code, but for the set-up and the helpers that only it calls."""
    names: dict[str, set[str]] = {}
    for each in _functions(cls):
        names.setdefault(each.__name__, set()).update(_names_in(each.__code__))

    def reached_from(roots: Iterable[str]) -> set[str]:
        found, waiting = set(), list(roots)
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += names.get(name, ())
        return found

    ours = (base for base in cls.__mro__ if base.__module__.startswith("epichoice."))
    helpers = reached_from(_SET_UP).difference(*map(vars, ours))  # the model calls the others
    names = {name: found for name, found in names.items() if name not in _SET_UP}
    return frozenset(reached_from(names.keys() - helpers))


@by_class
def _mentions(cls: type) -> frozenset[str]:
    """The names in a class's methods and in the functions that they name, but not their own."""
    return frozenset(
        name
        for each in _functions(cls)
        for name in _names_in(each.__code__)
        if name != each.__name__
    )


@by_class
def _uses(cls: type) -> frozenset[tuple[str, str]]:
    own = _users_functions(cls)
    return frozenset(
        use for each in own for use in _uses_in(each.__code__) if use != (each.__name__, "calls")
    )


@by_class
def _users_functions(cls: type) -> list[FunctionType]:
    return [x for x in _functions(cls) if not (x.__module__ or "").startswith("epichoice.")]


def _functions(cls: type) -> Iterator[FunctionType]:
    waiting = [member for base in cls.__mro__ for member in vars(base).values()]
    seen = set()
    while waiting:
        member = waiting.pop()
        for wrapped in ("fget", "func", "__func__", "__wrapped__"):
            member = (
                getattr(member, wrapped, member) if hasattr(type(member), "__get__") else member
            )
        if inspect.isfunction(member) and member not in seen:
            seen.add(member)
            if not (member.__module__ or "").startswith(("mesa.", "epichoice.models.support")):
                yield member
                names = set(_names_in(member.__code__)) - {member.__name__}
                waiting += map(member.__globals__.get, names)


def _uses_in(code: CodeType) -> Iterator[tuple[str, str]]:
    for step in chain.from_iterable(map(dis.get_instructions, codes_in(code))):
        # From Python 3.12, the lowest bit of LOAD_ATTR's argument marks a method.
        is_method = (
            sys.version_info >= (3, 12) and step.opname == "LOAD_ATTR" and (step.arg or 0) & 1
        )
        if step.opname in _USES:
            yield step.argval, "calls" if is_method else _USES[step.opname]


def _texts_in(code: CodeType, method: str) -> Iterator[str]:
    for called, first in pairwise(dis.get_instructions(code)):
        is_given = called.argval == method and called.opname in _USES
        if is_given and first.opname == "LOAD_CONST" and isinstance(first.argval, str):
            yield first.argval


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
        elif isinstance(constant, str) and constant.isidentifier():  # as in getattr(x, "name")
            yield constant
