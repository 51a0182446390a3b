"""The app as a Solara component."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
import reacton
import solara.checks
import solara.server.settings
import solara.server.telemetry
from reacton.core import Element

from ...behaviours.parameters import Parameterised
from ...models import EpidemicModel
from ...networks import Layer
from .panels import Acts, Components, ManySeeds, Offer, element
from .session import Session
from .state.sharing import LOST_TAB_SECONDS
from .widget import PageWidget


@reacton.component
def EpidemicApp(model: Any = "outbreak", *, page_height: str = "", **keywords: Any) -> Element[Any]:
    """The app, for `solara run` or a notebook: `page = EpidemicApp(behaviours=[MyRule()])`.

    When an argument changes, the app opens again with it, and keeps the user's other settings.

    Args:
        model: The model that it opens with: a name, or a subclass of `EpidemicModel`.
        page_height: A CSS length. By default it fills the window, or 720 pixels of a notebook.
        **keywords: Any of that model's keywords, such as `behaviours`, `person_class`,
            `network`, `rng` and parameters. `components` is a list of Solara components, each of
            which is given the model as it stands on the day shown.

    Returns:
        A Solara element. Name it `page` for `solara run`, or end a notebook's cell with it.
    """
    components = _take_components(keywords)
    session, opening = _use_session(model, keywords)
    _, redraw = reacton.use_state(0)
    order, set_order = reacton.use_state(dict[str, Any]())
    many_seeds, set_many_seeds = reacton.use_state(False)
    (models, showing), show = reacton.use_state((list[EpidemicModel](), 0))

    def on_change() -> None:
        set_many_seeds(False)
        redraw(lambda count: count + 1)

    def on_show(found: list[EpidemicModel]) -> None:
        from mesa.visualization.utils import force_update  # slow to import

        show(lambda before: (found, before[1] + 1))
        force_update()  # for Mesa's own components

    def order_next(name: str, **details: Any) -> None:
        set_order(lambda last: {"name": name, "details": details, "n": last.get("n", 0) + 1})

    ask = reacton.use_memo(lambda: order_next, [])  # a new one would redraw the panels
    session.on_change, session.on_show = on_change, on_show if components else None
    reacton.use_effect(lambda: session.close, [session])
    panels: dict[str, Any] = dict.fromkeys(("acts", "offer", "seeds", "components"))
    if bench := vars(session).get("bench"):
        panels["acts"] = Acts(bench, bench.setup, ask)
        panels["offer"] = Offer(bench, bench.setup, ask)
        panels["seeds"] = ManySeeds(bench, lambda: set_many_seeds(False)) if many_seeds else None
        panels["components"] = Components(components, models, showing)
    page = PageWidget.use(
        session=session,
        height=page_height,
        order=order,
        opening=opening,
        many_seeds=many_seeds,
        on_many_seeds=set_many_seeds,
    )
    slots = [element("div", panel, data_panel=name) for name, panel in panels.items()]
    return element("div", page, element("div", *slots, hidden=True), style="epichoice-host")


def _take_components(keywords: dict[str, Any]) -> Sequence[Callable[..., Any]]:
    """The components, unless that is the name of one of the user's own parameters."""
    given = keywords.get("components")
    if callable(given):
        given = [given]
    if not isinstance(given, list | tuple):
        return ()
    found = [each[0] if isinstance(each, tuple) and each else each for each in given]  # has a page
    if not all(map(callable, found)):
        return ()
    del keywords["components"]
    return found


def _use_session(model: Any, keywords: Mapping[str, Any]) -> tuple[Session, int]:
    """A session that is replaced when the arguments change, and how often it has been."""
    latest: Any = reacton.use_ref(({}, None, 0))
    arguments = {"model": model, **keywords}
    before, session, count = latest.current
    changed = {
        name
        for name in arguments.keys() | before.keys()
        if not _is_same(arguments.get(name), before.get(name))
    }
    if session is None or changed:
        overruled = {"seed" if name == "rng" else name for name in changed if session}
        latest.current = arguments, Session(model, keywords, overruled), count + 1
    return latest.current[1], latest.current[2]


def _is_same(one: Any, other: Any) -> bool:
    """Whether two arguments mean the same, though a parent makes them anew whenever it is drawn."""
    if one is other or type(one) is not type(other):
        return one is other
    if isinstance(one, list | tuple):
        return len(one) == len(other) and all(map(_is_same, one, other))
    if isinstance(one, dict):
        return _is_same(list(one.items()), list(other.items()))
    if isinstance(one, np.ndarray | np.generic):
        return np.array_equal(one, other)
    if isinstance(one, nx.Graph):
        return bool(nx.utils.graphs_equal(one, other))
    if inspect.isfunction(one):
        held = [
            [f.__defaults__, *(cell.cell_contents for cell in f.__closure__ or ())]
            for f in (one, other)
        ]
        return one.__code__ is other.__code__ and _is_same(*held)
    if isinstance(one, Parameterised | Layer) or hasattr(one, "step"):  # or a scheduler
        return not isinstance(one, type) and _is_same(vars(one), vars(other))
    return (one == other) is True


if "SOLARA_KERNEL_CULL_TIMEOUT" not in os.environ:  # Solara's own default is a day
    solara.server.settings.kernel.cull_timeout = f"{LOST_TAB_SECONDS}s"

# Turn off the reports that Solara's server sends to its makers, and its banner.
solara.server.settings.telemetry.mixpanel_enable = False
solara.server.settings.theme.show_banner = False
solara.checks.should_perform_solara_check = lambda: False  # this one has no setting
solara.server.telemetry.jupyter_start = lambda: None  # it ignores the setting
