"""Sharing one Python among many tabs."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_background = threading.Lock()


@contextmanager
def in_the_background() -> Iterator[None]:
    """For work that nobody is watching day by day. One piece of it runs at a time."""
    with _background:
        yield
