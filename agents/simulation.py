"""A model, as its parts know it."""

from collections.abc import Mapping
from typing import Any, Literal, Protocol

from .person import Person
from .population import Population


class Simulation(Protocol):
    """The members of `EpidemicModel` that a scheduler, a disease or a policy is built on."""

    day: int
    population: Population
    bulk: bool | Literal["always"]
    asked_in_python: set[str]
    agents: Any
    random: Any
    rng: Any

    @property
    def disease(self) -> Any:
        """The `Disease`."""

    @property
    def rounds(self) -> Mapping[str, Any]:
        """The `HookPass` of each hook, by the hook's name."""

    @property
    def continuous(self) -> bool:
        """Whether the scheduler runs in continuous time."""

    def person(self, label: Any) -> Person:
        """The person on the node with this label."""

    def plan_rounds(self) -> None:
        """Take account of any change to the disease or to people's behaviours."""

    def introduce(self, count: int) -> None:
        """Infect some people from outside."""

    def new_season(self) -> None:
        """End the season."""
