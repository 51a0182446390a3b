"""A model's days, kept so that any of them can be drawn again."""

import zlib
from array import array
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ....engine.state.columns import EXPOSED, INFECTIOUS, SUSCEPTIBLE
from ....models import EpidemicModel
from ....networks import ContactNetwork
from .colouring import Colouring, Shades

# A person's byte, which dots.js reads: health in bits 0-2, a dose in bit 3, NPI use in bits 4-6,
# and isolation in bit 7.
DOSED, NPI_SHIFT, NPI_LEVELS, ISOLATING = 8, 4, 7, 128
FOLLOWED = 40  # cases at a time


class Event(IntEnum):
    """What can happen to someone. The detail of an event is named beside it."""

    INFECTED = 0  # by whom
    DOSE = 1
    HABIT = 2  # whether they now have it
    HEALTH = 3  # the new state


class FilmFrame(NamedTuple):
    """One day."""

    picture: bytes  # compressed
    shades: Shades | None
    followed: NDArray[np.intc]  # rows of a case, who infected them, and the day
    layers: tuple[list[int], list[float]]  # each one's graph and strength
    rewired: bytes  # rows of the day, a person, a contact's key, and whether it was made
    events_end: int


class Film:
    """Call `add` after each day of the model. `size` is about how many bytes have been kept."""

    def __init__(self, model: EpidemicModel, colouring: Colouring | None = None) -> None:
        self.model, self.colouring, self.size = model, colouring, 0
        self.frames: list[FilmFrame] = []
        self._events = array("i")  # day, person, event, detail
        self._before = [np.zeros_like(column) for column in self._watched()]
        columns = model.population.columns
        self._before[0][:] = columns.infections * (columns.infection_day < model.day)
        self._followed = np.empty((0, 3), np.intc)
        self.network = self._latest = model.population.contacts.given
        self._follow(np.flatnonzero(self._before[0] * _is_ill(columns.health)))
        self.add()

    @property
    def last_day(self) -> int:
        """The latest day on record."""
        return len(self.frames) - 1

    def _watched(self) -> list[NDArray[Any]]:
        columns = self.model.population.columns
        return [columns.infections, columns.doses, columns.protective, columns.health]

    def add(self, again: bool = False) -> None:
        """Keep the model's day, or take it `again` after something was done in its evening."""
        before = self.frames[-1] if self.frames else None
        day, model = len(self.frames) - again, self.model
        columns, layers = model.population.columns, model.population.contacts.layers
        self._follow(np.flatnonzero(columns.infections != self._before[0]))
        self._note_events(day)
        picture = zlib.compress(picture_of(model), 1)
        frame = FilmFrame(
            before.picture if before and before.picture == picture else picture,
            self.colouring.shades(model, before and before.shades) if self.colouring else None,
            self._followed,
            (layers.todays_graph.tolist(), layers.strengths.tolist()),
            (before.rewired if before and again else b"") + self._rewired(day),
            len(self._events) // 4,
        )
        self.frames[day:] = [frame]
        self.size += len(frame.rewired)
        if frame.picture is picture:
            self.size += len(picture)
        shades, shades_before = frame.shades, before.shades if before else None
        if shades and shades_before and shades.packed != shades_before.packed:
            self.size += len(shades.packed)

    def _note_events(self, day: int) -> None:
        details = [self.model.population.columns.infected_by, *self._watched()[1:]]
        for event, now, before, detail in zip(
            Event, self._watched(), self._before, details, strict=True
        ):
            if (people := np.flatnonzero(now != before)).size:
                rows = np.empty((len(people), 4), np.intc)
                rows[:, 0], rows[:, 1], rows[:, 2], rows[:, 3] = day, people, event, detail[people]
                self._events.frombytes(rows.tobytes())
                self.size += rows.nbytes
                before[:] = now

    def _follow(self, cases: NDArray[np.intp]) -> None:
        """Give new cases the free places, and then those of the earliest cases that are over."""
        if not len(cases):
            return
        columns, rows = self.model.population.columns, self._followed
        over = np.flatnonzero(~_is_ill(columns.health[rows[:, 0]]))
        places = [*range(len(rows), FOLLOWED), *over[np.argsort(rows[over, 2], kind="stable")]]
        if count := min(len(cases), len(places)):
            cases = cases[np.linspace(0, len(cases) - 1, count).astype(int)]
            self._followed = np.resize(rows, (min(FOLLOWED, len(rows) + count), 3))
            new = cases, columns.infected_by[cases], columns.infection_day[cases]
            self._followed[places[:count]] = np.column_stack(new)

    def _rewired(self, day: int) -> bytes:
        population, earlier = self.model.population, self._latest
        if not population.contacts.layers.can_change or population.network is earlier:
            return b""
        self._latest = population.network
        graphs = len(population.contacts.layers.layer_of_graph)
        changes = (_matrix(self._latest, graphs) - _matrix(earlier, graphs)).tocoo()
        days = np.full(changes.nnz, day)
        rows = np.column_stack([days, changes.row, changes.col, changes.data > 0])
        return rows.astype(np.intc).tobytes()

    def frame(self, day: int) -> FilmFrame:
        """A day, or the last one if the run ended before it."""
        return self.frames[min(day, self.last_day)]

    def picture(self, day: int) -> bytes:
        """A byte for each person on a day."""
        return zlib.decompress(self.frame(day).picture)

    def _events_of_days(self, first: int, last: int) -> NDArray[np.intc]:
        start = self.frame(first - 1).events_end if first else 0
        return np.frombuffer(self._events, np.intc).reshape(-1, 4)[
            start : self.frame(last).events_end
        ]

    def transmissions(self, day: int) -> NDArray[np.intc]:
        """Who infected whom on a day, as rows of source and case. A source of -1 is outside."""
        rows = self._events_of_days(day, day)
        return np.asarray(rows[rows[:, 2] == Event.INFECTED][:, [3, 1]])

    def events_of(self, person: int, day: int) -> list[list[int]]:
        """Up to a day, the events of someone's own and the infections that they passed on."""
        rows = self._events_of_days(0, day)
        passed_on = (rows[:, 3] == person) & (rows[:, 2] == Event.INFECTED)
        found: list[list[int]] = rows[(rows[:, 1] == person) | passed_on].tolist()
        return found

    def is_quiet(self, day: int) -> bool:
        """Whether nobody is ill on a day, and nothing happens to anyone."""
        if day > self.last_day:
            return True
        days = self.model.datacollector.model_vars
        ill = days["exposed"][day] + days["infectious"][day]
        return not ill and not len(self._events_of_days(day, day))


def _is_ill(health: NDArray[Any]) -> NDArray[np.bool_]:
    return np.asarray((health == EXPOSED) | (health == INFECTIOUS))


def links_of(network: ContactNetwork) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    """Where each person's keys start, and the keys: graph × people + the other person."""
    table = network.layers
    return (table.starts, table.keys) if table else (network.starts, network.contacts)


def _matrix(network: ContactNetwork, graphs: int) -> csr_array:
    starts, keys = links_of(network)
    shape = len(network), graphs * len(network)
    return csr_array((np.ones(len(keys), np.int8), keys, starts), shape=shape)


def picture_of(model: EpidemicModel) -> bytes:
    """Everyone's health, dose and NPI use: protection if susceptible, precautions if infectious."""
    columns = model.population.columns
    care = columns.protection * (columns.health == SUSCEPTIBLE)
    care += columns.precautions * (columns.health == INFECTIOUS)
    level = np.rint(care * NPI_LEVELS).astype(np.uint8)
    dosed = columns.has_dose * np.uint8(DOSED)
    isolating = model.population.isolating * np.uint8(ISOLATING)
    return bytes(columns.health.view(np.uint8) | dosed | level << NPI_SHIFT | isolating)
