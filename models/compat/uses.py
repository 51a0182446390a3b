"""What a user's rules do with a name, read from their bytecode."""

import dis
import inspect
import sys
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType
from typing import Literal, NamedTuple

from ...engine.compiler.translator.source import codes_in
from ...engine.state.snapshots import by_class
from ...notices import Line
from ...ownership import is_ours, is_users

How = Literal["reads", "sets", "calls"]

ONLY_SHOW = ("explain", "__repr__", "__str__", "__format__", "__eq__", "__hash__")
_HOW: dict[str, How] = {"LOAD_ATTR": "reads", "STORE_ATTR": "sets", "LOAD_METHOD": "calls"}


class Use(NamedTuple):
    """One place at which a function reads, sets or calls an attribute."""

    name: str
    how: How
    line: Line
    function: FunctionType


def first_use(how: How, name: str, classes: Iterable[type]) -> Line | None:
    """Where the user's rules in these classes first do that with the attribute of this name."""
    found = (use for use in uses_in(tuple(classes)) if (use.name, use.how) == (name, how))
    return next((use.line for use in found), None)


@by_class
def uses_in(classes: tuple[type, ...]) -> list[Use]:
    """All that the user's rules in these classes do with attributes. To show one is no use."""
    return [
        use
        for function in functions_outside(ONLY_SHOW, classes)
        if is_users(function)
        for code in codes_in(function.__code__)
        for use in _uses_in(code, function)
        if (use.name, use.how) != (function.__name__, "calls")  # as through super()
    ]


def _uses_in(code: CodeType, function: FunctionType) -> Iterator[Use]:
    for step in dis.get_instructions(code):
        if how := _HOW.get(step.opname):
            # From Python 3.12, the lowest bit of LOAD_ATTR's argument marks a method.
            if sys.version_info >= (3, 12) and how == "reads" and (step.arg or 0) & 1:
                how = "calls"
            yield Use(step.argval, how, line_at(function, step), function)


def line_at(function: FunctionType, step: dis.Instruction) -> Line:
    """The line of one of a function's instructions."""
    return Line(function.__code__.co_filename, (step.positions and step.positions.lineno) or 0)


def functions_outside(methods: tuple[str, ...], classes: Iterable[type]) -> list[FunctionType]:
    """The classes' functions, but for these methods and the helpers that only they call."""
    functions = list(dict.fromkeys(each for cls in classes for each in functions_of(cls)))
    calls: dict[str, set[str]] = {}
    for function in functions:
        calls.setdefault(function.__name__, set()).update(names_in(function.__code__))

    def reached_from(roots: Iterable[str]) -> set[str]:
        found, waiting = set(), list(roots)
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += calls.get(name, ())
        return found

    ours = {name for cls in classes for base in cls.__mro__ if is_ours(base) for name in vars(base)}
    helpers = reached_from(methods) - ours  # the model itself calls the others
    for name in methods:
        calls.pop(name, None)
    kept = reached_from(calls.keys() - helpers) - set(methods)
    return [function for function in functions if function.__name__ in kept]


@by_class
def functions_of(cls: type) -> list[FunctionType]:
    """A class's methods and the global functions that they name, but not Mesa's or the model's."""
    bases = [base for base in cls.__mro__ if base.__module__ != "epichoice.models.epidemic"]
    waiting = [member for base in bases for member in vars(base).values()]
    found: list[FunctionType] = []
    for member in waiting:  # it grows as functions are found
        function = function_behind(member)
        if function and function not in found and (is_ours(function) or is_users(function)):
            found.append(function)
            waiting += map(function.__globals__.get, sorted(names_in(function.__code__)))
    return found


def function_behind(member: object) -> FunctionType | None:
    """The function of a method, a property or a decorated function."""
    for wrapped in ("fget", "func", "__func__", "__wrapped__"):
        if hasattr(type(member), "__get__"):
            member = getattr(member, wrapped, member)
    return member if inspect.isfunction(member) else None


@by_class
def names_in(code: CodeType) -> frozenset[str]:
    """The attributes and globals that some code names, in text too, as in `getattr(x, "name")`."""
    names: set[str] = set()
    for each in codes_in(code):
        names.update(each.co_names)
        names.update(x for x in each.co_consts if isinstance(x, str) and x.isidentifier())
    return frozenset(names)
