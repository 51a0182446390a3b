"""Checks that catch a behaviour, a disease or a person that would silently do nothing."""

import difflib
import inspect
import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat
from operator import attrgetter
from types import FunctionType
from typing import Any

from ...agents import Memory, Person, Population
from ...behaviours import Behaviour
from ...behaviours.parameters import Parameter, Parameterised, meant_by
from ...engine.hooks import DAILY_HOOKS, DISEASE_HOOKS, HOOKS, NEW_HOOKS, answers, is_theirs
from ...engine.mentions import is_mentioned
from ...engine.state.snapshots import by_class
from ...policies import Policy, VaccineRollout
from ..diseases.disease import Disease

_HOOK_NAMES = [hook.name for hook in HOOKS]
_OVERRIDABLE: dict[type, list[str]] = {
    Behaviour: [*_HOOK_NAMES, "explain", "prepare"],
    Person: [*_HOOK_NAMES, "explain"],
    Policy: ["start", "lift", "begin_day", "end_day", "costs", "explain"],
    Disease: [name for name, found in vars(Disease).items() if inspect.isfunction(found)],
}
# Other people's words for a hook.
_DAILY = {"step": "end_day", "start_day": "begin_day", "start_of_day": "begin_day"}
_ALSO_CALLED: dict[type, dict[str, str]] = {
    Behaviour: dict.fromkeys(("step", "update"), "end_of_day"),
    Disease: _DAILY
    | dict.fromkeys(("infectivity", "shedding"), "infectiousness")
    | dict.fromkeys(("fatality", "mortality"), "death_probability"),
    Policy: _DAILY | dict.fromkeys(("prepare", "setup", "begin"), "start"),
}


def warn(message: str) -> None:
    """Tell the user of something that is probably a mistake."""
    warnings.warn(message, stacklevel=2)


def check_stack(stack: Sequence[Behaviour], has_seasons: bool) -> None:
    """Refuse behaviours that are misspelt, have nothing to do, or would share a `Memory`."""
    for behaviour in stack:
        name = type(behaviour).__name__
        unused = _check_spelling(type(behaviour), Behaviour, _own_callables(behaviour), 0.7)
        _warn_of_misplaced(type(behaviour), unused)
        used = [hook for hook in (*_HOOK_NAMES, "prepare") if answers(behaviour, hook)]
        if spoilt := [hook for hook in used if not callable(getattr(behaviour, hook))]:
            raise TypeError(
                f"{name}.{spoilt[0]} is a hook, so it must be a method that takes a person. "
                "Give the value another name."
            )
        mistaken = [
            x
            for x in _HOOK_NAMES
            if x in NEW_HOOKS and (not used or x == "refuses_isolation") and is_theirs(behaviour, x)
        ]
        if mistaken and not is_mentioned(mistaken[0], [type(behaviour)]):
            warn(f"{name}.{mistaken[0]} does nothing. As a hook it is a method, as in Behaviour.")
        if unused and not used:
            raise TypeError(
                f"{name} would do nothing: {unused[0]!r} is not a hook. "
                f"Define one of: {', '.join(hook.name for hook in DAILY_HOOKS)}."
            )
        if used == ["end_of_season"] and not has_seasons:
            raise ValueError(
                f"{name} acts only at the end of a season, and this disease has no seasons. "
                "Use SeasonalFluModel, or end_of_day."
            )
    _check_no_shared_memory(stack, "One person")


def _check_no_shared_memory(parts: Iterable[Any], owner: str) -> None:
    keepers: dict[str, str] = {}
    for part in parts:
        for memory in memories_of(type(part)):
            if memory.key in keepers:
                raise ValueError(
                    f"{owner} has {keepers[memory.key]} and {type(part).__name__}, which would "
                    f"both keep {memory.name!r}. Use only one of the two."
                )
            keepers[memory.key] = type(part).__name__


