"""A model, as the modules that build it and keep it up to date know it."""

from typing import Any, Protocol

from ..agents import Person
from ..agents.simulation import Simulation as Simulation
from .diseases.disease import Disease


class WholeModel(Simulation, Protocol):
    """More of `EpidemicModel` than its parts need."""

    disease: Disease
    rounds: dict[str, Any]
    scheduler: Any
    person_class: type[Person]
    seed: int
    r0: float | None
    datacollector: Any
    time: float  # from Mesa 3.5

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of every parameter."""
