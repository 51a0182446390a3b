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
    return not is_ours(definition) and _package_of(definition) not in _LIBRARIES
