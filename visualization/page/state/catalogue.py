"""What the page offers: the built-in models and behaviours, and whatever the user brought."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ....behaviours import BEHAVIOURS, Behaviour, Parameter
from ....behaviours.behaviour import as_stack
from ....models import MODELS, SCHEDULERS, EpidemicModel
from ....models.copying import fresh_copy
from ....models.settings import NETWORK_PARAMETERS
from ....networks import ContactNetwork, Layer, describe_network
from ....networks.named import NAMED
from ....networks.portland_sample import PORTLAND, portland_contacts
from ....networks.summary import readings_of
from ....policies import POLICIES, Policy
from ....policies.policy import as_policies
from ...first_scene import FIRST, FirstScene
from .setups import Setup, Variant

OWN = "your own"  # the name of a network, scheduler or mixture that was given as an object
READ_BY = "read_by"  # a graph attribute: the Python that read its file
_PARTS = frozenset(inspect.signature(EpidemicModel.__init__).parameters)


@dataclass(frozen=True)
class Source:
    """A network that is not generated. `reading` is the Python that reads its file."""

    network: ContactNetwork
    reading: str = ""
    summary: str = ""

    @cached_property
    def fingerprint(self) -> str:
        """By which an address knows the network without naming its file."""
        return self.network.fingerprint()[:16]


class Catalogue:
    """The choices of one tab, by name. `fixed` holds the keywords that have no control."""

    def __init__(self) -> None:
        self.models: dict[str, type[EpidemicModel]] = {FIRST: FirstScene, **MODELS}
        self.behaviours: dict[str, Any] = {name: cls() for name, cls in BEHAVIOURS.items()}
        self.policies: dict[str, Policy] = {name: cls() for name, cls in POLICIES.items()}
        self.schedulers: dict[str, Any] = {name: name for name in SCHEDULERS}
        self.sources: dict[str, Source] = {}
        self.fixed: dict[str, dict[str, Any]] = {}
        self.person_class: type | None = None

    def adopt(self, model: Any, keywords: Mapping[str, Any]) -> Setup:
        """Add a user's model and its keywords to the choices. Returns the setup that they give."""
        name, given = self._add_model(model), dict(keywords)
        self.person_class = given.pop("person_class", None)
        seed = given.pop("rng", given.pop("seed", 1))
        network = self._add_network(given.pop("network", None))
        preset = given.pop("preset", None)
        variant = Variant() if preset is None else self.scenario(name, preset)
        behaviours = variant.behaviours
        if (own := given.pop("behaviours", None)) is not None:
            behaviours = self._add_behaviours(own)
        scheduler = given.pop("scheduler", None)
        if not isinstance(scheduler, str | None):
            self.schedulers[OWN], scheduler = scheduler, OWN
        policies = _offer(self.policies, as_policies(given.pop("policies", None) or ()))
        self.fixed[name] = {key: given.pop(key) for key in _PARTS & given.keys()}
        sizes = {key: given.pop(key) for key in NETWORK_PARAMETERS if key in given}
        variant = Variant(behaviours, scheduler, {**variant.values, **given}, policies)
        return Setup(name, seed, network, sizes, (variant,))

    def _add_model(self, model: Any) -> str:
        if isinstance(model, str) and model in self.models:
            return model
        if not (isinstance(model, type) and issubclass(model, EpidemicModel)):
            names = ", ".join(map(repr, MODELS))
            raise TypeError(f"model must be a model's class or one of {names}, not {model!r}.")
        name = next((name for name, cls in self.models.items() if cls is model), model.__name__)
        self.models[name] = model
        return name

    def _add_network(self, network: Any) -> str | None:
        if network is None or isinstance(network, str):
            return network
        if isinstance(network, ContactNetwork):
            return self.add_source(OWN, Source(network))
        contacts = ContactNetwork.of(network)
        first = network[0] if isinstance(network, list | tuple) else network
        graph = first.days[0] if isinstance(first, Layer) else first
        source = Source(contacts, graph.graph.get(READ_BY, ""), describe_network(network).line())
        files = ", ".join(reading["file"] for reading in readings_of(network))
        return self.add_source(files or OWN, source)

    def add_source(self, name: str, source: Source) -> str:
        """Offer a network. Returns the name that it goes by."""
        name = f"{name} (file)" if name in NAMED else name
        self.sources[name] = source
        return name

    def name_of(self, fingerprint: str) -> str | None:
        """The name of the network with this fingerprint, if it is on offer."""
        found = (name for name, each in self.sources.items() if each.fingerprint == fingerprint)
        return next(found, None)

    def source(self, name: str | None) -> Source | None:
        """The network of this name, unless it is generated."""
        return Source(portland_contacts()) if name == PORTLAND else self.sources.get(name or "")

    def _add_behaviours(self, behaviours: Any) -> tuple[str, ...]:
        if callable(behaviours) and not isinstance(behaviours, type):
            self.behaviours[OWN] = behaviours
            return (OWN,)
        if isinstance(behaviours, list | tuple):
            behaviours = [found() if isinstance(found, type) else found for found in behaviours]
        return _offer(self.behaviours, as_stack(behaviours))

    def names_of(self, behaviours: list[Behaviour]) -> tuple[str, ...]:
        """The names of a model's own behaviours, which are on offer from now on."""
        for behaviour in behaviours:
            self.behaviours.setdefault(type(behaviour).__name__, fresh_copy(behaviour))
        return tuple(dict.fromkeys(type(behaviour).__name__ for behaviour in behaviours))

    def scenario(self, model: str, name: str) -> Variant:
        """One of a model's presets, spelt out so that each part of it can be changed."""
        presets = self.models[model].presets
        if name not in presets:
            raise ValueError(f"{model} has no preset {name!r}. It has: {', '.join(presets)}.")
        classes = presets[name].behaviours
        names = None if classes is None else self.names_of([cls() for cls in classes])
        return Variant(names, None, presets[name].parameters)

    def keywords(self, setup: Setup, variant: Variant) -> dict[str, Any]:
        """The keywords that make one side's model. Only what differs from its defaults is given."""
        cls = self.models[setup.model]
        source = self.source(setup.network)
        parts = {
            "network": source.network if source and setup.network != PORTLAND else setup.network,
            "behaviours": self._stack(variant.behaviours),
            "policies": [self.policies[name] for name in variant.policies] or None,
            "scheduler": self.schedulers.get(variant.scheduler or "", variant.scheduler),
            "person_class": self.person_class if accepts(cls, "person_class") else None,
        }
        return {
            **{name: part for name, part in parts.items() if part is not None},
            **self.fixed.get(setup.model, {}),
            **({} if source else setup.sizes),
            **variant.values,
            ("seed" if accepts(cls, "seed") and not accepts(cls, "rng") else "rng"): setup.seed,
        }

    def _stack(self, names: tuple[str, ...] | None) -> Any:
        if names == (OWN,):
            return self.behaviours[OWN]
        return None if names is None else [self.behaviours[name] for name in names]


