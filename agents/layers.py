"""The layers of a running model, which are `model.layers`."""

from collections.abc import Callable
from typing import Any, NoReturn

import networkx as nx

from ..engine.contacts import Contacts
from ..engine.state.rules import KernelRules
from ..networks.layers import checked_amount, unknown_layer


class ModelLayer:
    """One layer of one model. Setting `strength` changes that model alone, from now on."""

    name: str
    strength: float
    transmits: bool
    _times_set = 0  # so that a closure can tell its own 0 from someone else's
    _contacts: Contacts
    _rules: KernelRules
    _set_strength: Callable[[str, float], None]

    def __init__(
        self,
        contacts: Contacts,
        number: int,
        rules: KernelRules,
        set_strength: Callable[[str, float], None],
    ) -> None:
        vars(self).update(
            name=contacts.names[number],
            strength=float(contacts.layers.strengths[number]),
            transmits=bool(contacts.layers.transmits[number]),
            _contacts=contacts,
            _rules=rules,
            _set_strength=set_strength,
        )

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "strength":
            raise AttributeError(
                f"Only the strength of a model's layer can be set, not {name!r}. To change who "
                "meets whom, use person.add_contact and person.drop_contact."
            )
        strength = checked_amount(value, f"The strength of {self.name!r}")
        self._set_strength(self.name, strength)

    @property
    def graph(self) -> nx.Graph:
        """Today's contacts, each with its `weight`, as a graph that cannot be changed."""
        contacts, graph = self._contacts, nx.Graph()
        labels, number = contacts.given.labels, contacts.number_of(self.name)
        day = self._rules.day
        graph.add_nodes_from(labels)
        for i, label in enumerate(labels):
            others, weights = (part.tolist() for part in contacts.met(number, i, day))
            graph.add_weighted_edges_from(
                (label, labels[j], weight) for j, weight in zip(others, weights, strict=True)
            )
        return nx.freeze(graph)

    def __repr__(self) -> str:
        return f"<Layer {self.name!r} of a model, strength {self.strength:g}>"


class _NoSuchLayer(KeyError, ValueError):
    __str__ = ValueError.__str__  # a KeyError would put its message in quotes


class ModelLayers(dict[str, ModelLayer]):
    """A model's layers by name. None can be added or taken away."""

    def __missing__(self, name: Any) -> NoReturn:
        raise _NoSuchLayer(unknown_layer(name, self))

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError(
            "A model's layers are fixed. To shut one, set model.layers[name].strength = 0."
        )

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)
