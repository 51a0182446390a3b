"""Whose code a class or a function is: ours, a library's or the user's."""

import sys
from types import ModuleType

_LIBRARIES = {*sys.stdlib_module_names, "mesa", "networkx", "numpy", "pandas", "scipy"}


def _package_of(definition: object) -> str:
    where = "__name__" if isinstance(definition, ModuleType) else "__module__"
    return str(getattr(definition, where, "")).partition(".")[0]


def is_ours(definition: object) -> bool:
    """Whether a class, a function or a module is part of epichoice."""
    return _package_of(definition) == "epichoice"


def is_users(definition: object) -> bool:
    """Whether a class or a function is neither ours, nor Python's, nor of a library that we use."""
    return is_users_module(_package_of(definition))


def is_users_module(name: str) -> bool:
    """`is_users`, for the name of a module."""
    package = name.partition(".")[0]
    return package != "epichoice" and package not in _LIBRARIES
