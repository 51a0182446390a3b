"""Keeping a running model in step with changes to its disease and its people's behaviours."""

import math
import operator
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import Enum
from typing import Any

import numpy as np

from ..agents import Person
from ..agents.hooks import DEATH_PROBABILITY, DISEASE_HOOKS, HOOKS
from ..behaviours import Behaviour
from ..engine.answers import Hook
from ..engine.state.structs import Flags, Numbers
from ..notices import Notice
from .checks import mistakes, slips, values
from .checks.avoidance import check_avoidance
from .compat import later_names
from .compat.reuse import GivenObjects
from .diseases.disease import Disease
from .diseases.transmissibility import estimate_r0
from .interface import WholeModel
from .looking.dry_run import dry_run
from .parameters import Parts, behaviours_in
from .scheduling import disease_step, stages
from .scheduling.passes import MOST_KINDS, HookPass, Kind, pass_of, sort_into_kinds

_EDITS = Behaviour._parameter_edits
_OF_THE_DISEASE = [hook.name for hook in DISEASE_HOOKS]
_HOOKS_OF = operator.attrgetter(*(hook.name for hook in HOOKS))


class Phase(Enum):
    """What a model is doing."""

    BUILDING = "its parts are being put together, so any attribute may be set"
    DAY_0 = "its policies are starting, and its first cases arriving"
    BETWEEN_DAYS = "it is waiting for its next step"
    MID_DAY = "a step is under way, or was cut short"


