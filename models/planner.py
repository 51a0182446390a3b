"""Keeping a running model in step with changes to its disease and its people's behaviours."""

import math
import operator
from collections.abc import Collection, Iterable
from typing import Any

from ..agents import Person
from ..behaviours import Behaviour
from ..engine.hooks import DEATH_PROBABILITY, DISEASE_HOOKS, HOOKS, Hook
from .checks import mistakes, mix_ups
from .checks.avoidance import check_avoidance
from .compat import later_names
from .diseases.disease import Disease
from .diseases.transmissibility import estimate_r0
from .scheduling import disease_step, stages
from .scheduling.passes import MOST_KINDS, Kind, Round, sort_into_kinds

_EDITS = Behaviour._parameter_edits
_METHODS = [hook.name for hook in DISEASE_HOOKS]
_HOOKS_OF = operator.attrgetter(*(hook.name for hook in HOOKS))


class Planner:
    """Works out a model's `rounds` and the kernels' rules again, whenever they may be stale.

    Attributes:
        behaviours: Everyone's behaviours when the rounds were last planned.
        hooks: The hooks of each of their classes, and of the people's, at that time.
    """

    def __init__(self, model: Any) -> None:
        self.model = model
        self.behaviours: list[Behaviour] = []
        self.hooks: dict[type, object] = {}
        self._followed = model.disease, dict(vars(model.disease))
        self._planned: object = None  # what the rounds depend on
        self._looked_at: object = None  # the counts of edits when that was last checked
        self._warned: set[str] = set()
        self._policy_rounds: dict[tuple[type, Hook], Round] = {}
        self._left_alone: dict[str, Any] = {}  # the rules whose names a user has for their own

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {
            "hooks": {},
            "_policy_rounds": {},
            "_planned": None,
            "_looked_at": None,
        }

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
        if self._looked_at == (_EDITS[0], Behaviour._revision, population.revision):
            return
        self._looked_at = _EDITS[0], Behaviour._revision, population.revision
        self.look_at_disease()
        self._warn_of_misspelt_values([model.disease, *self.behaviours[:MOST_KINDS]])
        if self._planned != (Behaviour._revision, population.revision, model.bulk):
            self._plan_rounds()

    def _plan_rounds(self) -> None:
        model, population = self.model, self.model.population
        behaviours, kinds = model.behaviours, sort_into_kinds(population.stacks)
        classes = set(map(type, population.people))
        self.hooks = {cls: _HOOKS_OF(cls) for cls in (*set(map(type, behaviours)), *classes)}
        mistakes.check_disease(model.disease, self._classes())
        self._warn_of_misspelt_values([model.disease, *(b for kind in kinds for b in kind.stack)])
        self._warn_of_misspelt_values(population.policies)
        mistakes.check_memories(self.hooks)
        for kind in kinds:
            mistakes.check_stack(kind.stack, model.disease.has_seasons)
        for owner in (population.people[0], *(each for kind in kinds for each in kind.stack)):
            check_avoidance(owner, population.contacts)
        model.rounds = {hook.name: Round(model, hook, kinds, classes) for hook in HOOKS}
        self._planned = Behaviour._revision, population.revision, model.bulk
        self._policy_rounds = {}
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
            is_asked = later_names.is_applied(disease, hook.name, users)
            model.rounds[hook.name] = self._round_of(disease, hook, is_asked)
            if hook is DEATH_PROBABILITY:
                population.rules.death_varies = is_asked
            elif is_asked:
                population.rules.risk_varies = True
            else:
                getattr(population.columns, hook.name)[:] = 1
        self._left_alone = later_names.own_parameters(disease, users)
        self.follow_disease()

    def _round_of(self, part: Any, hook: Hook, is_asked: bool = True) -> Round:
        classes = {cls for cls in self.hooks if issubclass(cls, Person)}
        return Round(self.model, hook, [Kind((part,), slice(None))] * is_asked, classes, part)

    def round_of(self, policy: Any, hook: Hook) -> Round:
        """The round in which a policy's own method answers for everyone."""
        if self.model.population.waiting is None:
            self.plan()
        known = self._policy_rounds.get(key := (type(policy), hook))
        if known is None or known.part is not policy:
            known = self._policy_rounds[key] = self._round_of(policy, hook)
        return known

    def look_at_disease(self) -> None:
        """Follow the disease, if it has been replaced or any of its attributes has been set."""
        (disease, before), now = self._followed, vars(self.model.disease)
        changed = {name for name in {*now, *before} if now.get(name) is not before.get(name)}
        if self.model.disease is disease and type(disease).end_day is Disease.end_day:
            for name in changed.intersection(self.used_up()):
                mistakes.warn(f"{name} can no longer be used. Give it when you make the model.")
        if changed or self.model.disease is not disease:
            self.follow_disease()
            self._check_r0()

    def follow_disease(self) -> None:
        """Have the kernels apply the disease as it is now."""
        disease, rules = self.model.disease, self.model.population.rules
        (earlier, before), now = self._followed, dict(vars(disease))
        self._followed = disease, now
        is_new = disease is not earlier or [*map(now.get, _METHODS)] != [*map(before.get, _METHODS)]
        if is_new and self.model.rounds:
            self._plan_disease()
            return
        new = disease.rules(rules.seed, self.model.day)
        disease_step.follow(
            self.model, new._replace(**self._left_alone) if self._left_alone else new
        )

    def used_up(self) -> list[str]:
        """The disease's parameters whose only day is past."""
        model = self.model
        if "datacollector" not in vars(model):  # day 0 is still being set up
            return []
        has_arrived = model.day >= model.disease.introduction_day + model._mid_day
        is_unused = has_arrived or model._first_cases is not None
        return ["prior_immunity", *["initial_infected"] * is_unused]

    def _check_r0(self) -> None:
        """Forget `r0` once a change to the disease has made it untrue."""
        model = self.model
        if model.r0 is not None:
            true = estimate_r0(model.disease, model.population.network, model.continuous)
            if not math.isclose(true, model.r0, rel_tol=1e-6):
                vars(model)["r0"] = None

    def _classes(self) -> tuple[type, ...]:
        """The classes whose code runs in the model."""
        model = self.model
        return (
            *self.hooks,
            type(model),
            *map(type, (model.disease, model.scheduler, *model.population.policies)),
        )

    def _warn_of_misspelt_values(self, parts: list[Any]) -> None:
        if self.hooks:
            self._warn_once(mistakes.misspelt_values(parts, self._classes()))

    def warn_of_mix_ups(self, given: Collection[str]) -> None:
        """Look at the parts, now that they have been handed the values of these names."""
        model, parts = self.model, self.model._all_parts()
        holders = [model.disease, *self.behaviours[:MOST_KINDS], *model.population.policies]
        self._warn_once(mix_ups.shared_names(parts, given, model._taken_names(parts)))
        self._warn_once(mix_ups.stale_references(holders, parts, model._loans.ids()))

    def _warn_once(self, messages: Iterable[str]) -> None:
        for message in sorted(set(messages) - self._warned):
            self._warned.add(message)
            mistakes.warn(message)
