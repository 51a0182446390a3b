"""Checks that catch a value that would reach nothing."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import repeat
from operator import attrgetter
from types import FunctionType
from typing import Any

from ...agents import Population
from ...agents.memory import memories_of
from ...behaviours import BEHAVIOURS
from ...behaviours.parameter_names import meant_by, unknown_name
from ...behaviours.parameters import Parameter, Parameterised
from ...engine.state.snapshots import by_class
from ...notices import Notice, line_of
from ...ownership import is_ours
from ...policies import POLICIES
from ...policies.policy import as_policies
from ...spelling import did_you_mean
from ..interface import WholeModel
from ..parameters import Parts
from .code import is_mentioned


def refuse_unknown(values: Mapping[str, Any], parts: Parts, keywords: Collection[str]) -> None:
    """Refuse a value that no part takes, and say why. `keywords` are the model's other ones."""
    unknown = sorted(values.keys() - parts.owners.keys())
    if "policies" in unknown and values["policies"] is None:
        unknown.remove("policies")
    if not unknown:
        return
    if "policies" in unknown:
        as_policies(values["policies"])
    name, model = unknown[0], parts.model_class.__name__
    for behaviour in parts.behaviours:
        if name in vars(behaviour):
            raise ValueError(
                f"{name} is not a parameter of {type(behaviour).__name__}. To make it one, "
                f"write `{name} = {getattr(behaviour, name)!r}` in the class body, not in __init__."
            )
    if owners := [owner for owner, cls in BEHAVIOURS.items() if name in cls.declared]:
        raise ValueError(
            f"{name} is unused: it belongs to {' and '.join(owners)}, which nobody in "
            f"this {model} has. Add that behaviour, or leave {name} out."
        )
    if owners := [owner for owner, cls in POLICIES.items() if name in cls.declared]:
        raise ValueError(
            f"{name} is unused: it belongs to the policy {owners[0]}, which this {model} does not "
            f"have. Add that policy, or leave {name} out."
        )
    raise ValueError(unknown_name(name, dict.fromkeys(keywords) | parts.declared, model))


def misspelt_values(parts: Iterable[Parameterised], users: tuple[type, ...]) -> Iterator[Notice]:
    """Values that nothing reads, and whose names are nearly those of parameters."""
    for cls, own in dict.fromkeys((type(part), frozenset(vars(part))) for part in parts):
        yield from _misspelt_values(cls, own, users)


@by_class
def _misspelt_values(cls: type[Any], own: frozenset[str], users: tuple[type, ...]) -> list[Notice]:
    inherited: dict[str, Parameter] = {}
    for base in cls.__mro__[1:]:
        inherited |= getattr(base, "declared", {})
    added = dict.fromkeys(own - cls.declared.keys(), cls.declared)
    if not is_ours(cls):
        added |= dict.fromkeys(cls.declared.keys() - inherited.keys(), inherited)
    return [
        Notice(f"{cls.__name__}.{name} is never used. Did you mean {meant[0]!r}?")
        for name, known in sorted(added.items())
        if (meant := meant_by(name, known, 0.8)) and not is_mentioned(name, (cls, *users))
    ]


def unused_settings(parts: Parts, base: type) -> Iterator[Notice]:
    """Class attributes of a model that look like settings, but set nothing."""
    cls, of_the_base = parts.model_class, set(dir(base))
    settings = [name for name in of_the_base if name.startswith("default_")]
    for owner in cls.__mro__[: cls.__mro__.index(base)]:
        for name in sorted(vars(owner).keys() - of_the_base):
            if name.startswith("__") or is_mentioned(name, [cls]):
                continue
            if any(name in part.declared for part in parts.objects):
                yield Notice(
                    f"{owner.__name__}.{name} does not reach the disease or the behaviours. Give "
                    f"{name}=... to the model, or set it in a subclass of the part that has it.",
                    line_of(owner, name),
                )
            elif advice := did_you_mean(name, settings, closeness=0.85):
                message = f"{owner.__name__}.{name} is never used. {advice}"
                yield Notice(message, line_of(owner, name))


def unused_scenario(model: WholeModel) -> Iterator[Notice]:
    """Refuse a Mesa `Scenario` whose values the model has not taken, unless a user's code may."""
    given = dict(getattr(getattr(model, "scenario", None), "__dict__", {}))
    if isinstance(given.get("rng"), int) and given["rng"] != model.seed:
        raise ValueError(f"The model does not use a Scenario's seed. Give it rng={given['rng']}.")
    given.pop("rng", None)
    in_force = model.parameters if given else {}
    for name, value in given.items():
        message = f"The model does not use a Scenario's values. Give it {name}={value!r} itself."
        if name in in_force and in_force[name] != value:
            raise ValueError(message)
        if name not in in_force and not is_mentioned(name, Parts.of(model).classes):
            yield Notice(message)


def misplaced_attributes(population: Population, classes: Iterable[type]) -> Iterator[Notice]:
    """Attributes that people were given where a `Memory` or a behaviour was meant."""
    person_class = type(population.people[0])
    if population.rules.day == 1:
        asked = ["avoidance", "refuses_isolation"] if population.policies else ["avoidance"]
        for name in asked:
            is_method = isinstance(getattr(person_class, name), FunctionType)
            if is_method and FunctionType in map(type, map(attrgetter(name), population.people)):
                yield Notice(
                    f"{name} cannot be replaced on one person. Give them a behaviour that has it."
                )
    for cls in classes:
        for memory in memories_of(cls):
            name = memory.name
            is_theirs = hasattr(person_class, name) or is_mentioned(name, [person_class])
            if not is_theirs and any(map(hasattr, population.people, repeat(name))):
                yield Notice(
                    f"person.{name} was set, but that does not change the Memory of "
                    f"{cls.__name__}. Write {cls.__name__}.{name}[person] = ..."
                )
