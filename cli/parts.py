"""Behaviours and policies, from the text that names them."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ..spelling import nearest, not_found
from .user_files import run_file

if TYPE_CHECKING:
    from ..behaviours import Behaviour
    from ..policies import Policy

Part = TypeVar("Part")


def split_at(separator: str, text: str) -> list[str]:
    """The parts of a list. What is in brackets stays together."""
    return [part.strip() for part in re.split(rf"{re.escape(separator)}(?![^()]*\))", text)]


def plain_value(text: str) -> int | float | str:
    """A number if the text is one, so that it sorts and plots as one."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def _find_class(name: str, base: type[Any], built_in: Mapping[str, type[Part]]) -> type[Part]:
    """A built-in class, or the one that `file.py:Class` names."""
    file, _, class_name = name.rpartition(":")
    if not file:
        if name.endswith(".py"):
            raise ValueError(f"Name the class in that file too, as in {name}:MyRule.")
        if name not in built_in:
            raise not_found(f"built-in {base.__name__.lower()}", name, built_in)
        return built_in[name]
    defined = {
        key: found
        for key, found in vars(run_file(Path(file))).items()
        if isinstance(found, type) and issubclass(found, base) and found is not base
    }
    if class_name not in defined:
        raise not_found(f"{base.__name__} subclass in {file} named", class_name, defined)
    return defined[class_name]


def load_behaviours(names: list[str]) -> list["Behaviour"]:
    """The behaviours that `--behaviour` options name."""
    from ..behaviours import BEHAVIOURS, Behaviour

    return [] if names == ["none"] else [_find_class(x, Behaviour, BEHAVIOURS)() for x in names]


def load_policies(texts: list[str]) -> list["Policy"]:
    """The policies that `--policy` options name, each with any arguments in brackets."""
    return [] if texts == ["none"] else list(map(_load_policy, texts))


def seems_policy(text: str) -> bool:
    """Whether text is meant as a policy. A user may have a parameter that is named `policy`."""
    from ..policies import POLICIES

    first = re.split(r"\W", text)[0]
    # Letter case counts, so that `policy=close` stays the user's value.
    return ".py" in text or bool(nearest(first, POLICIES, 0.7, ignores_case=False))


def _load_policy(text: str) -> "Policy":
    from ..policies import POLICIES, Policy

    call = re.fullmatch(r"(.*?)\s*\(([^()]*)\)\s*", text)
    name, listed = call.groups() if call else (text, "")
    in_order: list[Any] = []
    by_name: dict[str, Any] = {}
    arguments = split_at(",", listed) if listed.strip() else []
    for argument in arguments:
        key, _, value = (part.strip() for part in argument.rpartition("="))
        if not value or key in by_name or (by_name and not key):
            example = "Closure(school, close_above=0.02)"
            raise ValueError(f"A policy takes a form such as {example!r}, not {text!r}.")
        found = value[1:-1] if re.fullmatch("'.*'|\".*\"", value) else plain_value(value)
        if key:
            by_name[key] = found
        else:
            in_order.append(found)
    cls = _find_class(name.strip(), Policy, POLICIES)
    try:
        return cls(*in_order, **by_name)
    except TypeError as error:
        raise ValueError(f"{text}: {error}") from None
