"""Shutting a layer, such as the schools, while many people are ill."""

from typing import Any

from ..agents import Person
from ..agents.layers import ModelLayer
from ..agents.simulation import Simulation
from ..behaviours.parameters import parameter, probability
from .policy import Policy


class Closure(Policy):
    """Shuts a layer while the share of people who are noticeably infectious is high.

    Args:
        layer: The name of the layer that is shut.
        close_above: It shuts on the morning after the share is above this.
        reopen_below: It opens again on the morning after the share is below this.
        **values: Any further parameters of a subclass.

    Example:
        >>> from epichoice.models import OutbreakModel
        >>> closure = Closure("school", close_above=0.05, reopen_below=0.01)
        >>> model = OutbreakModel(network="town", people=200, policies=[closure])
        >>> model.run(days=1).school_closed.tolist()  # 20 first cases are 10% of the town
        [0, 1]
    """

    layer: str = parameter("school", "", "The layer that is shut")
    close_above: float = probability(
        0.01, "", "Share noticeably infectious above which it shuts", up_to=0.1
    )
    reopen_below: float = probability(0.002, "", "Share below which it opens again", up_to=0.1)
    _usual_strength: float | None = None  # None while it is open
    _times_set = 0  # the layer's count, when this policy last shut it

    def __init__(
        self,
        layer: str | None = None,
        close_above: float | None = None,
        reopen_below: float | None = None,
        **values: Any,
    ) -> None:
        given = {"layer": layer, "close_above": close_above, "reopen_below": reopen_below}
        super().__init__(**{name: x for name, x in given.items() if x is not None}, **values)
        if close_above is not None and reopen_below is not None:
            self._check_levels()

    def _check_levels(self) -> None:
        if self.reopen_below > self.close_above:
            raise ValueError(
                f"reopen_below ({self.reopen_below:g}) is above close_above "
                f"({self.close_above:g}), so it would open as soon as it shut. Lower reopen_below."
            )

    def start(self, model: Simulation) -> None:
        self._check_levels()
        self._check_layer(model, self.layer)
        self._shut = self.layer
        self._usual_strength, self._times_set = None, 0
        layer = model.population.layers[self.layer]
        self._warn_if_idle(
            {
                "close_above is 1, which is everyone": self.close_above == 1,
                "nobody notices a case": self._nobody_notices(model),
                f"{self.layer!r} does not transmit": not (layer.transmits and layer.strength),
            }
        )

    @property
    def is_closed(self) -> bool:
        """Whether the layer is shut today."""
        return self._usual_strength is not None

    def begin_day(self, model: Simulation) -> None:
        self._check_levels()
        if self.layer != self._shut:
            raise ValueError("A closure keeps its layer for the whole run. Make a new model.")
        share = model.population.noticeably_infectious_share
        stays_shut = self.is_closed and share >= self.reopen_below
        if share > self.close_above or stays_shut:
            layer = model.population.layers[self.layer]
            self._usual_strength = self._strength_for_afterwards(layer)
            layer.strength = 0
            self._times_set = layer._times_set
        else:
            self.lift(model)

    def _strength_for_afterwards(self, layer: ModelLayer) -> float:
        """The last strength that anyone else gave the layer, even during the closure."""
        if self._usual_strength is None or layer._times_set != self._times_set:
            return layer.strength
        return self._usual_strength

    def lift(self, model: Simulation) -> None:
        if self.is_closed:
            layer = model.population.layers[self._shut]
            layer.strength, self._usual_strength = self._strength_for_afterwards(layer), None

    def costs(self, model: Simulation) -> dict[str, float]:
        return {f"{self.layer}_closed": int(self.is_closed)}

    def explain(self, person: Person) -> dict[str, Any]:
        missed = len(person.neighbours_in(self.layer)) if self.is_closed else 0
        return (
            {f"{self.layer}_closed": True, f"contacts_missed_in_{self.layer}": missed}
            if missed
            else {}
        )
