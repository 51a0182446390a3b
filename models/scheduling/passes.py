"""Who answers each hook for whom."""

import inspect
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...agents import Health, Memory, Person, Population, hooks
from ...agents.callers import HookCaller, prepare_together, run_loop
from ...agents.layers import ModelLayers
from ...agents.people import OrderMatters
from ...agents.simulation import Simulation
from ...behaviours import Behaviour
from ...behaviours.behaviour import distinct
from ...engine.answers import Hook
from ...engine.compiler.frames import Binding
from ...engine.compiler.programs import Program
from ...engine.compiler.translator.outside import PublicClasses, Scope
from ...engine.kernels.turns import LARGE, SECOND, Question
from ...engine.state.columns import CHANGES
from ...engine.state.structs import Flags, Numbers
from ..checks.leaks import warn_of_leaks
from ..compat.bulk_forms import BulkForm, form_of
from ..compat.later_names import has_hook

# With more kinds of people than this, translating a hook for each costs more than it saves.
MOST_KINDS = 64

_PUBLIC = PublicClasses(dict(vars(Person)), Population, ModelLayers, Memory, Health)


class Kind(NamedTuple):
    """People whose behaviours are of the same classes, and the behaviours of one of them."""

    stack: Sequence[Behaviour]
    members: list[int] | slice


def sort_into_kinds(stacks: Sequence[tuple[Behaviour, ...]]) -> list[Kind]:
    """Group people, so that one translation serves behaviours that differ only in their values."""
    if len(distinct(stacks)) == 1:
        return [Kind(stacks[0], slice(None))]
    members: dict[object, list[int]] = {}
    for i, stack in enumerate(stacks):
        members.setdefault(tuple(map(_likeness, stack)), []).append(i)
    return [Kind(stacks[found[0]], found) for found in members.values()]


def _likeness(behaviour: Behaviour) -> object:
    return type(behaviour), frozenset(vars(behaviour))


def _methods_behind(hook: Hook, person: Person) -> set[str]:
    """The members of `Person` through which an answer passes."""
    names = {"_ask", "behaviours"}
    if has_hook(person, hook):
        names.add(hook.name)
    if hook is hooks.END_OF_DAY:
        names.add("step")
    return names


class Group:
    """People whose behaviours answer a hook with the same code.

    Args:
        places: Where those behaviours are in their stacks.
        personal: Whether the people's own method has the last word.
        why_not: What keeps the hook in Python, whatever it says.
        part: The disease or policy that answers, in place of behaviours.
    """

    def __init__(
        self,
        model: Simulation,
        hook: Hook,
        members: Flags,
        places: Sequence[int],
        personal: bool,
        why_not: str,
        part: Any,
    ) -> None:
        self.model, self.hook, self.members, self.part = model, hook, members, part
        self.places, self.personal, self.why_not = places, personal, why_not
        self.size, self._first = int(members.sum()), int(members.argmax())

    @cached_property
    def _scope(self) -> Scope:
        population = self.model.population
        people, positions = population.people, np.flatnonzero(self.members)
        stacks = population.stacks if self.part is None else [(self.part,)]
        stacks = stacks if self.size == len(people) else [stacks[i] for i in positions.tolist()]
        scope = Scope(_PUBLIC, {"model": self.model}, {"person": people}, positions)
        shared = list(distinct(stacks).values())
        for place in self.places:
            if all(stack[place] is shared[0][place] for stack in shared):
                scope.names[f"b{place}"] = shared[0][place]
            else:
                scope.rows[f"b{place}"] = [stack[place] for stack in stacks]
        return scope

    def _caller(self, place: int | None) -> HookCaller:
        names = [f"b{each}" for each in (self.places if place is None else [place])]
        program = self.why_not or Program(self._scope, self.hook, names, self.personal)
        return HookCaller(self.model, self.hook, self._first, place, program, self.part)

    @cached_property
    def whole(self) -> HookCaller:
        """The caller that gives a person's final answer."""
        return self._caller(None if self.part is None else 0)

    @cached_property
    def parts(self) -> list[tuple[HookCaller, BulkForm | None]]:
        """The callers that are asked one after another when people act together."""
        if self.personal or self.part is not None:
            return [(self.whole, None)]
        return [(caller, self._form(caller)) for caller in map(self._caller, self.places)]

    def _form(self, caller: HookCaller) -> BulkForm | None:
        person_class = type(self.model.population.people[0])
        name = form_of(caller.owner(self._first), self.hook.name, person_class)
        return BulkForm(caller, name) if name and not self.why_not else None

    def are_alike(self, caller: HookCaller) -> bool:
        """Whether one person's behaviour can speak for all the others."""
        first, *others = self._scope.rows.get(f"b{caller.place}", [caller.owner(self._first)])
        plain = vars(first).keys() <= first.declared.keys()
        return not others or (plain and all(vars(other) == vars(first) for other in others))


