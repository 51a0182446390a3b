"""Colouring people by a memory, a trait or an attribute, with the curves that go with it."""

import math
import zlib
from collections.abc import Callable, Iterable, Sequence, Sized
from enum import Enum
from functools import partial
from itertools import pairwise
from numbers import Real
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....agents import Memory, Person
from ....agents.memory import memories_of
from ....behaviours.behaviour import Behaviour, distinct
from ....models import EpidemicModel
from ....models.checks.code import texts_given_to
from ....models.parameters import Parts
from ...palette import GROUPS, SCALE
from .messages import figure, in_words

MISSING, TOP = 255, 63  # a person's byte: the number of their group, or their place on the scale
_NO_YES, _OTHERS = ("no", "yes"), "others"
_OF_EVERY_PERSON = {"population", "index", "pos", "model", "unique_id"}


class Quality(NamedTuple):
    """Something of which each person has a value. `owner` says where it comes from."""

    title: str
    owner: str
    read: Callable[[EpidemicModel], Any]
    is_fixed: bool = False


class Shades(NamedTuple):
    """One day: everyone's byte, the values at the ends of its scale, and its curves' points."""

    packed: bytes
    span: tuple[float, float]
    points: dict[str, float]


def qualities_of(models: Sequence[EpidemicModel], parts: Iterable[Any] = ()) -> dict[str, Quality]:
    """What the people of these models can be coloured by. `parts` may join them later."""
    own = [part for model in models for part in Parts.of(model).objects]
    classes = list(dict.fromkeys([*map(type, [*own, *parts]), models[0].person_class]))
    found = {
        f"{cls.__name__}.{memory.name}": Quality(
            in_words(memory.name), cls.__name__, partial(_remembered, cls, memory)
        )
        for cls in classes
        for memory in memories_of(cls)
        if not memory.name.startswith("_")
    }
    first = models[0].population.people[0]
    shared = {*_OF_EVERY_PERSON, *models[0].population.person_parameters}
    for name in sorted(vars(first).keys() - shared):
        if not name.startswith("_"):
            owner = type(first).__name__
            found[f"{owner}.{name}"] = Quality(in_words(name), owner, partial(_held, name))
    for name in texts_given_to("trait", classes):
        found[f"trait:{name}"] = Quality(in_words(name), "trait", partial(_drawn, name), True)
    attributes = models[0].population.contacts.given.attributes.values()
    for name in dict.fromkeys(name for each in attributes for name in each):
        found[f"node:{name}"] = Quality(
            in_words(str(name)), "attribute", partial(_given, name), True
        )
    return found | {
        "protection": Quality("Protection", "by NPIs", attrgetter("population.columns.protection")),
        "degree": Quality("Contacts", "their number", attrgetter("population.columns.degree")),
    }


def listed(qualities: dict[str, Quality]) -> list[list[str]]:
    """The key and the label of each, for the browser's list."""
    return [[key, f"{each.title} ({each.owner})"] for key, each in qualities.items()]


def _remembered(owner: type, memory: Memory, model: EpidemicModel) -> Any:
    """Someone who lacks the behaviour has no value, unless others have written one."""
    column, stacks = memory.column(model.population), model.population.stacks
    lacking = {key for key, stack in distinct(stacks).items() if owner not in map(type, stack)}
    if not lacking or not issubclass(owner, Behaviour):
        return column
    return [
        None if id(stack) in lacking and np.array_equal(value, memory.initial) else value
        for stack, value in zip(stacks, column.tolist(), strict=True)
    ]


def _held(name: str, model: EpidemicModel) -> list[Any]:
    return [getattr(person, name, None) for person in model.population.people]


def _drawn(name: str, model: EpidemicModel) -> NDArray[Any]:
    return model.population.draws(name, 0)


def _given(name: str, model: EpidemicModel) -> list[Any]:
    attributes = model.population.contacts.given.attributes
    return [attributes.get(i, {}).get(name) for i in range(model.people)]


