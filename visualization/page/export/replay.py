"""A run as one HTML file that plays with no server, and asks for nothing else."""

import base64
import json
import zlib
from collections.abc import Callable, Mapping, Sequence
from string import Template
from typing import Any

import numpy as np

from ....models import EpidemicModel
from ....models.interface import WholeModel
from ..state.controls import Controls
from ..state.film import Film
from ..views.curves import equations_of, seasons_of
from ..views.notes import notes_on
from ..views.payloads import display, frames, scene
from ..web.files import HERE, SCRIPTS, STYLES

FORMAT_VERSION = 1
MEGABYTES = 4.5  # at which a long run is cut short
ALWAYS_KEPT = 1000  # days
_PARTS, _AS_CHANGES, _CURVES = 6, (0, 4), 2  # of a side's frame, as `frames` gives them
_KEPT = ("notes", "captions", "marks")


def filming(model: EpidemicModel) -> Callable[[str], tuple[str, str]]:
    """Keep each day of a new model, however it is run. Call the result with the model's name."""
    film, collect = Film(model), model.datacollector.collect
    r0 = Controls(model, {}).r0

    def collect_and_film(model: WholeModel) -> None:
        collect(model)
        film.add(again=model.day == film.last_day)

    def finish(name: str) -> tuple[str, str]:
        del model.datacollector.collect
        notes = notes_on(name, type(model))._replace(attempt=())._asdict()
        side = {"r0": r0, "equations": equations_of(model, is_left_alone=True)}
        return replay_of([film], {"notes": notes, "sides": [side]}, film.last_day)

    model.datacollector.collect = collect_and_film  # type: ignore[method-assign]
    return finish


def replay_of(films: Sequence[Film], overview: Mapping[str, Any], last: int) -> tuple[str, str]:
    """The page of the days up to `last`, and a remark if they do not all fit in it.

    The data are a compressed stream of parts, each after its length: the overview, the scene,
    and then for each day its reply and its frames. replay.js reads them.
    """
    shown = display(films) | {name: overview[name] for name in _KEPT if name in overview}
    shown["sides"] = [
        {name: side.get(name) for name in ("r0", "equations")} for side in overview["sides"]
    ]
    shown["labels"] = [str(label) for label in films[0].network.labels]
    shown["seasonsOf"] = [seasons_of(film.model) for film in films]
    packer, packed = zlib.compressobj(6), bytearray()

    def pack(*parts: bytes) -> None:
        for part in parts:
            packed.extend(packer.compress(len(part).to_bytes(4, "little") + part))

    pack(json.dumps(shown | {"version": FORMAT_VERSION}).encode(), *scene(films[0].network))
    room = 0.75 * (MEGABYTES * 1e6 - len(STYLES) - sum(map(len, SCRIPTS.values())))  # as base 64
    before: list[bytes] = []
    remark = ""
    for day in range(last + 1):
        if day > ALWAYS_KEPT and len(packed) > room:
            remark = f"The replay has the first {day - 1:,} of {last:,} days, to keep it small."
            break
        reply, parts = frames(films, day, day)
        for side in reply["sides"]:
            side.pop("seasons", None)
        reply["quiet"] = all(film.is_quiet(day) for film in films)
        pack(
            json.dumps(reply).encode(), *(_shrunk(i, part, before) for i, part in enumerate(parts))
        )
        before = parts
    packed.extend(packer.flush())
    page = Template((HERE / "replay.html").read_text(encoding="utf-8")).substitute(
        styles=STYLES,
        scripts=json.dumps({"scripts": SCRIPTS, "entry": "replay.js", "remark": remark}).replace(
            "<", "\\u003c"
        ),
        data=base64.b64encode(packed).decode(),
    )
    return page, remark


def _shrunk(place: int, part: bytes, before: list[bytes]) -> bytes:
    """A picture as its changes since the day before, and the curves to seven figures."""
    if place % _PARTS == _CURVES:
        return np.frombuffer(part).astype(np.float32).tobytes()
    if place % _PARTS in _AS_CHANGES and before:
        return bytes(np.frombuffer(part, np.uint8) ^ np.frombuffer(before[place], np.uint8))
    return part
