"""Calling a model's policies."""

from typing import Any

from ..policies.policy import Policy, as_policies
from .checks import mistakes
from .recording.daily import cost_reporters


def start(model: Any) -> None:
    """Check the policies, and start them."""
    mistakes.check_policies(model.population.policies, map(type, model.behaviours))
    _call(model, "start")


def add(model: Any, policy: Policy) -> None:
    """Start a policy between two days of a run. If it is refused, the model does without it."""
    _check_between_days(model, "add_policy")
    population, before = model.population, model.population.policies
    if any(policy is other for other in before):
        raise ValueError(f"{policy!r} is in force already.")
    policies = as_policies([*before, policy])
    mistakes.check_policies(policies, map(type, model.behaviours))
    model._loans.take([policy])
    population.policies = policies
    try:
        with model._loans.in_use():
            policy.start(model)
            model.datacollector.follow_costs(cost_reporters(model))
    except Exception:
        population.policies = before
        raise
    finally:
        model._planner.look_again(from_scratch=True)
    model._loans.started()


def remove(model: Any, which: Policy | type[Policy]) -> None:
    """Stop a policy, or all those of a class, between two days of a run."""
    _check_between_days(model, "remove_policy")
    population = model.population
    ending = [each for each in population.policies if which in (each, *type(each).__mro__)]
    if not ending:
        names = ", ".join(type(each).__name__ for each in population.policies) or "none"
        raise ValueError(
            f"The model does not have {getattr(which, '__name__', which)!s}. Give one of "
            f"model.policies, or its class. It has: {names}."
        )
    with model._loans.in_use():
        for policy in ending:
            policy.lift(model)
        population.policies = [each for each in population.policies if each not in ending]
        model.datacollector.follow_costs(cost_reporters(model))
    model._planner.look_again(from_scratch=True)


def _check_between_days(model: Any, call: str) -> None:
    if model._mid_day or "datacollector" not in vars(model):
        raise RuntimeError(
            f"{call} works between days, and not from a hook. Give the model the policy from the "
            "start, and have it act only on some days."
        )


def begin_day(model: Any) -> None:
    """Their morning, which is the only time at which people can be asked to isolate."""
    population = model.population
    if population.policies or population.asked_to_isolate.any():
        population.asked_to_isolate[:] = population.isolating[:] = False
        population.may_isolate = True
        _call(model, "begin_day")
        population.may_isolate = False


def end_day(model: Any) -> None:
    """Their evening, from day 1."""
    if model.day and model.population.policies:
        _call(model, "end_day")


def _call(model: Any, hook: str) -> None:
    for place in range(len(model.population.policies)):  # setting a parameter replaces a policy
        getattr(model.population.policies[place], hook)(model)