class Colouring:
    """A quality as groups or as a scale. Compared runs share one, so their colours agree.

    Values that change have their own curve. For those that do not, it is the cases in each
    group, or in each third of the scale.
    """

    def __init__(self, quality: Quality) -> None:
        self.quality = quality
        self.groups: dict[str, int] | None = None
        self.low, self.high = math.inf, -math.inf
        self.has_changed = False
        self._thirds: list[float] = []

    def shades(self, model: EpidemicModel, before: Shades | None) -> Shades:
        """Today's shades. `before` are the same run's latest."""
        if before and self.quality.is_fixed:
            codes, span = np.frombuffer(zlib.decompress(before.packed), np.uint8), before.span
            packed, mean = before.packed, math.nan
        else:
            codes, span, mean = self._coded(self.quality.read(model))
            packed = zlib.compress(codes.tobytes(), 1)
        if before and (packed, span) == before[:2]:
            packed = before.packed  # so that it is kept once
        elif before:
            self.has_changed = True
        if self.groups is None:
            values = span[0] + codes * ((span[1] - span[0]) / TOP)
            codes = np.where(codes == MISSING, MISSING, np.searchsorted(self._thirds, values))
        size = np.bincount(codes, minlength=MISSING + 1)
        cases = np.bincount(codes, model.population.columns.ever_infected, MISSING + 1)
        points = {"colour:mean": mean}
        for group in np.flatnonzero(size[:MISSING]):
            points[f"colour:share {group}"] = size[group] / len(codes)
            points[f"colour:cases {group}"] = cases[group] / size[group]
        return Shades(packed, span, points)

    def _coded(self, values: Any) -> tuple[NDArray[np.uint8], tuple[float, float], float]:
        """Everyone's byte, the lowest and the highest value, and the mean."""
        kind = getattr(values, "dtype", object)
        if kind == np.bool_:
            self.groups = {name: place for place, name in enumerate(_NO_YES)}
            return values.astype(np.uint8), (0, 0), math.nan
        if kind is object or kind == np.object_:
            values = list(map(_plain, values))
            if self.groups is not None or (not self._thirds and self._are_groups(values)):
                return self._grouped(values), (0, 0), math.nan
            values = [x if isinstance(x, Real) else math.nan for x in values]
        values = np.asarray(values, float)
        codes, known = np.full(len(values), MISSING, np.uint8), np.isfinite(values)
        if not len(values := values[known]):
            return codes, (0, 0), math.nan
        low, high = float(values.min()), float(values.max())
        codes[known] = np.rint((values - low) * (TOP / (high - low or 1)))
        self.low, self.high = min(self.low, low), max(self.high, high)
        if not self._thirds:  # each cut lies between two bytes, so that a byte tells the third
            cuts = np.unique(np.quantile(codes[known], [1 / 3, 2 / 3], method="lower")) + 0.5
            self._thirds = (low + cuts * (high - low) / TOP).tolist()
        return codes, (low, high), float(values.mean())

    def _are_groups(self, values: list[Any]) -> bool:
        found = set(values) - {None}
        if any(isinstance(value, str) for value in found):
            return True
        are_codes = self.quality.is_fixed and 0 < len(found) <= len(GROUPS)
        return are_codes and all(value % 1 == 0 for value in found)

    def _grouped(self, values: list[Any]) -> NDArray[np.uint8]:
        groups = self.groups = self.groups or {}
        found = sorted(set(values) - {None}, key=lambda value: (isinstance(value, str), value))
        if not groups and set(found) <= set(_NO_YES):
            found = list(_NO_YES)
        codes = {None: MISSING}
        for value in found:
            name = figure(value)
            is_known = name in groups or len(groups) < len(GROUPS) - 1
            codes[value] = groups.setdefault(name if is_known else _OTHERS, len(groups))
        return np.array([codes[value] for value in values], np.uint8)

    def legend(self) -> dict[str, Any]:
        """The title, and the groups' names with their colours, or else the colours of the scale."""
        if self.groups is None:
            return {"title": self.quality.title, "groups": None, "colours": SCALE}
        colours = (GROUPS[-1], GROUPS[0]) if tuple(self.groups) == _NO_YES else GROUPS
        return {"title": self.quality.title, "groups": list(self.groups), "colours": colours}

    def chart(self) -> tuple[str, str, list[tuple[str, str, str]]]:
        """The chart's title, its scale, and the column, label and colour of each line."""
        title, legend = self.quality.title, self.legend()
        if self.has_changed and self.groups is None:
            return title, "number", [("colour:mean", "Mean", SCALE[len(SCALE) // 2])]
        names, colours = legend["groups"], legend["colours"]
        if names is None:
            ends = [self.low, *(cut for cut in self._thirds if cut < self.high), self.high]
            names = [f"{figure(a)} to {figure(b)}" for a, b in pairwise(ends)]
            names = names if self._thirds else []
            colours = SCALE[1], SCALE[len(SCALE) // 2], SCALE[-3]
        column = "colour:share" if self.has_changed else "colour:cases"
        lines = [(f"{column} {i}", name, colours[i]) for i, name in enumerate(names)]
        if self.has_changed:
            return title, "share", lines[1:] if tuple(names) == _NO_YES else lines
        return f"Cases so far, by {title.lower()}", "share", lines


def _plain(value: Any) -> Any:
    """A value as a number, a text or None. A collection counts as its size."""
    if isinstance(value, bool | np.bool_):
        return _NO_YES[int(value)]
    if isinstance(value, Enum):
        return value.name.lower()
    if isinstance(value, Real):
        return value if math.isfinite(value) else None
    if isinstance(value, str | None):
        return value
    if isinstance(value, Person):
        return "someone"
    return len(value) if isinstance(value, Sized) else str(value)
