"""All that decides a run: a model's class, its keywords, and what is done to it along the way."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ...models import EpidemicModel
from ...policies import IsolatePeople, Policy
from .form import Form, adjustable
from .setups import ON_A_PERSON, Act

# These may keep state of their own, so each model gets its own copy.
_COPIED = {"behaviours", "policies", "scheduler", "disease"}


@dataclass(frozen=True)
class Plan:
    """Makes a model, and takes it through its days. `offered` has the policies that acts name."""

    cls: type[EpidemicModel]
    keywords: Mapping[str, Any]
    acts: tuple[Act, ...] = ()
    offered: Mapping[str, Policy] = field(default_factory=dict)

    def build(self, later_seed: int = 0) -> EpidemicModel:
        """A new model, before any act. `later_seed` is added to the seed."""
        keywords = dict(self.keywords)
        keywords |= {name: copy.deepcopy(keywords[name]) for name in _COPIED & keywords.keys()}
        keywords["rng" if "rng" in keywords else "seed"] += later_seed
        return self.cls(**keywords)

    def start(self, later_seed: int = 0) -> EpidemicModel:
        """A new model, after the acts of day 0."""
        model = self.build(later_seed)
        self.act_on(model)
        return model

    def advance(self, model: EpidemicModel) -> None:
        """Run a day, with the acts of its evening."""
        model.step()
        self.act_on(model)

    def has_ended(self, model: EpidemicModel) -> bool:
        """Whether the run is over, and no act is still to come."""
        return not model.running and all(act.day <= model.day for act in self.acts)

    def act_on(self, model: EpidemicModel) -> bool:
        """Do the acts of the model's day. Returns whether there were any."""
        due = [act for act in self.acts if act.day == model.day]
        for act in due:
            self.perform(act, model)
        return bool(due)

    def perform(self, act: Act, model: EpidemicModel) -> None:
        """Do one act. script.py writes the same in Python."""
        population, kind = model.population, act.kind
        if kind == "set":
            setattr(model, act.subject, act.value)
        elif kind == "add":
            model.add_policy(self.policy_of(act))
        elif kind == "remove":
            model.remove_policy(type(self.offered[act.subject]))
        elif kind == "isolate":
            model.add_policy(IsolatePeople([population.people[act.subject].pos]))
        elif kind in ("infect", "vaccinate"):
            getattr(population, kind)(population.people[act.subject])

    def policy_of(self, act: Act) -> Policy:
        """The policy that an act adds, with the act's values."""
        policy = copy.deepcopy(self.offered[act.subject])
        for name, value in (act.value or {}).items():
            setattr(policy, name, value)
        return policy

    def suited_to(self, model: EpidemicModel) -> "Plan":
        """Without the acts on people, policies and parameters that this new model would lack."""
        if not self.acts:
            return self
        form, kept = Form(model, self.keywords), []
        free = form.declared.keys() - form.fixed
        in_force = {type(policy): adjustable(policy) for policy in model.population.policies}
        free = free.difference(*in_force.values())
        for act in sorted(self.acts, key=lambda act: act.day):
            if act.kind == "set":
                suits = act.subject in free.union(*in_force.values())
            elif act.kind in ("add", "remove"):
                policy = self.offered[act.subject]
                suits = (type(policy) in in_force) == (act.kind == "remove")
                if suits and in_force.pop(type(policy), None) is None:
                    in_force[type(policy)] = adjustable(policy)
            else:
                suits = act.kind not in ON_A_PERSON or 0 <= act.subject < model.people
            kept += [act] * suits
        return replace(self, acts=tuple(kept))
