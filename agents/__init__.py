"""People, their health, and the state of the population."""

from .decisions import Decision
from .health import Health
from .memory import Memory
from .people import People
from .person import Person
from .population import Population

__all__ = ["Decision", "Health", "Memory", "People", "Person", "Population"]
