"""What a person would answer to each hook now, and why, found without changing anything."""

from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

from ..engine.answers import Hook
from ..ownership import is_ours
from . import hooks
from .population import Population


class Decision(NamedTuple):
    """A person's final answer to a hook, and how it came about.

    Attributes:
        answer: The final answer.
        given: The answer of each behaviour that has this hook, by name.
        changed_by: The `Person` subclass that changed their joint answer, and whoever vetoed it.
    """

    answer: float
    given: dict[str, float]
    changed_by: list[str]


def final_answer(population: Population, i: int, hook: Hook, *layer: str) -> float:
    """What the person at position `i` answers, in Python."""
    person = population.people[i]
    if population.planner.has_hook(person, hook):
        return hook.check(getattr(person, hook.name)(*layer), person)
    return hook.check(person._ask(hook, *layer), person)  # they use the name for something else


def decisions_of(population: Population, i: int) -> dict[str, Decision]:
    """`Person.decisions`."""
    asked = [each for each in hooks.HOOKS if each.answer and each.is_asked(population.columns, i)]
    found = {}
    with population.planner.dry_run(i, [hook.name for hook in asked], acting=i, warns=True):
        for hook in asked:
            if hook.for_each_layer:
                for layer in population.contacts.transmitting:
                    found[f"{hook.name}_in_{layer}"] = _decide(population, i, hook, layer)
            else:
                found[hook.name] = _decide(population, i, hook)
    veto = found.pop(hooks.REFUSES_VACCINE.name, None)
    if veto and veto.answer and (wish := found[hooks.WANTS_VACCINE.name]).answer:
        refusers = veto.changed_by or [name for name, refuses in veto.given.items() if refuses]
        changed_by = list(dict.fromkeys(wish.changed_by + refusers))
        found[hooks.WANTS_VACCINE.name] = Decision(False, wish.given, changed_by)
    return {name: each for name, each in found.items() if each.given or each.changed_by}


def _decide(population: Population, i: int, hook: Hook, *layer: str) -> Decision:
    person, planner = population.people[i], population.planner
    kind = bool if hook.answer and hook.answer.is_yes_or_no else float
    named = _by_name(person.behaviours)
    answering = {name: each for name, each in named.items() if planner.has_hook(each, hook)}
    if not answering and not _has_own_answers(population, i):
        return Decision(kind(0), {}, [])
    given: dict[str, float] = {}
    joint = 0.0
    with planner.dry_run(i, [hook.name], acting=i):
        for name, behaviour in answering.items():
            given[name] = kind(hook.check(getattr(behaviour, hook.name)(person, *layer), behaviour))
            joint = hook.combine(joint, given[name])
    with planner.dry_run(i, [hook.name], acting=i):
        answer = final_answer(population, i, hook, *layer)
    return Decision(kind(answer), given, [] if answer == joint else [type(person).__name__])


def explanation_of(population: Population, i: int) -> dict[str, Mapping[str, Any]]:
    """`Person.explain`."""
    person = population.people[i]
    stack = person.behaviours
    acting = i if population.waiting is None else population.acting
    is_all_ours = all(is_ours(type(each)) and is_ours(each.explain) for each in (person, *stack))
    guard: AbstractContextManager[None] = nullcontext()  # our own behaviours change nothing
    if population.policies or not is_all_ours:
        guard = population.planner.dry_run(i, ["explain"], acting, warns=True)
    with guard:
        explained = {name: each.explain(person) for name, each in _by_name(stack).items()}
        for policy in population.policies:
            if reasons := policy.explain(person):
                name = type(policy).__name__
                explained[name] = {**explained.get(name, {}), **reasons}
    if population.waiting is not None:  # a hook is asking, so no answer is final yet
        return explained
    may_veto = any(hooks.overrides(each, hooks.REFUSES_VACCINE.name) for each in stack)
    if may_veto or _has_own_answers(population, i):
        final: dict[str, Any] = {}
        for name, decision in decisions_of(population, i).items():
            if decision.changed_by:
                final[name] = decision.answer
                final[f"{name}_changed_by"] = ", ".join(decision.changed_by)
        if final:
            explained["Final answers"] = final
    return explained


def _has_own_answers(population: Population, i: int) -> bool:
    """Whether someone may answer otherwise than their behaviours do."""
    return not is_ours(type(population.people[i])) or bool(population.overridden)


def _by_name(behaviours: list[Any]) -> dict[str, Any]:
    """Behaviours by the name of the class. A repeated name has its place added."""
    named: dict[str, Any] = {}
    for place, behaviour in enumerate(behaviours, start=1):
        name = type(behaviour).__name__
        named[f"{name} ({place})" if name in named else name] = behaviour
    return named
