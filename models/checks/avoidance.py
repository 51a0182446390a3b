"""Checks that catch an `avoidance` that would silently do nothing."""

import ast
import inspect
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ...agents import Person
from ...agents.hooks import AVOIDANCE
from ...engine.compiler.translator.source import definition_of
from ...engine.compiler.translator.values import Unsupported
from ...engine.contacts import Contacts
from ...networks.layers import unknown_layer
from ...notices import Notice, line_of
from ...ownership import is_ours
from ...spelling import nearest
from ..compat.later_names import is_the_hook
from .code import is_mentioned


def check_avoidance(owner: Any, contacts: Contacts) -> Iterator[Notice]:
    """Look at what a behaviour or a person has under that name."""
    method = inspect.getattr_static(owner, AVOIDANCE.name)
    if not inspect.isfunction(method) or is_ours(method):
        return
    title, line = f"{type(owner).__name__}.avoidance", line_of(type(owner), AVOIDANCE.name)
    arguments = ("layer",) if isinstance(owner, Person) else ("person", "layer")
    if not is_the_hook(owner, AVOIDANCE):
        takes_as_many = method.__code__.co_argcount == 1 + len(arguments)
        if takes_as_many or not is_mentioned(AVOIDANCE.name, [type(owner)]):
            yield Notice(
                f"{title} is taken for a helper, and the model will not ask it. The hook is "
                f"avoidance(self, {', '.join(arguments)}). If it is a helper, rename it.",
                line,
            )
        return
    named = set(_layers_named(method, owner, len(arguments)))
    for name in sorted(named - set(contacts.transmitting)):
        if name in contacts.names:
            why = "since that layer does not transmit"
            yield Notice(f"{title} is never asked about {name!r}, {why}.", line)
        elif nearest(name, set(contacts.names) - named, 0.75):
            raise ValueError(f"{title}: {unknown_layer(name, contacts.names)}")
        else:
            yield Notice(f"{title}: {unknown_layer(name, contacts.names)}", line)


def _layers_named(method: Any, owner: Any, place: int) -> Iterator[str]:
    """The text with which a method compares its layer, and the keys among which it looks it up."""
    code, others = method.__code__, list[ast.expr]()
    try:
        definition, layer = definition_of(code), code.co_varnames[place]
    except (Unsupported, IndexError):
        return

    def is_layer(node: ast.AST) -> bool:
        return isinstance(node, ast.Name) and node.id == layer

    for node in ast.walk(definition):
        match node:
            case ast.Compare(left, _, [right]) if is_layer(left) or is_layer(right):
                others += left, right
            case ast.Subscript(table, key) | ast.Call(ast.Attribute(table, "get"), [key, *_]):
                if is_layer(key):
                    others.append(table)
            case ast.Match(subject) if is_layer(subject):
                found = (part for each in node.cases for part in ast.walk(each.pattern))
                others += [part.value for part in found if isinstance(part, ast.MatchValue)]
    for node in others:
        value = _value_of(node, owner, method)
        values = value if isinstance(value, dict | list | tuple | set | frozenset) else [value]
        yield from (each for each in values if isinstance(each, str))


def _value_of(node: ast.expr, owner: Any, method: Any) -> Any:
    """What a constant, a global or an attribute of `self` stands for, or else None."""
    own = method.__code__.co_varnames
    match node:
        case ast.Name(name) if name not in own:
            return method.__globals__.get(name)
        case ast.Attribute(ast.Name(name), attribute) if name == own[0]:
            return inspect.getattr_static(owner, attribute, None)
        case ast.Dict(keys):
            return [key.value for key in keys if isinstance(key, ast.Constant)]
    with suppress(ValueError):
        return ast.literal_eval(node)