class HookPass:
    """One hook, and who answers it for whom. A `part`, a disease or a policy, answers for all."""

    def __init__(
        self,
        model: Simulation,
        hook: Hook,
        kinds: Sequence[Kind],
        classes: set[type],
        part: Any = None,
    ) -> None:
        self.model, self.hook, self.part = model, hook, part
        population = model.population
        is_behaviours = hook in hooks.HOOKS and part is None
        own = _methods_behind(hook, population.people[0]) if is_behaviours else set()
        replaced = bool(own & population.overridden)
        personal = replaced or any(
            inspect.getattr_static(cls, name) is not _PUBLIC.person[name]
            for cls in classes
            for name in own
        )
        reasons = {
            "is asked in Python, since bulk is False": not model.bulk,
            "has been replaced on some people": replaced,
            "is asked of people of several classes": len(classes) > 1,
            f"is asked of more than {MOST_KINDS} kinds of people": len(kinds) > MOST_KINDS,
        }
        why_not = next((reason for reason, holds in reasons.items() if holds), "")
        one_by_one = (personal and why_not) or len(kinds) > MOST_KINDS

        numbers = np.zeros(population.size, np.int32)
        found: dict[object, tuple[int, list[int]]] = {}
        for stack, members in kinds:
            places = [k for k, each in enumerate(stack) if each is part or has_hook(each, hook)]
            if places or personal:
                key = None if one_by_one else tuple((k, _likeness(stack[k])) for k in places)
                numbers[members] = found.setdefault(key, (len(found) + 1, places))[0]
        self.groups = [
            Group(
                model, hook, numbers == number, places, bool(personal or one_by_one), why_not, part
            )
            for number, places in found.values()
        ]
        self.members = numbers > 0
        self.everyone = bool(self.members.all())
        addresses = np.zeros((2, len(found) + 2), np.int64)
        self.question = Question(
            group=numbers,
            groups=len(found),
            states=sum(1 << state for state in hook.states),
            code=addresses[0],
            frame=addresses[1],
        )
        self._is_personal = personal
        self._settled: list[tuple[Binding, int]] = []
        self._settled_at = -1
        self._checked_for_leaks: set[HookCaller] = set()

    def __bool__(self) -> bool:
        return bool(self.groups)

    @cached_property
    def _has_only_forms(self) -> bool:
        return all(form for group in self.groups for _, form in group.parts)

    def settle(self) -> None:
        """After a pass that did not use the day: the answers stand until something changes."""
        bindings = [group.whole.binding for group in self.groups]
        if all(each and not (each.needs.stores or each.needs.reads_care) for each in bindings):
            self._settled = [(each, each.changes) for each in bindings if each]
            self._settled_at = self.model.population.cells.totals[CHANGES]

    def is_settled(self) -> bool:
        """Whether asking again would give the same answers, as on days between epidemics."""
        return self._settled_at == self.model.population.cells.totals[CHANGES] and all(
            binding.refresh() and binding.changes == changes for binding, changes in self._settled
        )

    def among(self, eligible: Flags) -> Flags:
        """Those of the eligible who have something to answer with."""
        return eligible if self.everyone else eligible & self.members

    def ask_one(self, i: int) -> float:
        """One person's answer, from Python."""
        person = self.model.population.people[i]
        if self.part is not None:
            return self.hook.check(getattr(self.part, self.hook.name)(person), self.part)
        return self.hook.check(getattr(person, self.hook.name)(), person)

    def ask(self, eligible: Flags, changing: frozenset[str] | None = None) -> Numbers:
        """Everyone's answers while changes are held back, and 0 for those not eligible."""
        self._settled_at = -1
        if self._is_personal and len(self.groups) > 1 and self._needs_one_order():
            answers, caller = np.zeros(len(eligible)), self.groups[0].whole
            caller.ask_in_python(np.flatnonzero(eligible).tolist(), answers)
            return answers
        joint: Numbers | None = None
        for group in self.groups:
            asked = eligible if group.size == len(eligible) else eligible & group.members
            for caller, form in group.parts:
                if form and group.are_alike(caller):
                    found = form.ask(asked, changing)
                elif changing is None:
                    found = caller.ask_together(asked)
                    if caller not in self._checked_for_leaks:
                        self._checked_for_leaks.add(caller)
                        warn_of_leaks(caller)
                else:
                    raise OrderMatters
                joint = found if joint is None else self.hook.combine(joint, found)
        return np.zeros(len(eligible)) if joint is None else joint

    def _needs_one_order(self) -> bool:
        """Whether a `Person` subclass that stays in Python must be asked across its groups."""
        callers = [group.whole for group in self.groups]
        in_python = [caller for caller in callers if caller.program and not caller.program.bind()]
        for caller in in_python:
            caller.report()
        return bool(in_python)

    def ask_if_order_is_free(self, eligible: Flags, changing: frozenset[str]) -> Numbers | None:
        """`ask`, if bulk forms give every answer without reading what is `changing`."""
        if not self._has_only_forms:
            return None
        try:
            with self.model.population.together():
                return self.ask(eligible, changing)
        except OrderMatters:
            self._has_only_forms = False
            return None


