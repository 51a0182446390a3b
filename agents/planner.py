"""What people and policies need of the model that they are in, beyond its public members."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Protocol

from ..engine.answers import Hook
from ..engine.state.structs import Flags, Numbers


class Planner(Protocol):
    """Knows who answers each hook in one model. It is `population.planner`.

    These are not members of the model itself, since a user's subclass may use any name there.

    Attributes:
        is_dry_run: Whether a `dry_run` is under way.
        why_in_python: For each hook that is not compiled, the line that keeps it in Python.
        changed_by_looking: A sentence for each thing that a dry run could not put back.
    """

    is_dry_run: bool
    why_in_python: dict[str, str]
    changed_by_looking: list[str]

    def has_hook(self, owner: object, hook: Hook) -> bool:
        """Whether a behaviour or a person has a method that answers a hook."""

    def ask(self, hook: Hook, among: Flags, policy: object = None) -> Numbers:
        """The answers of some people together, from their behaviours or else from a policy."""

    def dry_run(
        self, i: int, methods: Iterable[str], acting: int, warns: bool = False
    ) -> AbstractContextManager[None]:
        """A block in which some methods can be called, and all that they do is undone.

        Args:
            i: The position of the first person who is asked.
            methods: The names of the methods.
            acting: Whose writes to a `Memory` are seen at once.
            warns: Whether to say so if something has been changed that cannot be put back.
        """