class ModelPlanner:
    """The `Planner` of a model. It works out the `rounds` and the kernels' rules again when stale.

    Attributes:
        given: The user's own objects in the model, which other models may have too.
        behaviours: Everyone's behaviours when the rounds were last planned.
        hooks: The hooks of each of their classes, and of the people's, at that time.
    """

    has_hook = staticmethod(later_names.has_hook)

    def __init__(self, model: WholeModel, given: GivenObjects) -> None:
        self.model, self.given, self.phase = model, given, Phase.BUILDING
        self.behaviours: list[Behaviour] = []
        self.hooks: dict[type, object] = {}
        self.why_in_python: dict[str, str] = {}
        self.is_dry_run = False
        self.changed_by_looking: list[str] = []
        self._followed = model.disease, dict(vars(model.disease))
        self._planned: object = None  # what the rounds depend on
        self._looked_at: object = None  # the counts of edits when that was last checked
        self._warned: set[Notice] = set()
        self._policy_passes: dict[tuple[type, Hook], HookPass] = {}
        self._left_alone: dict[str, Any] = {}  # the rules whose names a user has for their own

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {
            "hooks": {},
            "_policy_passes": {},
            "_planned": None,
            "_looked_at": None,
        }

    def ask(self, hook: Hook, among: Flags, policy: object = None) -> Numbers:
        """`Planner.ask`."""
        population = self.model.population
        if self.is_dry_run:  # in which nothing may be planned or compiled
            answers, asking = np.zeros(len(among)), self._pass_of(policy, hook)
            answers[among] = [asking.ask_one(i) for i in np.flatnonzero(among).tolist()]
            return answers
        if population.waiting is None:
            self.plan()
        if policy is None:
            asking = pass_of(self.model, hook)
        else:
            known = self._policy_passes.get((type(policy), hook))
            asking = known if known and known.part is policy else self._pass_of(policy, hook)
            self._policy_passes[type(policy), hook] = asking
        with population.together():
            return asking.ask(among)

    @contextmanager
    def dry_run(
        self, i: int, methods: Iterable[str], acting: int, warns: bool = False
    ) -> Iterator[None]:
        """`Planner.dry_run`."""
        with self.given.in_use(), dry_run(self.model, i, methods, acting, warns):
            yield

    def part_with(self, name: str) -> Any:
        """The first object that has a parameter of this name, or None. Hooks often ask this."""
        model, population = self.model, self.model.population
        objects = model.disease, *population.stacks[0], *self.behaviours, *population.policies
        if name in later_names.PARAMETERS:
            parts = Parts.of(model)
            return next((part for part in objects if name in parts.of_part(part)), None)
        return next((part for part in objects if name in part.declared), None)

    def look_again(self, from_scratch: bool = False) -> None:
        """Have the next `plan` check for changes, or even assume that there are some."""
        self._looked_at = None
        if from_scratch:
            self._planned = None

    def begin_day(self) -> None:
        """`plan`, after a look for hooks that were replaced on a class."""
        if any(_HOOKS_OF(cls) != hooks for cls, hooks in self.hooks.items()):
            self.look_again(from_scratch=True)
        self.plan()

    def plan(self) -> None:
        """Take account of any change. It is quick when nothing has been set since the last call."""
        model, population = self.model, self.model.population
        edits = _EDITS[0], Behaviour._revision, population.revision
        if self._looked_at == edits or self.is_dry_run:
            return
        self._looked_at = edits
        self.look_at_disease()
        if self.hooks:
            self._check_values([model.disease, *self.behaviours[:MOST_KINDS]])
        if self._planned != (Behaviour._revision, population.revision, model.bulk):
            self._plan_rounds()

    def _plan_rounds(self) -> None:
        model, population = self.model, self.model.population
        behaviours, kinds = behaviours_in(population), sort_into_kinds(population.stacks)
        classes = set(map(type, population.people))
        self.hooks = {cls: _HOOKS_OF(cls) for cls in (*set(map(type, behaviours)), *classes)}
        self._check(kinds)
        model.rounds.update({hook.name: HookPass(model, hook, kinds, classes) for hook in HOOKS})
        self._planned = Behaviour._revision, population.revision, model.bulk
        self._policy_passes = {}
        self._plan_disease()
        stages.drop_unanswered(model)
        known, self.behaviours = set(map(id, self.behaviours)), behaviours
        for behaviour in behaviours:
            if id(behaviour) not in known:
                behaviour.prepare(model)

    def _plan_disease(self) -> None:
        """Work out which of the disease's own methods are asked."""
        model, disease, population = self.model, self.model.disease, self.model.population
        users = [*self.hooks, type(model)]
        for hook in DISEASE_HOOKS:
            is_asked = later_names.has_hook(disease, hook)
            if is_asked and (helper := later_names.helper_in(disease, hook, users)):
                is_asked = False
                self.warn_once([helper])
            model.rounds[hook.name] = self._pass_of(disease, hook, is_asked)
            if hook is DEATH_PROBABILITY:
                population.rules.death_varies = is_asked
            elif is_asked:
                population.rules.risk_varies = True
            else:
                getattr(population.columns, hook.name)[:] = 1
        self.warn_once(mistakes.unused_risks(disease, users))
        own = later_names.parameters_left_alone(disease, users)
        self.warn_once(own.values())
        self._left_alone = {name: x for name, x in later_names.USUAL_RULES.items() if name in own}
        self.follow_disease()

    def _pass_of(self, part: Any, hook: Hook, is_asked: bool = True) -> HookPass:
        """The pass in which a disease's or a policy's own method answers for everyone."""
        classes = {cls for cls in self.hooks if issubclass(cls, Person)}
        kinds = [Kind((part,), slice(None))] if is_asked else []
        return HookPass(self.model, hook, kinds, classes, part)

    def look_at_disease(self) -> None:
        """Follow the disease, if it has been replaced or any of its attributes has been set."""
        (disease, before), now = self._followed, vars(self.model.disease)
        changed = {name for name in {*now, *before} if now.get(name) is not before.get(name)}
        if self.model.disease is disease and type(disease).end_day is Disease.end_day:
            for name in changed.intersection(self.used_up()):
                Notice(f"{name} can no longer be used. Give it when you make the model.").warn()
        if changed or self.model.disease is not disease:
            self.follow_disease()
            self._check_r0()

    def follow_disease(self) -> None:
        """Have the kernels apply the disease as it is now."""
        disease, rules = self.model.disease, self.model.population.rules
        (earlier, before), now = self._followed, dict(vars(disease))
        self._followed = disease, now
        has_new_hooks = [*map(now.get, _OF_THE_DISEASE)] != [*map(before.get, _OF_THE_DISEASE)]
        if self.model.rounds and (disease is not earlier or has_new_hooks):
            self._plan_disease()
            return
        new = disease.rules(rules.seed, self.model.day)
        if self._left_alone:
            new = new._replace(**self._left_alone)
        disease_step.follow(self.model, new)

    def used_up(self) -> list[str]:
        """The disease's parameters whose only day is past."""
        model = self.model
        if self.phase in (Phase.BUILDING, Phase.DAY_0):
            return []
        last_whole_day = model.day - 1 if self.phase is Phase.MID_DAY else model.day
        are_named = model.population.first_cases is not None
        if are_named or last_whole_day >= model.disease.introduction_day:
            return ["prior_immunity", "initial_infected"]
        return ["prior_immunity"]

    def _check_r0(self) -> None:
        """Forget `r0` once a change to the disease has made it untrue."""
        model = self.model
        if model.r0 is not None:
            true = estimate_r0(model.disease, model.population.network, model.continuous)
            if not math.isclose(true, model.r0, rel_tol=1e-6):
                vars(model)["r0"] = None

    def _check(self, kinds: list[Kind]) -> None:
        model, population = self.model, self.model.population
        behaviours = [each for kind in kinds for each in kind.stack]
        self.warn_once(mistakes.check_disease(model.disease, self._classes()))
        self._check_values([model.disease, *behaviours, *population.policies])
        mistakes.check_memories(self.hooks)
        self.warn_once(slips.unseeded_draws([*self.hooks, type(model.disease)]))
        for cls in dict.fromkeys(map(type, behaviours)):
            self.warn_once(slips.shared_numbers(population.stacks, cls))
        for kind in kinds:
            self.warn_once(mistakes.check_stack(kind.stack, model.disease.has_seasons))
        for owner in (population.people[0], *behaviours):
            self.warn_once(check_avoidance(owner, population.contacts))

    def _check_values(self, parts: list[Any]) -> None:
        self.warn_once(values.misspelt_values(parts, self._classes()))
        for part in parts:
            own = later_names.parameters_left_alone(part, [*self.hooks, type(self.model)])
            self.warn_once(own.values())

    def _classes(self) -> tuple[type, ...]:
        """The classes whose code runs in the model."""
        model = self.model
        others = model, model.disease, model.scheduler, *model.population.policies
        return *self.hooks, *map(type, others)

    def warn_once(self, notices: Iterable[Notice]) -> None:
        """Give those of these warnings that this model has not given yet."""
        for notice in notices:
            if notice not in self._warned:
                self._warned.add(notice)
                notice.warn()