def pass_of(model: Simulation, hook: Hook) -> HookPass:
    """The pass in which a model asks one of the hooks of the table."""
    found: HookPass = model.rounds[hook.name]
    return found


def ask_in_turn(
    model: Simulation,
    passes: Sequence[HookPass],
    loop: Callable[[], int],
    after_python: Callable[[], None] = lambda: None,
) -> None:
    """Run a loop that acts on each answer at once. `passes` are its questions, in their order."""
    population = model.population
    turns, callers = population.turns, []
    for asking in passes:
        asking._settled_at = -1
        for group in asking.groups:
            group.whole.prepare(group.size if asking is passes[0] else 0)
            callers.append(group.whole)
    if len(callers) > 1:
        prepare_together(callers)
    revision = population.revision

    # Random order defeats the processor's cache, where there is much to read.
    looks_around = any(
        caller.binding and caller.binding.needs.reads_neighbours for caller in callers
    )
    turns.fetches_ahead = population.size > (LARGE / 10 if looks_around else LARGE)

    def set_addresses() -> None:
        for asking in passes:
            for number, group in enumerate(asking.groups, start=1):
                asking.question.code[number] = group.whole.code
                asking.question.frame[number] = group.whole.frame
        if population.revision != revision and len(passes) > SECOND:
            passes[SECOND].question.group[:] = len(passes[SECOND].groups) + 1  # anyone may now veto

    def who_answers(i: int) -> tuple[HookCaller | None, Callable[[int], float]]:
        asking = passes[turns.question]
        groups = asking.groups[asking.question.group.item(i) - 1 :]

        def ask(i: int) -> float:
            answer = asking.ask_one(i)
            after_python()
            return answer

        return groups[0].whole if groups else None, ask

    set_addresses()
    turns.holding = False
    for place, asking in enumerate(passes):
        turns.questions[place] = asking.question.address
    run_loop(population, loop, who_answers, callers, set_addresses)
