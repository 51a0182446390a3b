"""Six parameters and five hooks that 0.2.0 added to classes which users had already subclassed.

A program for 0.1.0 may have one of these names for something of its own, and 0.2.0 guessed whether
it did. Programs rely on those guesses, so they are kept here. The list never grows: anything new is
an object that the user declares. docs/compatibility.md states the rules.
"""

import inspect
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from types import MethodType
from typing import Any, cast

from ...agents import Person, hooks
from ...behaviours.parameters import LaterParameter, Parameter, Parameterised
from ...engine.answers import Hook
from ...engine.members import Computed
from ...engine.state.rules import Rules
from ...engine.state.snapshots import by_class
from ...notices import Line, Notice, line_of
from ...ownership import is_ours
from .uses import first_use, function_behind, uses_in

# The values of the rules that a run has without four of them.
USUAL_RULES: Mapping[str, Any] = Rules._field_defaults
PARAMETERS = ("vaccine_valence", "illness_includes_infection_day", *USUAL_RULES)
HOOKS = frozenset(
    hook.name for hook in (hooks.AVOIDANCE, hooks.REFUSES_ISOLATION, *hooks.DISEASE_HOOKS)
)


class DiseaseParameter(LaterParameter):
    """A later parameter that also gives way to a subclass which both sets it and reads it."""

    def gives_way_to(self, subclass: type) -> bool:
        methods = list(map(function_behind, vars(subclass).values()))
        own = [use for use in uses_in((subclass,)) if use.function in methods]
        done = {use.how for use in own if use.name == self.name}
        is_set = "sets" in done or self.name in vars(subclass)
        return (is_set and "reads" in done) or super().gives_way_to(subclass)


def is_applied(part: Parameterised, name: str) -> bool:
    """Whether what a part has under this name is our later parameter, by its own class alone."""
    found = part.declared.get(name)
    return isinstance(found, LaterParameter) and found.takes(getattr(part, name))


def later_rules(disease: Parameterised) -> dict[str, Any]:
    """The values that a disease gives to the last four of its `Rules`."""
    values = {}
    for name in USUAL_RULES.keys() & disease.declared.keys():
        value = getattr(disease, name)
        is_unset = value is None or value is USUAL_RULES[name]  # as is usual, and this runs daily
        if not is_unset and is_applied(disease, name):
            values[name] = value
    return values


def parameters_left_alone(part: Parameterised, users: Sequence[type]) -> dict[str, Notice]:
    """The later parameters that a part has for the use of its own code, or of the `users`'."""
    cls, found = type(part), {}
    if is_ours(cls):
        return {}
    for name in _later_in(next(base for base in cls.__mro__ if is_ours(base))):
        is_set = first_use("sets", name, [cls]) or any(
            name in vars(base) for base in cls.__mro__ if not is_ours(base)
        )
        read = first_use("reads", name, [cls, *users])
        if read and is_set and (name in USUAL_RULES or not is_applied(part, name)):
            found[name] = _stands_back(cls, name, "your code sets it and reads it", read)
        elif not is_applied(part, name):
            line = first_use("sets", name, [cls]) or line_of(cls, name)
            found[name] = _stands_back(cls, name, "the model's cannot have that value", line)
    return found


def set_on_the_model(model: type, name: str, users: Sequence[type]) -> Notice | None:
    """Says so if a model's class sets a later name on itself, for the user's own code to read."""
    read = first_use("sets", name, [model]) and first_use("reads", name, [model, *users])
    return _stands_back(model, name, "your code sets it and reads it", read) if read else None


def _stands_back(owner: type, name: str, why: str, line: Line | None) -> Notice:
    return Notice(
        f"{owner.__name__}.{name} is taken to be your own, since {why}, so the model does not "
        f"apply it. If it should, take it out of the class and give the model {name}=... If not, "
        "rename it.",
        line,
    )


def _later_in(cls: Any) -> list[str]:
    return [name for name in PARAMETERS if isinstance(cls.declared.get(name), LaterParameter)]


def taken_names(declarations: Mapping[type, Mapping[str, Parameter]]) -> dict[str, type]:
    """The later names that a user's class declares for a parameter of its own, with that class."""
    return {
        name: cls
        for cls, declared in declarations.items()
        for name in PARAMETERS
        if name in declared and not isinstance(declared[name], LaterParameter)
    }


