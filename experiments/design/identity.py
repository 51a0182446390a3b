"""Descriptions of settings and of users' code, which change when the results could.

Code is read from what Python compiled, so it needs no file, and comments do not count.
"""

import dis
import hashlib
import json
import site
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from ...agents import Memory
from ...models.compat.reuse import as_given
from ...models.scheduling.stages import Stage
from ...networks import ContactNetwork
from ...ownership import is_ours
from .global_random import NUMPY_GENERATOR, PYTHON_GENERATOR
from .stored_names import stored_name, stored_stage

_LIBRARIES = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())
_BOOKKEEPING = ("declared", "_forms", "_abc_impl")
_LONGEST = 2000  # characters of a description, beyond which a digest stands for it


def digest(description: Any) -> str:
    """A short fingerprint of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(description).encode()).hexdigest()[:16]


def is_installed(path: Path) -> bool:
    """Whether a file is part of Python or of a library, and so is not the user's own."""
    return any(path.is_relative_to(folder) for folder in _LIBRARIES)


class Describer:
    """Turns any value into JSON's types, in the same way in every process.

    Attributes:
        modules: The user's own modules that it met, which another machine may not have.
        imported: The top-level names of what their functions import as they run.
    """

    def __init__(self) -> None:
        self.modules: set[ModuleType] = set()
        self.imported: set[str] = set()
        self._seen: dict[int, tuple[Any, Any]] = {}

    def __call__(self, value: Any) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        if isinstance(value, float):
            return value if np.isfinite(value) else str(value)
        if value is None or isinstance(value, str | int):
            return value
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "itself"
            found = self._describe(value)
            long = len(json.dumps(found)) > _LONGEST
            self._seen[id(value)] = value, {"digest": digest(found)} if long else found
        return self._seen[id(value)][1]

    def _describe(self, value: Any) -> Any:
        match value:
            case nx.Graph():
                edges = [self(data) for *_, data in value.edges(data=True) if data]
                network = ContactNetwork.from_graph(value) if len(value) else None
                return [self(network), digest(edges)]
            case ContactNetwork():
                return {"fingerprint": value.fingerprint()}
            case Stage() if stored := stored_stage(value):
                return stored
            case np.ndarray():
                return self(value.tolist())
            case pd.DataFrame() | pd.Series():
                return digest(value.to_csv())
            case Mapping():
                return {
                    key if isinstance(key, str) else json.dumps(self(key)): self(each)
                    for key, each in value.items()
                }
            case list() | tuple():
                return [self(each) for each in value]
            case set() | frozenset():
                return sorted(map(self, value), key=json.dumps)
            case bytes() | PurePath():
                return str(value)
            case ModuleType():
                package, _, name = value.__name__.rpartition(".")
                return stored_name(package, name) if package else name
            case CodeType():
                return [value.co_code.hex(), value.co_names, self(value.co_consts)]
            case type() | FunctionType():
                return self._code(value)
            case MethodType():
                return [self(value.__func__), self(value.__self__)]
            case property():
                return [self(value.fget), self(value.fset)]
            case cached_property():
                return self(value.func)
        return self._instance(value)

    def _instance(self, value: Any) -> Any:
        if value is PYTHON_GENERATOR or value is NUMPY_GENERATOR:
            return "the global generator"  # which every run seeds
        if type(value) is Memory:  # by what was declared, and not by how we keep it
            declared = {name: getattr(value, name, None) for name in ("initial", "name", "key")}
            if combine := getattr(value, "combine", None):
                declared["combine"] = combine
            return {"class": self(Memory), "state": [self(declared)]}
        if hasattr(type(value), "__get__") and hasattr(value, "__wrapped__"):
            return self(value.__wrapped__)  # a static method, or a cached or compiled function
        try:
            recipe = as_given(value).__reduce_ex__(4)
        except Exception:  # a lock or an open file has no state to compare
            return self(type(value))
        if isinstance(recipe, str):
            return recipe
        _, arguments, *rest = recipe
        parts = [each for each in arguments if each is not type(value)]
        parts += [list(each) if isinstance(each, Iterator) else each for each in rest]
        return {"class": self(type(value)), "state": [self(p) for p in parts if p is not None]}

    def _code(self, value: type | FunctionType) -> Any:
        module = sys.modules.get(value.__module__)
        if not self._is_users(module) and "<" not in value.__qualname__:
            return stored_name(str(value.__module__), value.__qualname__)
        if isinstance(value, type):
            members = {
                name: self(member)
                for name, member in sorted(vars(value).items())
                if name not in _BOOKKEEPING
                and (not name.startswith("__") or isinstance(member, FunctionType))
            }
            parts = [self(value.__bases__), members]
        else:
            own = (value.__code__, value.__defaults__, value.__kwdefaults__)
            parts = [self(own), self._surroundings(value)]
        return {"name": value.__name__, "code": digest(parts)}

    def _surroundings(self, function: FunctionType) -> list[Any]:
        """The globals and enclosed variables that a function reads."""
        steps = list(_instructions(function.__code__))
        for level, step in zip(steps, steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                name = function.__module__ if level.argval else step.argval
                self.imported.add(name.partition(".")[0])
        names = sorted({step.argval for step in steps if step.opname == "LOAD_GLOBAL"})
        used = [function.__globals__[name] for name in names if name in function.__globals__]
        used += [cell.cell_contents for cell in function.__closure__ or () if _is_set(cell)]
        attributes = sorted({step.argval for step in steps if step.opcode in dis.hasname})
        for found in used:  # grows, so that package.module.function is followed
            if isinstance(found, ModuleType) and self._is_users(found):
                members = [vars(found)[name] for name in attributes if name in vars(found)]
                used += [new for new in members if not any(new is old for old in used)]
        return [self(found) for found in used]

    def _is_users(self, module: ModuleType | None) -> bool:
        if module is None or module.__name__ == "__main__":
            return True
        if is_ours(module) or module.__name__.partition(".")[0] in sys.builtin_module_names:
            return False
        if is_installed(Path(getattr(module, "__file__", None) or "")):
            return False
        self.modules.add(module)
        return True


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _is_set(cell: Any) -> bool:
    try:
        _ = cell.cell_contents
    except ValueError:
        return False
    return True
