"""Copying what a user gave for a model, so that another run owes nothing to an earlier one."""

import copy
import gc
from collections.abc import Mapping
from types import FunctionType, ModuleType
from typing import Any

import mesa
import networkx as nx

from ..behaviours import Behaviour
from ..behaviours.behaviour import as_stack
from ..networks import ContactNetwork
from .compat.reuse import as_given

_PARTS = ("behaviours", "policies", "disease", "scheduler")
_HOLD_NO_PARTS = (
    *(str, float, int, type, FunctionType, ModuleType),
    *(mesa.Model, mesa.Agent, nx.Graph, ContactNetwork),
)


def fresh_copies(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """A model's keywords, with each object as its owner gave it, whatever holds it.

    What shares an object in the keywords shares its copy. So do the people to whom a function gives
    one behaviour.
    """
    copies: dict[int, Any] = {id(x): x for x in keywords.values() if isinstance(x, ContactNetwork)}
    fresh = {}
    for name, value in keywords.items():
        before = dict(copies)
        try:
            fresh[name] = fresh_copy(value, copies)
        except TypeError:  # such as an open file, which every run may use
            if name in _PARTS:
                raise
            fresh[name], copies = value, before
    choose = fresh.get("behaviours")
    if callable(choose) and not isinstance(choose, type | Behaviour):
        fresh["behaviours"] = lambda person: [
            fresh_copy(behaviour, copies) for behaviour in as_stack(choose(person))
        ]
    return fresh


def fresh_copy(value: Any, copies: dict[int, Any] | None = None) -> Any:
    """`copy.deepcopy`, but an object that a run has changed is copied as it was before."""
    copies = {} if copies is None else copies
    restored, waiting, seen = [], [value], {}
    while waiting:
        each = waiting.pop()
        if isinstance(each, _HOLD_NO_PARTS) or id(each) in seen or id(each) in copies:
            continue
        seen[id(each)] = each
        if (given := as_given(each)) is not each:
            copies[id(each)] = given
            copies.setdefault(id(copies), []).append(each)  # as deepcopy keeps its originals alive
            restored.append(given)
        waiting += gc.get_referents(given)
    for given in restored:
        vars(given).update(copy.deepcopy(dict(vars(given)), copies))
    return copy.deepcopy(value, copies)
