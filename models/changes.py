"""Changing a model that has been built: its parameters, its attributes and its policies."""

from collections.abc import Collection
from typing import Any

from ..behaviours.parameter_names import meant_by
from ..networks import ContactNetwork, Layer
from ..notices import Notice
from ..ownership import is_ours
from ..policies.policy import Policy, as_policies
from .checks import mistakes, mix_ups
from .checks.code import is_mentioned
from .compat import later_names
from .diseases.disease import Disease
from .diseases.transmissibility import transmission_for
from .parameters import Parts
from .planner import ModelPlanner, Phase
from .recording.daily import cost_reporters
from .scheduling.passes import MOST_KINDS
from .scheduling.schedulers import as_scheduler
from .settings import NETWORK_PARAMETERS, as_disease

# What a model is built from, and so cannot be given a new value.
_BUILT_IN = {"network", *NETWORK_PARAMETERS}
_MAY_BE_A_SUBCLASS_OWN = {"grid", "person_class", "preset", "first_cases", "seed", "correlations"}
_OF_PARTS = {"layers": "network=...", "policies": "policies=..., or call add_policy"}


def is_parameter(planner: ModelPlanner, name: str) -> bool:
    """Whether a name that is set on the model is meant for its disease, behaviours or policies."""
    parts = Parts.of(planner.model)
    if name in later_names.PARAMETERS and name not in parts.taken:
        users = [parts.person_class, *map(type, (*parts.behaviours, parts.disease))]
        if own := later_names.set_on_the_model(parts.model_class, name, [*dict.fromkeys(users)]):
            planner.warn_once([own])
            return False
    return any(name in part.declared for part in parts.objects)


def set_parameter(planner: ModelPlanner, name: str, value: Any) -> None:
    """Give a value to every part that has this parameter, from now on."""
    if planner.is_dry_run:
        return
    model, population = planner.model, planner.model.population
    with planner.given.in_use():  # so that the copies get this model's state
        parts = Parts.of(model)
        disease = parts.with_values(model.disease, {name: value})
        _check_in_time(planner, disease, name)
        model.disease = disease
        if planner.phase is Phase.BETWEEN_DAYS:
            population.policies = [parts.with_values(x, {name: value}) for x in parts.policies]
        else:
            for policy in parts.policies:
                if name in policy.declared:  # in place, since its hook may be under way
                    setattr(policy, name, value)
        parts.hand_to_behaviours(population, {name: value})
        planner.look_at_disease()
        warn_of_mix_ups(planner, [name])


def _check_in_time(planner: ModelPlanner, new: Disease, name: str) -> None:
    old, today = planner.model.disease, planner.model.day
    if name in planner.used_up() and getattr(new, name) != getattr(old, name):
        message = (
            f"{name} can no longer be used. Make a new model with {name}={getattr(new, name)}."
        )
        if is_ours(type(new).end_day):
            raise ValueError(message)
        Notice(message).warn()  # a disease of the user's own may use it again
    if new.introduction_day <= today < old.introduction_day:
        raise ValueError(f"Day {today} is over, so the first cases must come later than that.")


def warn_of_mix_ups(planner: ModelPlanner, names: Collection[str]) -> None:
    """Look at the parts, now that they have been handed the values of these names."""
    parts = Parts.of(planner.model)
    holders = [parts.disease, *planner.behaviours[:MOST_KINDS], *parts.policies]
    planner.warn_once(later_names.withheld(names, parts.taken, parts.objects))
    planner.warn_once(mix_ups.shared_names(parts, names))
    planner.warn_once(mix_ups.stale_references(holders, parts.objects, planner.given.ids()))


def checked_attribute(planner: ModelPlanner, name: str, value: Any) -> Any:
    """The value for one of the model's own attributes, unless it is too late to set that."""
    model, state = planner.model, vars(planner.model)
    too_late = f"The model has been built, so setting {name} changes nothing"
    is_a_list = isinstance(value, list | tuple)
    if name in _BUILT_IN and value != getattr(model, name):
        raise ValueError(f"{too_late}. Make a new model with {name}=...")
    if name in _MAY_BE_A_SUBCLASS_OWN or name in model.population.person_parameters:
        if value is not state.get(name):
            Notice(f"{too_late} in the run. Give it when you make the model.").warn()
    elif name in _OF_PARTS and is_a_list and any(isinstance(x, Layer | Policy) for x in value):
        raise ValueError(f"{too_late}. Make a new model with {_OF_PARTS[name]}.")
    elif name not in state and not is_mentioned(name, [type(model)]):
        _warn_if_misspelt(name, Parts.of(model))
    if name == "r0":
        return Parts.of(model).of_the_model[name].check(value)
    if name == "disease":
        return as_disease(type(model), value)
    return as_scheduler(value) if name == "scheduler" else value


def _warn_if_misspelt(name: str, parts: Parts) -> None:
    if meant := meant_by(name, parts.declared, 0.85):
        advice = f"Did you mean {meant[0]!r}?"
        Notice(f"Setting {name} on the model changes no parameter. {advice}").warn()


def with_r0(parts: Parts, r0: float | None, network: ContactNetwork, continuous: bool) -> Disease:
    """The disease, with the transmission that `r0` asks for."""
    disease = parts.disease
    if r0 is None:
        return disease
    value = transmission_for(r0, disease, network, continuous)
    return parts.with_values(disease, {disease.transmission_parameter: value})


def add_policy(planner: ModelPlanner, policy: Policy) -> None:
    """Start a policy between two days of a run. If it is refused, the model does without it."""
    _check_between_days(planner, "add_policy")
    model, population = planner.model, planner.model.population
    before = population.policies
    if any(policy is other for other in before):
        raise ValueError(f"{policy!r} is in force already.")
    policies = as_policies([*before, policy])
    planner.warn_once(mistakes.check_policies(policies, Parts.of(model).behaviours))
    planner.plan()  # a copy of a model has no rounds yet
    planner.given.take([policy])
    population.policies = policies
    try:
        with planner.given.in_use():
            policy.start(model)
            model.datacollector.follow_costs(cost_reporters(model))
            planner.given.started()
    except Exception:
        population.policies = before
        raise
    finally:
        planner.look_again(from_scratch=True)


def remove_policy(planner: ModelPlanner, which: Policy | type[Policy]) -> None:
    """Stop a policy, or all those of a class, between two days of a run."""
    _check_between_days(planner, "remove_policy")
    model, population = planner.model, planner.model.population
    ending = [each for each in population.policies if which in (each, *type(each).__mro__)]
    if not ending:
        names = ", ".join(type(each).__name__ for each in population.policies) or "none"
        raise ValueError(
            f"The model does not have {getattr(which, '__name__', which)!s}. Give one of "
            f"model.policies, or its class. It has: {names}."
        )
    with planner.given.in_use():
        for policy in ending:
            policy.lift(model)
        population.policies = [each for each in population.policies if each not in ending]
        model.datacollector.follow_costs(cost_reporters(model))
    planner.look_again(from_scratch=True)


def _check_between_days(planner: ModelPlanner, call: str) -> None:
    if planner.phase is not Phase.BETWEEN_DAYS or planner.is_dry_run:
        raise RuntimeError(
            f"{call} works between days, and not from a hook. Give the model the policy from the "
            "start, and have it act only on some days."
        )
