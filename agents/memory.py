"""Private state: one value for each person, which the model keeps for a behaviour."""

import copy
import inspect
import warnings
from enum import Enum
from numbers import Real
from typing import Any, Literal, NoReturn

import numpy as np
from numpy.typing import NDArray

from ..engine.state.columns import NOBODY
from ..engine.state.object_store import ObjectStore
from ..engine.state.snapshots import by_class
from ..engine.state.stores import Store
from .people import People
from .person import Person
from .population import Population


class Memory:
    """Declare `tired = Memory(0.0)` in a behaviour, then read and write `self.tired[person]`.

    The values belong to the model, so a behaviour can be used in many runs. While people decide
    together, each sees their own writes at once and everyone else's only afterwards.

    Args:
        initial: Everyone's first value: a number, True or False, or any object.
        combine: How writes by several people to one entry are joined when they act together.
            "max" keeps the largest, "min" the smallest, and "sum" adds up their changes. Without
            it, the last in the day's random order wins, and a warning says so.

    Example:
        >>> from epichoice.behaviours import Behaviour
        >>> from epichoice.models import OutbreakModel
        >>> class CountsDays(Behaviour):
        ...     days = Memory(0)
        ...
        ...     def end_of_day(self, person):
        ...         self.days[person] += 1
        >>> model = OutbreakModel(behaviours=[CountsDays()], people=200)
        >>> daily = model.run(days=3)
        >>> CountsDays.days[model.person(0)]
        3.0
    """

    combine: str | None = None
    name = "tired"  # until a class body gives it one

    def __init__(
        self, initial: Any = 0.0, combine: Literal["max", "min", "sum"] | None = None
    ) -> None:
        if combine not in (None, "max", "min", "sum"):
            raise ValueError(f'combine must be "max", "min" or "sum", not {combine!r}.')
        if combine == "sum" and isinstance(initial, bool | np.bool_):
            raise ValueError('True and False cannot be added up. Write Memory(0, combine="sum").')
        self.initial = initial
        if combine:
            self.combine = combine

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        self.key = f"{owner.__module__}.{owner.__qualname__}.{name}"

    def __set__(self, owner: object, value: Any) -> NoReturn:
        raise AttributeError(
            f"{self.name} is a Memory, with a value for each person. "
            f"Write self.{self.name}[person] = ..."
        )

    def __bool__(self, *other: object) -> NoReturn:
        raise TypeError(
            f"A Memory has a value for each person. Look it up, as in self.{self.name}[person]."
        )

    __add__ = __sub__ = __mul__ = __truediv__ = __floordiv__ = __mod__ = __pow__ = __bool__
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __rfloordiv__ = __rmod__ = __rpow__ = __bool__
    __lt__ = __le__ = __gt__ = __ge__ = __neg__ = __abs__ = __float__ = __round__ = __bool__

    def store(self, population: Population) -> Store | ObjectStore:
        """Where a population keeps the values. To read them, use `column`."""
        if not hasattr(self, "key"):
            raise TypeError("A Memory must be declared in the class body: `tired = Memory(0.0)`.")
        if self.key not in population.memories:
            initial, size = self.initial, population.size
            if isinstance(initial, Real | np.bool_) and not isinstance(initial, Enum):
                kind = bool if isinstance(initial, bool | np.bool_) else float
                store: Store | ObjectStore = Store.of(np.full(size, initial, dtype=kind))
            else:
                copies = (copy.deepcopy(initial) for _ in range(size))
                store = ObjectStore(np.fromiter(copies, dtype=object))
            population.memories[self.key] = store
            population.declared_memories[self.key] = self
        return population.memories[self.key]

    def column(self, population: Population) -> NDArray[Any]:
        """Everyone's values, for a reporter or a plot: the array itself, and not a copy."""
        return self.store(population).values

    def __getitem__(self, who: Person | People) -> Any:
        if not isinstance(who, Person):
            return self.store(_population_of(who)).own_view()
        population = who.population
        if population.acting == NOBODY:
            return self.store(population).values.item(who.index)
        return self.store(population).read(population.acting, who.index)

    def __setitem__(self, who: Person | People, value: Any) -> None:
        population = who.population if isinstance(who, Person) else _population_of(who)
        store = self.store(population)
        if isinstance(store, Store) and type(value) is not (bool if len(store.flags) else float):
            value = self._checked(value, store, who)
        if not isinstance(who, Person):
            store.draft_own(who.asked, value)
        elif population.waiting is None:
            store.values[who.index] = value
        else:
            store.draft(
                who.index if population.acting == NOBODY else population.acting, who.index, value
            )

    def _checked(self, value: Any, store: Store, who: Person | People) -> Any:
        """`value` as the store holds it. Nothing may be lost on the way."""
        is_number = isinstance(value, Real | np.bool_)
        if not is_number and np.asarray(value).dtype.kind not in "biuf":
            raise TypeError(
                f"{self.name} starts as {self.initial!r}, so it cannot hold {value!r}. "
                "Declare it as Memory(None) to keep any object."
            )
        if not len(store.flags):
            return value
        kept = np.asarray(value, dtype=float)
        if isinstance(who, People):
            kept = np.where(who.asked, kept, 0)
        if ((kept != 0) & (kept != 1)).any():
            message = (
                f"{self.name} holds only True or False. Declare it as Memory(0.0) for numbers."
            )
            if (kept != np.floor(kept)).any():
                raise TypeError(message)
            warnings.warn(f"A count was stored as True, since {message}", stacklevel=3)
        return kept != 0


@by_class
def memories_of(cls: type) -> list[Memory]:
    """The memories that a class declares or inherits."""
    members = inspect.getmembers_static(cls, lambda member: isinstance(member, Memory))
    return list(dict.fromkeys(member for _, member in members))


def _population_of(who: People) -> Population:
    if isinstance(who, People):
        return who._population
    raise TypeError(f"A Memory is looked up by person, as in self.tired[person], not by {who!r}.")
