"""Spotting news that a hook passes on outside a `Memory`, where it cannot be held back."""

import ast
from collections import defaultdict
from contextlib import suppress
from typing import Any

from ...engine.compiler.translator.source import definition_of
from ...engine.compiler.translator.values import Unsupported

_HELD_BACK = {"health", "protective", "behaviours"}


def leaks_in(method: Any) -> list[str]:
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
