"""Bulk forms, which answer a hook for everyone in one call with NumPy."""

from collections.abc import Callable
from typing import Any, TypeVar

from ..agents.hooks import AVOIDANCE, HOOKS, REFUSES_ISOLATION

Method = TypeVar("Method", bound=Callable[..., Any])


def bulk(hook: str) -> Callable[[Method], Method]:
    """Mark `method(self, people)` as the bulk form of a hook. It returns everyone's answers.

    The method is given a `People`. A hook that compiles needs none. The form must give what the
    hook gives, which is checked as the run goes. It is left aside in a subclass that overrides any
    method, and wherever the order of people's turns would change its answers.

    Example:
        >>> from epichoice.behaviours import Behaviour
        >>> class Wary(Behaviour):
        ...     def protection(self, person):
        ...         return 0.5 * (person.infectious_neighbours > 0)
        ...
        ...     @bulk("protection")
        ...     def protection_of_all(self, people):
        ...         return 0.5 * (people.infectious_neighbours > 0)
    """
    names = [known.name for known in HOOKS if known not in (AVOIDANCE, REFUSES_ISOLATION)]
    if hook not in names:
        raise ValueError(f"A bulk form names its hook, one of {names}, not {hook!r}.")

    def mark(method: Method) -> Method:
        method.stands_in_for = hook  # type: ignore[attr-defined]
        return method

    return mark
