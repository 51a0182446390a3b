"""All that decides a run: a model's class, its keywords, and what is done to it along the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ....models import EpidemicModel
from ....models.copying import fresh_copies, fresh_copy
from ....policies import IsolatePeople, Policy
from .controls import Controls, adjustable
from .setups import ON_A_PERSON, Act


@dataclass(frozen=True)
class RunPlan:
    """Makes a model, and takes it through its days. `offered` has the policies that acts name."""

    cls: type[EpidemicModel]
    keywords: Mapping[str, Any]
    acts: tuple[Act, ...] = ()
    offered: Mapping[str, Policy] = field(default_factory=dict)

    def build(self, later_seed: int = 0) -> EpidemicModel:
        """A new model, before any act. `later_seed` is added to the seed."""
        keywords = fresh_copies(self.keywords)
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
            alike = [p for p in population.policies if type(p) is type(self.offered[act.subject])]
            model.remove_policy(alike[act.value or 0])
        elif kind == "isolate":
            model.add_policy(IsolatePeople([population.people[act.subject].pos]))
        elif kind in ("infect", "vaccinate"):
            getattr(population, kind)(population.people[act.subject])

    def policy_of(self, act: Act) -> Policy:
        """The policy that an act adds, with the act's values."""
        policy: Policy = fresh_copy(self.offered[act.subject])
        for name, value in (act.value or {}).items():
            setattr(policy, name, value)
        return policy

    def policies_on(self, day: int) -> list[str]:
        """The names of the policies in force on the evening of a day. Day -1 is before any act."""
        given = self.keywords.get("policies") or ()
        names = [name for each in given for name, known in self.offered.items() if known is each]
        for act in self.acts:
            if act.day <= day and act.kind in ("add", "remove"):
                (names.append if act.kind == "add" else names.remove)(act.subject)
        return names

    def suited_to(self, controls: Controls) -> "RunPlan":
        """Without the acts on people, policies and parameters that these controls lack."""
        offered, in_force, kept = self.offered, self.policies_on(-1), []
        free = controls.declared.keys() - controls.fixed
        free = free.difference(*(offered[name].declared for name in in_force))
        for act in sorted(self.acts, key=lambda act: act.day):
            if act.kind == "set":
                suits = act.subject in free.union(*(adjustable(offered[n]) for n in in_force))
            elif act.kind == "add":
                suits = act.subject not in in_force
                if suits:
                    in_force.append(act.subject)
            elif act.kind == "remove":
                suits = act.subject in in_force
                if suits:
                    alike = [n for n in in_force if type(offered[n]) is type(offered[act.subject])]
                    act = replace(act, value=alike.index(act.subject) if len(alike) > 1 else None)
                    in_force.remove(act.subject)
            else:
                suits = act.kind not in ON_A_PERSON or 0 <= act.subject < controls.people
            if suits:
                kept.append(act)
        return replace(self, acts=tuple(kept))
