"""Turning a model's keywords into its parts, and handing each parameter to those that have it."""

import os
import secrets
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NoReturn, TypeVar

import numpy as np

from ..behaviours import BEHAVIOURS, Behaviour
from ..behaviours.behaviour import distinct
from ..behaviours.parameters import LaterParameter, Parameter, Parameterised, unknown_name
from ..networks.contacts import ContactNetwork
from ..networks.portland_sample import PORTLAND, portland_contacts
from ..policies import POLICIES
from .compat.reuse import private_copy

Part = TypeVar("Part", bound=Parameterised)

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


def as_seed(rng: Any) -> int:
    """The whole number that repeats a run. None picks one."""
    if rng is None:
        return secrets.randbelow(2**31)
    if isinstance(rng, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
        return int(np.random.default_rng(rng).integers(2**31))
    if isinstance(rng, Integral) and not isinstance(rng, bool) and int(rng) >= 0:
        return int(rng)
    raise ValueError(f"The seed (rng) must be a whole number, 0 or more, not {rng!r}.")


def as_network(network: Any, sizes: Mapping[str, Any], given: Mapping[str, Any]) -> ContactNetwork:
    """The array form of a graph, of layers, or of a named network of these `sizes`."""
    if isinstance(network, str) and network == PORTLAND:
        network = portland_contacts()
    if isinstance(network, str):
        people, mean_degree, seed = (sizes[name] for name in NETWORK_PARAMETERS)
        if network == "regular" and "mean_degree" not in given:
            mean_degree = round(mean_degree)
        _refuse_too_large(people, mean_degree)
        return ContactNetwork.generate(network, people, mean_degree, seed)
    contacts = ContactNetwork.of(network)
    if unused := [name for name in NETWORK_PARAMETERS if name in given]:
        raise ValueError(f"{unused[0]} is unused, since the network is given. Leave it out.")
    return contacts


def _refuse_too_large(people: int, mean_degree: float) -> None:
    contacts = people * min(mean_degree, people - 1) / 2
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


def declared_in(parts: Iterable[Parameterised]) -> dict[str, Parameter]:
    """The parameters that any of these declare."""
    one_of_each = {type(part): part for part in parts}.values()
    return {name: found for part in one_of_each for name, found in part.declared.items()}


def taken_names(*declarations: Mapping[str, Parameter]) -> set[str]:
    """The names of our later parameters that a user's class has for one of its own."""
    return {
        name
        for declared in declarations
        for name in LaterParameter.NAMES
        if name in declared and not isinstance(declared[name], LaterParameter)
    }


def parameters_of(part: Parameterised, taken: Collection[str]) -> Mapping[str, Parameter]:
    """A part's parameters, but for those that give way to a user's of the same name."""
    if not taken:
        return part.declared
    return {
        name: found
        for name, found in part.declared.items()
        if not (name in taken and isinstance(found, LaterParameter))
    }


def checked(declared: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    """Each declared parameter's value: the one given, or its default."""
    return {name: found.check(given.get(name, found.default)) for name, found in declared.items()}


def with_values(part: Part, values: Mapping[str, Any], taken: Collection[str] = ()) -> Part:
    """`part` with those of the values that it has. The original is never changed."""
    if not (names := [name for name in values if name in parameters_of(part, taken)]):
        return part
    changed: Part = private_copy(part)
    for name in names:
        setattr(changed, name, values[name])
    return changed


def hand_to_stacks(
    stacks: Sequence[tuple[Behaviour, ...]], values: Mapping[str, Any], taken: Collection[str] = ()
) -> list[tuple[Behaviour, ...]]:
    """Everyone's behaviours with these values. Whatever was shared is still shared."""
    shared = distinct(stacks)
    behaviours = {id(behaviour): behaviour for stack in shared.values() for behaviour in stack}
    changed = {key: with_values(behaviour, values, taken) for key, behaviour in behaviours.items()}
    new = {key: tuple(changed[id(found)] for found in stack) for key, stack in shared.items()}
    return [new[key] for key in map(id, stacks)]


def refuse_unknown(
    name: str, known: Iterable[str], behaviours: Sequence[Behaviour], model: str
) -> NoReturn:
    """Say why nothing in a model takes the parameter `name`."""
    for behaviour in behaviours:
        if name in vars(behaviour):
            raise ValueError(
                f"{name} is not a parameter of {type(behaviour).__name__}. To make it one, "
                f"write `{name} = {getattr(behaviour, name)!r}` in the class body, not in __init__."
            )
    if owners := [owner for owner, cls in BEHAVIOURS.items() if name in cls.declared]:
        raise ValueError(
            f"{name} is unused: it belongs to {' and '.join(owners)}, which nobody in "
            f"this {model} has. Add that behaviour, or leave {name} out."
        )
    if owners := [owner for owner, cls in POLICIES.items() if name in cls.declared]:
        raise ValueError(
            f"{name} is unused: it belongs to the policy {owners[0]}, which this {model} does not "
            f"have. Add that policy, or leave {name} out."
        )
    raise ValueError(unknown_name(name, known, model))
