"""The widgets that carry the page's scripts to the browser, and its requests to a session."""

import threading
from collections.abc import Callable
from typing import Any

import anywidget
import reacton
import traitlets
from numba.core import event
from reacton.core import Element

from .session import Session
from .web.files import SCRIPTS, STYLES


class Drawing(anywidget.AnyWidget):  # type: ignore[misc]
    """Whatever the script named by `entry` mounts."""

    _esm = SCRIPTS["loader.js"]
    _css = STYLES
    scripts = traitlets.Dict(SCRIPTS).tag(sync=True)
    entry = traitlets.Unicode("main.js").tag(sync=True)
    height = traitlets.Unicode("").tag(sync=True)
    attempt = traitlets.Int().tag(sync=True)  # loader.js says why there may be several

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(self._hear)

    def _hear(self, _: Any, request: dict[str, Any], files: list[Any]) -> None:
        if request["name"] == "hello":
            self.send({})

    @classmethod
    def use(cls, **traits: Any) -> Element[Any]:
        """In a component: the widget's element, which is made anew if the browser asks."""
        attempt, set_attempt = reacton.use_state(0)
        made: Element[Any] = cls.element(attempt=attempt, on_attempt=set_attempt, **traits)
        made.key(f"attempt {attempt}")
        return made


class PageWidget(Drawing):
    """The whole page. Each widget has a session of its own, so tabs share nothing.

    Attributes:
        order: The latest request that a panel in Python wants the page to make.
        opening: Rises when the session is replaced.
        many_seeds: Whether that panel is open.
    """

    session = traitlets.Instance(Session)
    order = traitlets.Dict().tag(sync=True)
    opening = traitlets.Int().tag(sync=True)
    many_seeds = traitlets.Bool().tag(sync=True)

    def _hear(self, _: Any, request: dict[str, Any], files: list[Any]) -> None:
        if request["name"] == "hello":
            return super()._hear(_, request, files)
        notice = _OnCompiling(lambda: self.send({"compiling": True}))
        with event.install_listener("numba:compile", notice):
            reply, parts = self.session.answer(request["name"], request["details"], files)
        self.send({"id": request["id"], "reply": reply}, parts)


class _OnCompiling(event.Listener):  # type: ignore[misc]
    """Calls back once, if Numba starts to compile in this thread."""

    def __init__(self, tell: Callable[[], None]) -> None:
        self.tell = tell
        self.thread: int | None = threading.get_ident()

    def on_start(self, started: Any) -> None:
        if self.thread == threading.get_ident():
            self.thread = None
            self.tell()

    def on_end(self, ended: Any) -> None:
        pass
