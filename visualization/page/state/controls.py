"""The controls, described from the parameters' own declarations."""

import inspect
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ....behaviours import BEHAVIOURS, Parameter
from ....behaviours.parameter_names import unknown_name
from ....models import Disease, EpidemicModel
from ....models.checks.code import is_mentioned, is_used_after_the_start
from ....models.diseases.transmissibility import estimate_r0
from ....models.parameters import Parts
from ....models.settings import NETWORK_PARAMETERS
from ....ownership import is_ours
from ....policies import Policy
from .catalogue import accepts, own_keywords
from .messages import figure, in_words, plain_name

NETWORK, DISEASE = "Network", "Disease"
_USED_UP = ("initial_infected", "prior_immunity", "introduction_day")


class Controls:
    """A model's parameters and its R₀ as they stand now.

    Attributes:
        sections: The parameters under the part that has them. The user's own parts come first.
        fixed: Those that a run cannot take up once it has started.
    """

    def __init__(self, model: EpidemicModel, keywords: Mapping[str, Any]) -> None:
        cls, network = type(model), model.population.contacts.given
        self.day, self.people, self._owner = model.day, model.people, cls.__name__
        parts = Parts.of(model)
        self.sections = _sections_of(parts, keywords)
        self.declared = {name: x for part in self.sections.values() for name, x in part.items()}
        defaults = {name: found.default for name, found in own_keywords(cls).items()}
        values = {**defaults, **keywords, **model.parameters}
        self.values = {name: values[name] for name in self.declared}
        self.r0 = estimate_r0(model.disease, network, model.continuous)
        users = set(parts.classes)
        self.fixed = {*_USED_UP, *NETWORK_PARAMETERS, *defaults, *parts.of_people}
        self.fixed |= {name for name in self.declared if _is_for_the_start(name, users)}
        for policy in model.population.policies:
            self.fixed |= policy.declared.keys() - adjustable(policy)

    def checked(self, name: str, typed: Any) -> Any:
        """A parameter's value, from what was typed."""
        if name not in self.declared:
            raise ValueError(unknown_name(name, self.declared, self._owner))
        found = self.declared[name]
        return found.check(None if typed == "" and found.optional else typed)

    def describe(self) -> list[dict[str, Any]]:
        """The sections, for the browser. Built-in parameters with no symbol are under "More"."""
        described = []
        for title, declared in self.sections.items():
            built_in = title in (NETWORK, DISEASE, *BEHAVIOURS)
            controls = [
                _control(found, self.values[name])
                | {"main": not built_in or (bool(found.symbol) and name != "r0")}
                for name, found in declared.items()
            ]
            described.append({"title": title, "label": plain_name(title), "controls": controls})
        return described


def _sections_of(parts: Parts, keywords: Mapping[str, Any]) -> dict[str, dict[str, Parameter]]:
    """Each parameter under the first part that has it, with the user's own parts first."""
    cls: type[EpidemicModel] = parts.model_class
    declared = own_keywords(cls) | parts.declared
    if "first_cases" in keywords:
        del declared["initial_infected"]
    behaviours = [(type(each).__name__, parts.of_part(each)) for each in parts.behaviours]
    of_the_model = {**own_keywords(cls), **parts.of_the_model}
    names: list[tuple[str, Iterable[str]]] = [
        (NETWORK, NETWORK_PARAMETERS),
        (cls.__name__, [name for name in of_the_model if name != "r0"]),
        (parts.person_class.__name__, parts.of_people),
        *(part for part in behaviours if part[0] not in BEHAVIOURS),
        *((type(each).__name__, each.declared) for each in parts.policies),
        (DISEASE, [*parts.of_part(parts.disease), "r0"]),
        *(part for part in behaviours if part[0] in BEHAVIOURS),
    ]
    sections: dict[str, dict[str, Parameter]] = {}
    for title, of_the_part in names:
        for name in of_the_part:
            if name in declared and accepts(cls, name):
                sections.setdefault(title, {})[name] = declared.pop(name)
    return sections


def _is_for_the_start(name: str, classes: set[type]) -> bool:
    """The model reads `r0` and a disease's parameters itself. Our parts may look theirs up."""
    if name == "r0" or name in Disease.declared or is_used_after_the_start(name, classes):
        return False
    ours = (base for cls in classes for base in cls.__mro__ if is_ours(base))
    return is_mentioned(name, classes) or not any(name in vars(base) for base in ours)


def adjustable(policy: Policy) -> set[str]:
    """A policy's parameters that can change while it is in force. Its layer, for one, cannot."""
    return {
        name
        for name, found in policy.declared.items()
        if found.kind is not str and not _is_for_the_start(name, {type(policy)})
    }


def differences(sides: Sequence[Controls]) -> list[list[str]]:
    """For each of two sides, the values in which it differs from the other."""
    first, second = values = [controls.values for controls in sides]
    declared = sides[0].declared
    names = [name for name in first if name in second and first[name] != second[name]]
    return [
        [f"{declared[name].symbol or in_words(name)} = {figure(own[name])}" for name in names]
        for own in values
    ]


def summary_of(definition: object) -> str:
    """The first line of a docstring."""
    return inspect.cleandoc(definition.__doc__ or "").partition("\n")[0]


def _control(found: Parameter, value: Any) -> dict[str, Any]:
    is_number = found.kind in (int, float) and not found.choices
    is_plain = isinstance(value, int | str | None) or (
        isinstance(value, float) and math.isfinite(value)
    )
    return {
        "name": found.name,
        "label": in_words(found.name),
        "symbol": found.symbol,
        "meaning": found.meaning,
        "allowed": found.allowed,
        "kind": "choice" if found.choices else "switch" if found.kind is bool else "text",
        "choices": list(map(str, found.choices)),
        "slider": _slider(found) if is_number else None,
        "value": value if is_plain else str(value),
    }


def _slider(found: Parameter) -> dict[str, float] | None:
    """The declared range, or else the limits, or else a range around the default."""
    default = found.default
    if found.slider:
        low, high = found.slider
    elif found.ge is not None and found.le is not None:
        low, high = found.ge, found.le
    elif default and math.isfinite(default) and not found.meaning:
        low, high = sorted((0, 1 if 0.1 <= default < 1 else 4 * default))
    else:
        return None
    if high <= low:
        return None
    step = 10 ** math.floor(math.log10((high - low) / 50))
    step = max(step, 1) if found.kind is int else step
    return {"min": math.ceil(low / step - 1e-9) * step, "max": high, "step": step}