def check_memories(classes: Iterable[type]) -> None:
    """Refuse two classes of one name, as a function makes them, whose memories start otherwise."""
    known: dict[str, Memory] = {}
    for cls in classes:
        for memory in memories_of(cls):
            first = known.setdefault(memory.key, memory)
            if repr((first.initial, first.combine)) != repr((memory.initial, memory.combine)):
                raise ValueError(
                    f"Two classes named {cls.__name__} each declare {memory.name!r}, and would "
                    "share it. Use one class with a parameter, and set the memory in start."
                )


def check_person_class(person_class: Any) -> None:
    """Refuse anything but a `Person` subclass whose hooks are spelt rightly."""
    if not (isinstance(person_class, type) and issubclass(person_class, Person)):
        raise TypeError(f"person_class must be a subclass of Person, not {person_class!r}.")
    _warn_of_misplaced(person_class, _check_spelling(person_class, Person, (), 0.85))


def _warn_of_misplaced(cls: type, unused: Sequence[str]) -> None:
    for name in (hook.name for hook in DISEASE_HOOKS if hook.name in unused):
        warn(f"{cls.__name__}.{name} is not a hook here. It belongs in a subclass of Disease.")


def check_periods(disease: Disease) -> None:
    """Refuse a duration that is written for one person."""
    for name in ("latent_period", "infectious_period", "vaccine_delay"):
        method = getattr(disease, name)
        code = getattr(method, "__code__", None)
        if (
            code
            and code.co_varnames[1 : code.co_argcount] == ("person",)
            and not method.__defaults__
        ):
            raise TypeError(
                f"{type(disease).__name__}.{name} takes no person: it returns one distribution, "
                "from which each person's time is drawn."
            )


def check_disease(disease: Disease, users: Iterable[type]) -> None:
    """Refuse a misspelt hook, unless the code of one of the `users` calls it."""
    _check_spelling(type(disease), Disease, _own_callables(disease), 0.75, tuple(users))


def warn_of_multipliers(model: Any) -> None:
    """Say so where R₀ leaves out a disease's multipliers."""
    model.plan_rounds()
    if names := [name for name in ("susceptibility", "infectiousness") if model.rounds[name]]:
        warn(
            f"R₀ does not allow for {type(model.disease).__name__}'s {' or '.join(names)}. "
            "It is the figure for people whose multipliers are all 1."
        )


def check_policies(policies: Sequence[Policy], users: Iterable[type]) -> None:
    """Refuse policies that are misspelt, have nothing to do, or would share a `Memory`."""
    classes = tuple(set(users)) if policies else ()
    for policy in policies:
        _check_policy(policy, classes)
    _check_no_shared_memory(policies, "The model")


def _check_policy(policy: Policy, users: tuple[type, ...]) -> None:
    name = type(policy).__name__
    unused = _check_spelling(type(policy), Policy, _own_callables(policy), 0.7, users)
    for method in unused:
        if method in _HOOK_NAMES:
            raise TypeError(f"{name}.{method} is a hook of a Behaviour. A policy offers and asks.")
        if isinstance(policy, VaccineRollout) and difflib.get_close_matches(method, ["priority"]):
            raise TypeError(f"{name}.{method} is not a hook. Did you mean 'priority'?")
    acts = any(answers(policy, hook) for hook in ("start", "begin_day", "end_day"))
    if not acts and type(policy).costs is Policy.costs:
        raise TypeError(f"{name} would do nothing. Define start, begin_day or end_day.")


def misspelt_values(parts: Iterable[Parameterised], users: tuple[type, ...]) -> set[str]:
    """Warnings of values that nothing reads, and whose names are nearly those of parameters."""
    shapes = {(type(part), frozenset(vars(part))) for part in parts}
    return {message for cls, own in shapes for message in _misspelt_values(cls, own, users)}


