"""Turning a model's keywords into its seed, its network and its parts."""

import os
import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np

from ..agents import Person
from ..behaviours import Behaviour
from ..behaviours.behaviour import as_stack
from ..networks.contacts import ContactNetwork
from ..networks.portland_sample import PORTLAND, portland_contacts
from .diseases.disease import Disease
from .interface import WholeModel

Behaviours = Sequence[Behaviour] | Callable[[Person], Sequence[Behaviour]]

NETWORK_PARAMETERS = ("people", "mean_degree", "network_seed")
MOST_PEOPLE, MOST_CONTACTS = 50_000_000, 1_000_000_000  # contacts are counted in 32 bits
_BYTES_A_PERSON, _BYTES_A_CONTACT = 700, 40  # at the least


@dataclass(frozen=True)
class Preset:
    """A named scenario: parameters, and behaviours in place of the model's usual ones.

    Attributes:
        description: A few words for the command and the app.
        parameters: Values by name. The model's keywords override them.
        behaviours: The classes of the behaviours, or None to keep the model's usual ones.
    """

    description: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    behaviours: Sequence[type[Behaviour]] | None = None


def one_seed(rng: Any, seed: Any) -> int:
    """The seed of a model, which takes it under either name."""
    if rng is not None and seed is not None:
        raise ValueError("rng and seed are two names for one thing. Give only rng.")
    return as_seed(seed if rng is None else rng)


def as_seed(rng: Any) -> int:
    """The whole number that repeats a run. None picks one."""
    if rng is None:
        return secrets.randbelow(2**31)
    if isinstance(rng, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
        return int(np.random.default_rng(rng).integers(2**31))
    if isinstance(rng, Integral) and not isinstance(rng, bool) and int(rng) >= 0:
        return int(rng)
    raise ValueError(f"The seed (rng) must be a whole number, 0 or more, not {rng!r}.")


def as_network(
    network: Any, sizes: Mapping[str, Any], given: Mapping[str, Any]
) -> tuple[ContactNetwork, float]:
    """The array form of a graph, of layers, or of a named network of these `sizes`.

    It comes with the `mean_degree` that would give it again.
    """
    if isinstance(network, str) and network == PORTLAND:
        network = portland_contacts()
    if isinstance(network, str):
        people, mean_degree, seed = (sizes[name] for name in NETWORK_PARAMETERS)
        if network == "regular" and "mean_degree" not in given:
            mean_degree = round(mean_degree)
        _refuse_too_large(people, mean_degree)
        return ContactNetwork.generate(network, people, mean_degree, seed), float(mean_degree)
    contacts = ContactNetwork.of(network)
    true = {"people": len(contacts), "mean_degree": contacts.mean_degree, "network_seed": 0}
    if unused := [name for name in true if name in given and sizes[name] != true[name]]:
        raise ValueError(f"{unused[0]} is unused, since the network is given. Leave it out.")
    return contacts, contacts.mean_degree


def _refuse_too_large(people: int, mean_degree: float) -> None:
    contacts = min(people, 1e100) * min(mean_degree, people - 1) / 2
    if people > MOST_PEOPLE or contacts > MOST_CONTACTS:
        raise ValueError(
            f"A model may have at most {MOST_PEOPLE:,} people and {MOST_CONTACTS:,} contacts, and "
            f"this asks for {people:,} and {contacts:,.0f}. Lower people or mean_degree."
        )
    needed = _BYTES_A_PERSON * people + _BYTES_A_CONTACT * contacts
    memory = 0
    with suppress(AttributeError, ValueError, OSError):  # Windows does not say
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    if needed > memory > 0:
        raise ValueError(
            f"{people:,} people need over {needed / 1e9:.0f} GB, and this machine has "
            f"{memory / 1e9:.0f}. Lower people or mean_degree."
        )


def apply_preset(
    model_class: Any, name: str | None, behaviours: Behaviours | None, values: Mapping[str, Any]
) -> tuple[Behaviours, dict[str, Any]]:
    """The behaviours and the values, with the preset's wherever none were given."""
    if name is not None and name not in model_class.presets:
        names = ", ".join(map(repr, model_class.presets)) or "none"
        raise ValueError(f"{model_class.__name__} has no preset {name!r}. It has: {names}.")
    preset = Preset("") if name is None else model_class.presets[name]
    if behaviours is None:
        usual = model_class.default_behaviours if preset.behaviours is None else preset.behaviours
        behaviours = [behaviour() for behaviour in usual]
    elif isinstance(behaviours, type) or not callable(behaviours):
        behaviours = as_stack(behaviours)
    return behaviours, {**preset.parameters, **values}


def as_disease(model_class: Any, disease: Disease | None) -> Disease:
    """The disease that was given, or else a new one of the model's own kind."""
    if disease is not None and not isinstance(disease, Disease):
        raise TypeError(f"disease must be an instance, such as Disease(), not {disease!r}.")
    return model_class.default_disease() if disease is None else disease


def as_first_cases(
    model: WholeModel, labels: Iterable[Any] | None, given: Mapping[str, Any]
) -> list[Person] | None:
    """The people with these labels, or None if the first cases are picked at random."""
    if labels is None:
        if model.disease.initial_infected > model.population.size:
            raise ValueError(
                f"initial_infected is {model.disease.initial_infected}, but the network has "
                f"only {model.population.size} people. Lower it."
            )
        return None
    if "initial_infected" in given:
        raise ValueError("first_cases names the first cases, so leave initial_infected out.")
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise TypeError(f"first_cases must be a list of labels. Write [{labels!r}].")
    return [model.person(label) for label in labels]
