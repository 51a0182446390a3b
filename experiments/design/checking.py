"""Checks made before any worker starts, and the description of the experiment that they yield."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import networkx as nx

from ...behaviours.parameter_names import unknown_name
from ...behaviours.parameters import Parameter
from ...models import MODELS, EpidemicModel
from ...models.parameters import Parts, values_in_force
from ...networks import ContactNetwork, Layer
from ...networks.portland_sample import PORTLAND, portland_contacts
from ...spelling import not_found
from .identity import Describer
from .plan import Found, Plan, Task
from .records import NEW_DOSES, RUN_COLUMNS, Measures
from .sampling import Range, as_range
from .scenarios import Scenario, as_label

Model = str | type[EpidemicModel]


def as_model(model: Model) -> type[EpidemicModel]:
    """A model's class, from its name or itself."""
    if isinstance(model, str):
        if model not in MODELS:
            raise ValueError(f"No model is named {model!r}. Choose from {', '.join(MODELS)}.")
        return MODELS[model]
    if not (isinstance(model, type) and issubclass(model, EpidemicModel)):
        raise TypeError(
            "Give the model's class or name, such as OutbreakModel, and its keywords in fixed=."
        )
    return model


def whole_number(name: str, value: Any, least: int = 1) -> int:
    """`value`, if it is a whole number no smaller than `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def prepare_keywords(all_keywords: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Each set of keywords, with every network converted once for all its runs."""
    networks: dict[int, ContactNetwork] = {}
    prepared = [dict(keywords) for keywords in all_keywords]
    for keywords in prepared:
        if "rng" in keywords or "seed" in keywords:
            raise ValueError("Each run gets its own seed. Give the experiment one with seed=...")
        graph = keywords.get("network")
        first = graph[0] if isinstance(graph, list | tuple) and graph else graph
        if isinstance(graph, nx.Graph) or isinstance(first, Layer):
            if id(graph) not in networks:
                networks[id(graph)] = ContactNetwork.of(graph)
            keywords["network"] = networks[id(graph)]
        elif isinstance(graph, str) and graph == PORTLAND:  # a cluster's workers may lack the file
            keywords["network"] = portland_contacts()
    return prepared


def all_parameters(model: EpidemicModel) -> dict[str, Parameter]:
    """The declarations of a model's parameters."""
    return Parts.of(model).declared


def parameters_of(model: EpidemicModel, names: Iterable[str]) -> dict[str, Parameter]:
    """The declarations of some of a model's parameters."""
    declared = all_parameters(model)
    try:
        return {name: declared[name] for name in names}
    except KeyError as error:
        raise ValueError(unknown_name(error.args[0], declared, type(model).__name__)) from None


def checked_range(declared: Parameter, limits: Sequence[float]) -> Range:
    """A range for a parameter, if the parameter allows both of its ends."""
    found = as_range(declared.name, limits, whole=declared.annotation in (int, int | None))
    declared.check(found.low)
    declared.check(found.high)
    return found


def refuse_missing(kind: str, wanted: Iterable[str], present: Sequence[str]) -> None:
    """Raise an error for the first name that is not there, with the nearest that is."""
    for name in wanted:
        if name not in present:
            raise not_found(kind, name, present)


def refuse_missing_outcomes(
    wanted: Iterable[str], outcomes: Iterable[str], measures: Measures
) -> None:
    """As `refuse_missing`. A measure may give several columns, which all start with its name."""
    unmeasured = [name for name in wanted if not name.startswith(tuple(measures))]
    refuse_missing("outcome", unmeasured, list(dict.fromkeys([*outcomes, *measures])))


def refuse_sampled_and_fixed(ranges: Mapping[str, Any], fixed: Mapping[str, Any]) -> None:
    """Raise an error for a parameter that has both a range and a value."""
    if both := ranges.keys() & fixed.keys():
        raise ValueError(f"{min(both)} is both sampled and fixed. Leave it out of one.")


def refuse_misplaced(options: Iterable[str]) -> None:
    """Raise an error for an option that no experiment has."""
    if unknown := list(options):
        name = unknown[0]
        raise TypeError(
            f"An experiment has no option {name!r}. "
            f"The model's keywords go in fixed={{{name!r}: ...}}."
        )


def inspect_scenario(plan: Plan, name: str, use: Callable[[EpidemicModel], Found]) -> Found:
    """What `use` makes of a scenario's first model. An error names the scenario."""
    try:
        return plan.with_model(Task(name, 0), use)
    except (ValueError, TypeError) as error:
        if len(plan.scenarios) > 1 and type(error) in (ValueError, TypeError):
            error.args = (f"{error} (Scenario: {name})",)
        raise


def check(plan: Plan, scenarios: Sequence[Scenario]) -> dict[str, Any]:
    """Build each scenario's model once, and describe all that decides the results."""
    for name, function in plan.measures.items():
        if name in RUN_COLUMNS or not isinstance(name, str):
            raise ValueError(f"A measure cannot be named {name!r}. Rename it.")
        if not callable(function):
            raise TypeError(f"The measure {name!r} must be a function of the finished model.")
    describe = Describer()
    # Users' code is described first, since building a model runs some of it.
    experiment = {
        "model": describe(plan.model),
        "days": plan.days,
        "daily": describe(plan.daily),
        "measures": describe(plan.measures),
        "parameter_sets": list(plan.parameter_sets),
    }
    described = {
        each.name: {
            "labels": {name: as_label(label) for name, label in each.labels.items()},
            "keywords": {
                name: describe(value)
                for name, value in {**plan.fixed, **plan.scenarios[each.name]}.items()
            },
            "own_keywords": sorted(each.keywords),
        }
        for each in scenarios
    }
    columns: dict[str, Any] = {}

    def examine(model: EpidemicModel) -> dict[str, Any]:
        _check_sets(model, plan.parameter_sets)
        columns.update(dict.fromkeys(model.datacollector.model_vars))
        network = {
            "people": len(model.network),
            "contacts": len(model.network.contacts) // 2,
            "fingerprint": model.network.fingerprint(),
        }
        parameters = {key: describe(value) for key, value in values_in_force(model).items()}
        return {"network": network, "parameters": parameters}

    for name, entry in described.items():
        entry |= inspect_scenario(plan, name, examine)
    if not isinstance(plan.daily, bool):
        refuse_missing("daily column", plan.daily, [*columns, NEW_DOSES])
    return experiment | {"scenarios": described}


def _check_sets(model: EpidemicModel, parameter_sets: Sequence[Mapping[str, Any]]) -> None:
    declared = parameters_of(model, {name for values in parameter_sets for name in values})
    for values in parameter_sets:
        for name, value in values.items():
            declared[name].check(value)