def _offer(choices: dict[str, Any], parts: Iterable[Any]) -> tuple[str, ...]:
    """Add a user's behaviours or policies to the choices. Returns the names that they go by."""
    names: list[str] = []
    for place, part in enumerate(parts, start=1):
        name = type(part).__name__
        names.append(f"{name} ({place})" if name in names else name)
        choices[names[-1]] = part
    return tuple(names)


def accepts(cls: type[EpidemicModel], keyword: str) -> bool:
    """Whether a model's `__init__` takes a keyword."""
    taken = inspect.signature(cls.__init__).parameters
    return keyword in taken or any(each.kind is each.VAR_KEYWORD for each in taken.values())


def own_keywords(cls: type[EpidemicModel]) -> dict[str, Parameter]:
    """The keywords with plain defaults that subclasses add to `__init__`, as parameters."""
    found: dict[str, Parameter] = {}
    for owner in cls.__mro__[: cls.__mro__.index(EpidemicModel)]:
        if "__init__" not in vars(owner):
            continue
        for name, each in inspect.signature(vars(owner)["__init__"]).parameters.items():
            if name not in _PARTS and isinstance(each.default, bool | int | float | str):
                kind = float if each.annotation in (float, "float") else type(each.default)
                found.setdefault(name, Parameter(each.default, name=name, annotation=kind))
    return found
