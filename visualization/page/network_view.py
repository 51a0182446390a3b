"""The app's network, as a component for Mesa's `SolaraViz` or any Solara page."""

from typing import Any

import reacton
import traitlets
from mesa.visualization.utils import update_counter
from reacton.core import Element

from ...models import EpidemicModel
from .state.colouring import Colouring, listed, qualities_of
from .state.film import Film
from .views.payloads import display, frames, scene
from .widget import Drawing


class _NetworkWidget(Drawing):
    scene = traitlets.Dict().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)
    colour = traitlets.Unicode().tag(sync=True)


@reacton.component
def NetworkView(model: EpidemicModel, height: str = "380px") -> Element[Any]:
    """Draws a model's people on their network: `SolaraViz(model, components=[NetworkView])`.

    It is drawn again whenever `SolaraViz` has stepped the model. `height` is a CSS length.
    """
    if not isinstance(model, EpidemicModel):
        raise TypeError(f"NetworkView draws an EpidemicModel, not {model!r:.60}.")
    update_counter.get()
    colour, set_colour = reacton.use_state("")
    qualities = qualities_of([model])
    colour = colour if colour in qualities else ""
    film = reacton.use_memo(
        lambda: Film(model, Colouring(qualities[colour]) if colour else None), [model, colour]
    )
    drawn = reacton.use_ref((film, model.day))
    if drawn.current[0] is film:
        film.add(again=drawn.current[1] == model.day)
    drawn.current = film, model.day
    overview = display([film]) | {"colour": colour, "qualities": listed(qualities)}
    parts = reacton.use_memo(lambda: scene(film.network), [overview["scene"]])
    reply, frame = frames([film], film.last_day, 0)
    return _NetworkWidget.use(
        entry="view.js",
        height=height,
        scene={"key": overview["scene"], "parts": parts},
        frame=reply | {"overview": overview, "parts": frame},
        colour=colour,
        on_colour=set_colour,
    )
