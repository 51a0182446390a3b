"""Checks that catch a behaviour, a disease, a policy or a person that would silently do nothing.

Each raises an error for what is certainly wrong, and yields a notice of what may be.
"""

import inspect
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ...agents import Memory, Person
from ...agents.hooks import DISEASE_HOOKS, HOOKS, REFUSES_ISOLATION, overrides
from ...agents.memory import memories_of
from ...agents.simulation import Simulation
from ...behaviours import Behaviour
from ...engine.members import Replaceable
from ...engine.state.snapshots import by_class
from ...notices import Notice, line_of
from ...ownership import is_users
from ...policies import Policy, VaccineRollout
from ...spelling import nearest
from ..compat import later_names
from ..compat.uses import function_behind
from ..diseases.disease import Disease
from .code import is_mentioned
from .slips import unseeded_draws, unseeded_functions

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


def check_stack(stack: Sequence[Behaviour], has_seasons: bool) -> Iterator[Notice]:
    """Refuse behaviours that are misspelt, have nothing to do, or would share a `Memory`."""
    for behaviour in stack:
        yield from _check_behaviour(behaviour, has_seasons)
    _check_no_shared_memory(stack, "One person")


def _check_behaviour(behaviour: Behaviour, has_seasons: bool) -> Iterator[Notice]:
    cls, name = type(behaviour), type(behaviour).__name__
    unused = _unused_methods(cls, Behaviour, _own_callables(behaviour))
    yield from _check_spelling(cls, Behaviour, unused, 0.7)
    _check_arguments(cls, Behaviour)
    used = [hook.name for hook in HOOKS if later_names.has_hook(behaviour, hook)]
    if overrides(behaviour, "prepare"):
        used.append("prepare")
    if spoilt := [hook for hook in used if not callable(getattr(behaviour, hook))]:
        raise TypeError(
            f"{name}.{spoilt[0]} is a hook, so it must be a method that takes a person. "
            "Give the value another name."
        )
    for hook in HOOKS:
        is_doubtful = hook.name in later_names.HOOKS and (not used or hook is REFUSES_ISOLATION)
        if not is_doubtful or later_names.is_the_hook(behaviour, hook):
            continue
        if not is_mentioned(hook.name, [cls]):
            message = f"{name}.{hook.name} does nothing. As a hook it is a method, as in Behaviour."
            yield Notice(message, line_of(cls, hook.name))
    if unused and not used:
        raise TypeError(
            f"{name} would do nothing: {unused[0]!r} is not a hook. "
            f"Define one of: {', '.join(hook.name for hook in HOOKS if not hook.is_rare)}."
        )
    if not used and is_users(cls) and cls.explain is Behaviour.explain:
        advice = "Are its methods indented inside the class?"
        yield Notice(f"{name} has no hook, so it does nothing. {advice}", line_of(cls))
    if used == ["end_of_season"] and not has_seasons:
        raise ValueError(
            f"{name} acts only at the end of a season, and this disease has no seasons. "
            "Use SeasonalFluModel, or end_of_day."
        )


def _check_no_shared_memory(parts: Iterable[Any], owner: str) -> None:
    keepers: dict[str, str] = {}
    for part in parts:
        for memory in sorted(memories_of(type(part)), key=lambda each: each.name[0] == "_"):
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


def check_person_class(person_class: Any) -> Iterator[Notice]:
    """Refuse anything but a `Person` subclass whose hooks are spelt rightly."""
    if not (isinstance(person_class, type) and issubclass(person_class, Person)):
        raise TypeError(f"person_class must be a subclass of Person, not {person_class!r}.")
    _check_arguments(person_class, Person)
    yield from _check_spelling(person_class, Person, _unused_methods(person_class, Person), 0.85)


def check_periods(disease: Disease) -> None:
    """Refuse a duration that is written for one person, and a hook without `self`."""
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
    _check_arguments(type(disease), Disease)


def check_disease(disease: Disease, users: Iterable[type]) -> Iterator[Notice]:
    """Refuse a misspelt hook, unless the code of one of the `users` calls it."""
    unused = _unused_methods(type(disease), Disease, _own_callables(disease), tuple(users))
    yield from _check_spelling(type(disease), Disease, unused, 0.75)


def unused_risks(disease: Disease, users: Iterable[type]) -> Iterator[Notice]:
    """What a disease has under the name of one of its hooks, but cannot be asked."""
    cls = type(disease)
    for hook in DISEASE_HOOKS:
        if not (later_names.is_the_hook(disease, hook) or is_mentioned(hook.name, [cls, *users])):
            yield Notice(
                f"{cls.__name__}.{hook.name} is never used. For the model to apply it, write "
                f"{hook.name}(self, person).",
                line_of(cls, hook.name),
            )


