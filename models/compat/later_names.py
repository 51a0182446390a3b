"""Which of a disease's later names are the model's to apply, and which are a user's own."""

import inspect
from collections.abc import Sequence
from typing import Any

from ...behaviours.parameters import LaterParameter
from ...engine.hooks import DEATH_PROBABILITY, answers
from ...engine.mentions import is_mentioned, uses
from ...engine.state.rules import Rules
from ..checks.mistakes import warn
from ..diseases.disease import Disease


def is_applied(disease: Disease, hook: str, users: Sequence[type]) -> bool:
    """Whether the model asks a disease's method. One that the user's code applies is a helper.

    Nobody sees the two multipliers. A behaviour may weigh the risk of death, unless it kills.
    """
    title, found = f"{type(disease).__name__}.{hook}", inspect.getattr_static(disease, hook)
    callers = [cls for cls in users if "calls" in uses(hook, [cls])]
    if hook == DEATH_PROBABILITY.name:
        callers = [cls for cls in callers if _sets_health([cls])]
    if found is getattr(Disease, hook) or (answers(disease, hook) and not callers):
        return found is not getattr(Disease, hook)
    if inspect.isfunction(found) and found.__code__.co_argcount == 2:
        warn(
            f"{title} is taken for a helper, since your own code calls it, and the model will not "
            "apply it again. If the model should, move what they share to a method of another name."
        )
    elif not is_mentioned(hook, [type(disease), *users]):
        warn(f"{title} is never used. For the model to apply it, write {hook}(self, person).")
    return False


def own_parameters(disease: Disease, users: Sequence[type]) -> dict[str, Any]:
    """The `Rules` to leave as usual, since a user's class has those names for its own code."""
    own = [cls for cls in type(disease).__mro__ if not cls.__module__.startswith("epichoice.")]
    found = {}
    for name, usual in Rules._field_defaults.items():
        is_set = any(name in vars(cls) for cls in own) or "sets" in uses(name, own)
        is_read = "reads" in uses(name, [*own, *users])
        if not isinstance(disease.declared.get(name), LaterParameter) or (is_set and is_read):
            found[name] = usual
            _warn_that_it_is_theirs(type(disease), name, [*own, *users])
    return found


def is_models_own(model: type, name: str, users: Sequence[type]) -> bool:
    """Whether a model's class sets a later name on itself, for the user's own code to read."""
    is_own = "sets" in uses(name, [model]) and "reads" in uses(name, [model, *users])
    if is_own:
        _warn_that_it_is_theirs(model, name, [model, *users])
    return is_own


def _warn_that_it_is_theirs(owner: type, name: str, users: Sequence[type]) -> None:
    """Code that ends immunity itself needs no warning."""
    if "immunity" not in name or not (_sets_health(users) and uses("SUSCEPTIBLE", users)):
        warn(
            f"{owner.__name__}.{name} is taken to be your own, since your code sets and reads it. "
            f"For the model to apply it, take it out of the class and give {name}=..."
        )


def _sets_health(classes: Sequence[type]) -> bool:
    return "sets" in uses("health", classes) or bool(
        uses("set_health", classes) | uses("remove", classes)
    )
