"""What the browser draws from: the charts and layers, the network's layout, and a day's frame."""

import hashlib
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ....models import RingVaccinationModel
from ....models.seasonal import YEAR
from ....networks import ContactNetwork
from ...palette import COLOURS, COLOURS_ON_DARK, LAYERS
from ..layout.positions import Layout, lay_out
from ..state.film import Film, links_of
from .curves import charts_of, columns_of, rows_of, seasons_of

Answer = tuple[dict[str, Any], list[bytes]]

_LAYOUTS_KEPT = 8
_layouts: dict[str, Layout] = {}


def display(films: Sequence[Film]) -> dict[str, Any]:
    """What holds for all the days of one run, or of two that are compared."""
    model, colouring = films[0].model, films[0].colouring
    contacts = model.population.contacts
    starts = getattr(model.disease, "SEASON_STARTS", 0)
    return {
        "people": model.people,
        "scene": scene_key(contacts.given),
        "view": "cases" if isinstance(model, RingVaccinationModel) else "everyone",
        "layers": [
            {"name": name, "transmits": name in contacts.transmitting, "colour": colour}
            for name, colour in zip(
                contacts.names, np.resize(LAYERS, len(contacts.names)).tolist(), strict=True
            )
        ],
        "layerOfGraph": contacts.layers.layer_of_graph.tolist(),
        "colours": {"light": COLOURS, "dark": COLOURS | COLOURS_ON_DARK},
        "colouring": colouring.legend() if colouring else None,
        "charts": charts_of(films),
        "seasons": {"length": YEAR, "starts": starts} if model.disease.has_seasons else None,
        "captions": [""],
        "sides": [{} for _ in films],
        "marks": [],
    }


def frames(films: Sequence[Film], day: int, known: int) -> Answer:
    """A day of each run, as player.js reads it. The browser has the curves of `known` days."""
    sides, parts = [], []
    for film in films:
        frame, colouring = film.frame(day), film.colouring
        columns, (graphs, strengths) = columns_of(film), frame.layers
        side: dict[str, Any] = {"columns": columns, "graphs": graphs, "strengths": strengths}
        if day // YEAR > max(known - 1, 0) // YEAR:
            side["seasons"] = seasons_of(film.model)
        if frame.shades and colouring and colouring.low <= colouring.high:
            side |= {"span": frame.shades.span, "range": [colouring.low, colouring.high]}
        sides.append(side)
        parts += [
            film.picture(day),
            film.transmissions(day).tobytes(),
            rows_of(film, columns, known, day).tobytes(),
            b"".join(each.rewired for each in film.frames[known : day + 1]),
            zlib.decompress(frame.shades.packed) if frame.shades else b"",
            frame.followed.tobytes(),
        ]
    return {"day": day, "sides": sides}, parts


def scene_key(network: ContactNetwork) -> str:
    """A name for a network's shape, by which the browser knows whether it has it already."""
    arrays = *links_of(network), network.contacts
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()


def scene(network: ContactNetwork) -> list[bytes]:
    """Positions, discs and contacts, as scene.js reads them. A few layouts are kept."""
    key = scene_key(network)
    layout = _layouts.get(key) or lay_out(network.matrix)
    if len(_layouts) >= _LAYOUTS_KEPT:
        _layouts.clear()
    _layouts[key] = layout
    drawn = (part.astype(np.float32).tobytes() for part in layout)
    return [*drawn, *(array.tobytes() for array in links_of(network))]