@by_class
def _misspelt_values(cls: type[Any], own: frozenset[str], users: tuple[type, ...]) -> list[str]:
    inherited: dict[str, Parameter] = {}
    for base in cls.__mro__[1:]:
        inherited |= getattr(base, "declared", {})
    is_ours = cls.__module__.startswith("epichoice.")
    added = dict.fromkeys(own - cls.declared.keys(), cls.declared)
    added |= {} if is_ours else dict.fromkeys(cls.declared.keys() - inherited.keys(), inherited)
    return [
        f"{cls.__name__}.{name} is never used. Did you mean {meant[0]!r}?"
        for name, known in sorted(added.items())
        if (meant := meant_by(name, known, 0.8)) and not is_mentioned(name, (cls, *users))
    ]


def check_model_class(cls: type, base: type, of_parts: Mapping[str, Parameter]) -> None:
    """Warn of class attributes of a model that look like settings, but set nothing."""
    settings = [name for name in dir(base) if name.startswith("default_")]
    for owner in cls.__mro__[: cls.__mro__.index(base)]:
        for name in vars(owner).keys() - set(dir(base)):
            if name in of_parts and not is_mentioned(name, (cls,)):
                warn(
                    f"{owner.__name__}.{name} does not reach the disease or the behaviours. Give "
                    f"{name}=... to the model, or set it in a subclass of the part that has it."
                )
            elif (meant := difflib.get_close_matches(name, settings, 1, 0.85)) and not is_mentioned(
                name, (cls,)
            ):
                warn(f"{owner.__name__}.{name} is never used. Did you mean {meant[0]!r}?")


def check_attributes(population: Population, classes: Iterable[type]) -> None:
    """Warn if someone has been given an attribute where a `Memory` of that name was meant."""
    person_class = type(population.people[0])
    asked = ["avoidance", *["refuses_isolation"] * bool(population.policies)]
    for name in asked if population.rules.day == 1 else ():
        is_method = inspect.isfunction(getattr(person_class, name))
        if is_method and FunctionType in map(type, map(attrgetter(name), population.people)):
            warn(f"{name} cannot be replaced on one person. Give them a behaviour that has it.")
    for cls in classes:
        for memory in memories_of(cls):
            name = memory.name
            is_theirs = hasattr(person_class, name) or is_mentioned(name, (person_class,))
            if not is_theirs and any(map(hasattr, population.people, repeat(name))):
                warn(
                    f"person.{name} was set, but that does not change the Memory of "
                    f"{cls.__name__}. Write {cls.__name__}.{name}[person] = ..."
                )


@by_class
def memories_of(cls: type) -> list[Memory]:
    """The memories that a class declares or inherits."""
    members = inspect.getmembers_static(cls, lambda member: isinstance(member, Memory))
    return list(dict.fromkeys(member for _, member in members))


def _own_callables(part: object) -> tuple[str, ...]:
    """The names of the functions that are set on an object itself."""
    return tuple(name for name, value in vars(part).items() if callable(value))


@by_class
def _check_spelling(
    cls: type, base: type, own: tuple[str, ...], closeness: float, users: tuple[type, ...] = ()
) -> list[str]:
    """The public methods that `cls` adds and nothing calls. One like a hook is an error."""
    methods = [
        name
        for name, member in inspect.getmembers_static(cls, inspect.isfunction)
        if not hasattr(member, "stands_in_for")
    ]
    added = [name for name in (*methods, *own) if not hasattr(base, name) and name[0] != "_"]
    unused = [name for name in added if not is_mentioned(name, (cls, *users))]
    for name in unused:
        near = difflib.get_close_matches(name, _OVERRIDABLE[base], 1, closeness)
        if meant := _ALSO_CALLED.get(base, {}).get(name) or "".join(near):
            message = (
                f"{cls.__name__}.{name} is not a hook. Did you mean {meant!r}? "
                "If it is a helper, start its name with an underscore."
            )
            if meant not in NEW_HOOKS:  # a helper may be older than such a hook
                raise TypeError(message)
            warn(message)
    return unused
