"""Warnings of parts of a model that are right alone, but take each other's place."""

import inspect
from collections.abc import Collection, Iterable, Iterator, Sequence

from ...agents import Memory
from ...behaviours.parameters import Parameterised
from ...notices import Notice, line_of
from ...ownership import is_ours
from ...policies import Policy
from ..compat.uses import first_use
from ..parameters import Parts
from .code import objects_named_by


def shared_names(parts: Parts, given: Collection[str]) -> Iterator[Notice]:
    """Given values that reach a user's parameter, and an unrelated one of ours of the same name."""
    kinds = {type(part): parts.of_part(part) for part in parts.objects}
    for name in given:
        owners = [cls for cls, declared in kinds.items() if name in declared]
        ours = [cls for cls in owners if _has_from_us(cls, name)]
        our_defaults = [kinds[cls][name].default for cls in ours]
        for cls in owners:
            if ours and kinds[cls][name].default not in our_defaults:
                yield Notice(
                    f"{name} is set in both {cls.__name__} and {ours[0].__name__}, whose defaults "
                    f"differ. If they mean different things, rename {cls.__name__}'s. If not, give "
                    "it the same default.",
                    line_of(cls, name),
                )


def _has_from_us(cls: type, name: str) -> bool:
    ours = (base for base in cls.__mro__ if is_ours(base))
    return any(name in getattr(base, "declared", ()) for base in ours)


def stale_references(
    holders: Iterable[object], parts: Sequence[Parameterised], given: Collection[int]
) -> Iterator[Notice]:
    """Holders that read a part while the model runs a copy. `given` has the ids of those given."""
    running = set(map(id, parts))
    twins = {type(part): part for part in parts}
    for holder in holders:
        for held in _held_by(holder):
            is_original = id(held) in given or isinstance(held, Policy)  # the app copies policies
            is_stale = is_original and id(held) not in running and type(held) in twins
            if is_stale and (read := _read_of(twins[type(held)], type(holder))):
                yield Notice(
                    f"{type(holder).__name__} reads {type(held).__name__}'s {read[0]!r}, but the "
                    "model runs a copy of that object. Keep what others read in a Memory, and "
                    "read a parameter from person.model."
                )


def _held_by(holder: object) -> Iterator[Parameterised]:
    values = (*vars(holder).values(), *objects_named_by(type(holder)))
    return (value for value in values if isinstance(value, Parameterised))


def _read_of(part: Parameterised, reader: type) -> list[str]:
    """The attributes of a part that a class's code uses. A copy has the same memories."""
    return [
        name
        for name in dir(part)
        if name[:2] != "__"
        and (first_use("reads", name, [reader]) or first_use("calls", name, [reader]))
        and not isinstance(inspect.getattr_static(part, name), Memory)
    ]