def withheld(
    given: Collection[str], taken: Mapping[str, type], parts: Iterable[Parameterised]
) -> Iterator[Notice]:
    """Values that reach only a user's parameter, where one of ours has the same name."""
    for cls in dict.fromkeys(map(type, parts)):
        for name in _later_in(cls):
            if name in given and name in taken:
                yield Notice(
                    f"{name} is given only to {taken[name].__name__}, which has a parameter of "
                    f"that name, and not to {cls.__name__}. To set each as you mean it, rename "
                    f"{taken[name].__name__}'s.",
                    line_of(taken[name], name),
                )


def has_hook(owner: object, hook: Hook) -> bool:
    """Whether a behaviour, a person or a disease has a method that answers a hook."""
    is_something_else = hook.name in HOOKS and not is_the_hook(owner, hook)
    return not is_something_else and hooks.overrides(owner, hook.name)


def is_the_hook(owner: object, hook: Hook) -> bool:
    """Whether what an object has under a later hook's name is that hook, or its default.

    A value is not, nor is a method with other arguments, nor an `avoidance` that its class calls.
    """
    if isinstance(getattr(type(owner), hook.name, None), property | cached_property):
        return False
    found = getattr(owner, hook.name)
    if not (inspect.isroutine(found) or isinstance(found, partial)):
        return False
    return _is_the_hook(
        type(owner), hook.name, getattr(found, "__func__", found), inspect.ismethod(found)
    )


@by_class
def _is_the_hook(cls: type, name: str, function: Any, is_bound: bool) -> bool:
    arguments = ["self"] if is_bound else []
    if not issubclass(cls, Person):
        arguments.append("person")
    if name == hooks.AVOIDANCE.name:
        arguments.append("layer")
    try:
        taken = inspect.signature(function).bind(*arguments).arguments
    except (TypeError, ValueError):
        return False
    if name != hooks.AVOIDANCE.name or "layer" in taken:
        return True
    # Any behaviour may call a person's method, so their own class cannot tell.
    return not issubclass(cls, Person) and not first_use("calls", name, [cls])


def helper_in(disease: object, hook: Hook, users: Sequence[type]) -> Notice | None:
    """Says so if the user's code applies a disease's method itself, so that the model must not.

    Nobody can see the two multipliers, so to call one is to apply it. People may weigh the risk of
    death, so that counts only in a class that also changes their health.
    """
    cls = type(disease)
    if hook is hooks.DEATH_PROBABILITY:
        users = [each for each in users if _changes_health(each)]
    if not (called := first_use("calls", hook.name, [cls, *users])):
        return None
    return Notice(
        f"{cls.__name__}.{hook.name} is taken for a helper, since your own code calls it, and the "
        "model will not apply it again. If the model should, move what they share to a method of "
        "another name.",
        called,
    )


def _changes_health(cls: type) -> bool:
    return any(
        (use.name, use.how) == ("health", "sets") or use.name in ("set_health", "remove")
        for use in uses_in((cls,))
    )


def policies_given(policies: Any, values: dict[str, Any]) -> Any:
    """What a model was given as `policies`. A plain value is moved among the parameters."""
    if isinstance(policies, str | int | float | None):
        values["policies"] = policies
        return ()
    return policies


class _UnlessAParameter(Computed):
    """A member that 0.2.0 gave the model. A parameter of that name, in any part, hides it."""

    def __init__(self, function: Callable[..., Any], is_method: bool) -> None:
        super().__init__(function)
        self.is_method = is_method

    def __get__(self, model: Any, owner: type) -> Any:
        if model is None:
            return self.fget if self.is_method else self
        name = self.fget.__name__
        if (part := model.population.planner.part_with(name)) is not None:
            return getattr(part, name)
        return MethodType(self.fget, model) if self.is_method else self.fget(model)


def unless_a_parameter(read: Callable[[Any], Any]) -> Any:
    """As `property`, for one of those members."""
    return _UnlessAParameter(read, is_method=False)


def method_unless_a_parameter(method: hooks.Method) -> hooks.Method:
    """The same, for a method."""
    return cast(hooks.Method, _UnlessAParameter(method, is_method=True))