def warn_of_multipliers(model: Simulation) -> None:
    """Say so where R₀ leaves out a disease's multipliers."""
    model.plan_rounds()
    if names := [name for name in ("susceptibility", "infectiousness") if model.rounds[name]]:
        Notice(
            f"R₀ does not allow for {type(model.disease).__name__}'s {' or '.join(names)}. "
            "It is the figure for people whose multipliers are all 1."
        ).warn()


def check_policies(policies: Sequence[Policy], behaviours: Iterable[Behaviour]) -> Iterator[Notice]:
    """Refuse policies that are misspelt, have nothing to do, or would share a `Memory`."""
    users = tuple(set(map(type, behaviours))) if policies else ()
    for policy in policies:
        yield from _check_policy(policy, users)
    yield from unseeded_draws(map(type, policies))
    yield from unseeded_functions(each for x in policies for each in vars(x).values())
    _check_no_shared_memory(policies, "The model")


def _check_policy(policy: Policy, users: tuple[type, ...]) -> Iterator[Notice]:
    name = type(policy).__name__
    unused = _unused_methods(type(policy), Policy, _own_callables(policy), users)
    yield from _check_spelling(type(policy), Policy, unused, 0.7)
    _check_arguments(type(policy), Policy)
    for method in unused:
        if method in _HOOK_NAMES:
            raise TypeError(f"{name}.{method} is a hook of a Behaviour. A policy offers and asks.")
        if isinstance(policy, VaccineRollout) and nearest(method, ["priority"]):
            raise TypeError(f"{name}.{method} is not a hook. Did you mean 'priority'?")
    acts = any(overrides(policy, hook) for hook in ("start", "begin_day", "end_day"))
    if not acts and type(policy).costs is Policy.costs:
        raise TypeError(f"{name} would do nothing. Define start, begin_day or end_day.")


@by_class
def _check_arguments(cls: type, base: type) -> None:
    """Refuse a hook that could not be called, as when `self` is left out."""
    for name in _OVERRIDABLE[base]:
        method = function_behind(vars(base).get(name))
        own = inspect.getattr_static(cls, name, None)
        own = getattr(own, "__wrapped__", own) if isinstance(own, Replaceable) else own
        may_be_a_helper = name in (*later_names.HOOKS, "explain", "lift")
        if may_be_a_helper or not (method and inspect.isfunction(own) and is_users(own)):
            continue
        wanted = list(inspect.signature(method).parameters)
        try:
            inspect.signature(own, follow_wrapped=False).bind(*wanted)
        except TypeError:
            cure = f"def {name}({', '.join(wanted)}). See {line_of(cls, name)}"
            raise TypeError(
                f"{cls.__name__}.{name} has the wrong arguments. Write {cure}."
            ) from None


def _own_callables(part: object) -> tuple[str, ...]:
    """The names of the functions that are set on an object itself."""
    return tuple(name for name, value in vars(part).items() if callable(value))


@by_class
def _unused_methods(
    cls: type, base: type, own: tuple[str, ...] = (), users: tuple[type, ...] = ()
) -> list[str]:
    """The public methods that `cls` or an instance adds, and that nothing calls."""
    methods = [
        name
        for name, member in inspect.getmembers_static(cls, inspect.isfunction)
        if not hasattr(member, "stands_in_for")
    ]
    added = [name for name in (*methods, *own) if not hasattr(base, name) and name[0] != "_"]
    return [name for name in added if not is_mentioned(name, (cls, *users))]


def _check_spelling(cls: type, base: type, unused: list[str], closeness: float) -> Iterator[Notice]:
    """Refuse an unused method whose name is like a hook's."""
    for name in unused:
        if base in (Behaviour, Person) and name in (hook.name for hook in DISEASE_HOOKS):
            advice = "It belongs in a subclass of Disease."
            yield Notice(f"{cls.__name__}.{name} is not a hook here. {advice}", line_of(cls, name))
        also_called = _ALSO_CALLED.get(base, {})
        if meant := also_called.get(name) or nearest(name, _OVERRIDABLE[base], closeness):
            message = (
                f"{cls.__name__}.{name} is not a hook. Did you mean {meant!r}? "
                "If it is a helper, start its name with an underscore."
            )
            if meant not in later_names.HOOKS:  # a helper may be older than such a hook
                raise TypeError(message)
            yield Notice(message, line_of(cls, name))
