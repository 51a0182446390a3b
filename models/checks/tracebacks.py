"""Showing a mistake in a hook from the user's own line."""

from types import TracebackType

from ...agents import Person
from ...ownership import is_users_module


class UsersFramesFirst:
    """A `with` block that drops from a traceback the calls between it and a user's code."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, top: TracebackType | None) -> None:
        if top is None:
            return
        below = top.tb_next
        while below and not is_users_module(below.tb_frame.f_globals.get("__name__", "")):
            below = below.tb_next
        top.tb_next = below or top.tb_next
        if isinstance(error, AttributeError) and isinstance(error.obj, Person):
            _point_to_the_node(error, error.obj)


def _point_to_the_node(error: AttributeError, person: Person) -> None:
    """A `__getattr__` on `Person` could say this, but would slow every use of a person."""
    advice = f"person.attributes[{error.name!r}]"
    if hasattr(person, "index") and error.name in person.attributes and advice not in str(error):
        error.args = (f"{error}. Their node has one: write {advice}.",)
