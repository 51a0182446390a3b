"""Spotting news that a hook passes on outside a `Memory`, where it cannot be held back."""

import ast
import warnings
from collections import defaultdict
from contextlib import suppress
from typing import Any

from ...agents.callers import HookCaller
from ...engine.compiler.translator.outside import Reading
from ...engine.compiler.translator.source import definition_of
from ...engine.compiler.translator.values import Unsupported

_HELD_BACK = {"health", "protective", "behaviours"}


def warn_of_leaks(caller: HookCaller) -> None:
    """Look at a hook that has been asked of people together."""
    if caller.binding:
        needs = caller.binding.needs
        leaks = [key.path for key in needs.written & needs.of_others if isinstance(key, Reading)]
    else:
        leaks = _leaks_in(caller.method)
    for leak in leaks:
        warnings.warn(
            f"{caller.hook.name} both changes {leak} and uses it for other people while all act "
            "together. That cannot be held back, so the result depends on the order of the "
            "labels. Keep it in a Memory.",
            stacklevel=1,
        )


def _leaks_in(method: Any) -> list[str]:
    """What a hook's own lines both change and use for its neighbours, by the look of them."""
    nodes: list[ast.AST] = []
    with suppress(AttributeError, Unsupported):
        nodes = list(ast.walk(definition_of(method.__code__)))
    others = {
        loop.target.id
        for loop in nodes
        if isinstance(loop, ast.For | ast.comprehension) and isinstance(loop.target, ast.Name)
        if getattr(loop.iter, "attr", "") == "neighbours"
    }
    owners: dict[str, set[bool]] = defaultdict(set)  # for each attribute: on a neighbour, or not
    changed, looked_up = set(), set()
    for node in nodes:
        match node:
            case ast.Attribute(ast.Name(owner), name, context):
                owners[name].add(owner in others)
                if isinstance(context, ast.Store):
                    changed.add(name)
            case ast.Call(ast.Attribute(ast.Attribute(ast.Name()) as held, "add" | "append")):
                changed.add(ast.unparse(held))
            case ast.Compare(left, [ast.In() | ast.NotIn()], [held]):
                if others & {getattr(part, "id", "") for part in ast.walk(left)}:
                    looked_up.add(ast.unparse(held))
    shared = {name for name in changed - _HELD_BACK if len(owners[name]) == 2}
    return sorted({f"person.{name}" for name in shared} | (changed & looked_up))
