"""The kinds of attribute that `Person` and the model are made of."""

from collections.abc import Callable
from types import MethodType
from typing import Any, NoReturn


class Cell(property):
    """A read-only attribute that is the person's entry in a column."""

    column: str


def cell(column: str, meaning: str, instead: str = "The model keeps it up to date.") -> Any:
    """A `Cell`. `instead` tells someone who assigns to it what to do."""

    def refuse(person: Any, value: Any) -> NoReturn:
        raise AttributeError(f"person.{_name_of(found, person)} cannot be set. {instead}")

    found = Cell(_reader_of(column), refuse)
    found.column, found.__doc__ = column, meaning
    return found


def _reader_of(column: str) -> Callable[[Any], Any]:
    return lambda person: getattr(person.population.cells, column)[person.index]


def _name_of(member: Any, person: Any) -> str:
    classes = type(person).__mro__
    return next(name for cls in classes for name, found in vars(cls).items() if found is member)


class Misnomer:
    """A name that people try, whose error says the right one. A subclass may still use it."""

    def __init__(self, advice: str) -> None:
        self.advice = advice

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, person: Any, owner: type) -> NoReturn:
        advice = self.advice
        if person is not None and self.name in person.attributes:
            advice = f"Their node has one: write person.attributes[{self.name!r}]."
        raise AttributeError(f"A person has no attribute {self.name!r}. {advice}")


class Computed:
    """A read-only attribute that a user's own attribute of the same name hides.

    A `property` would refuse the user's assignment, so a new member of `Person` is one of these.
    """

    def __init__(self, fget: Callable[[Any], Any], column: str = "") -> None:
        self.fget, self.column, self.__doc__ = fget, column, fget.__doc__

    @classmethod
    def from_column(cls, column: str, meaning: str) -> Any:
        """The attribute that is a person's entry in a column."""
        read = _reader_of(column)
        read.__doc__ = meaning
        return cls(read, column)

    def __get__(self, instance: Any, owner: type) -> Any:
        return self if instance is None else self.fget(instance)


class Replaceable:
    """A method that tells the population when it is replaced on one person."""

    def __init__(self, method: Callable[..., Any], name: str = "") -> None:
        self.__wrapped__, self.__doc__, self.name = method, method.__doc__, name or method.__name__
        self.own_name = f"_own_{self.name}"

    def __get__(self, person: Any, owner: type) -> Any:
        if person is None:
            return self.__wrapped__
        is_replaced = person.population.overridden and hasattr(person, self.own_name)
        if is_replaced and getattr(type(person), self.name) is self.__wrapped__:  # not by super()
            return getattr(person, self.own_name)
        return MethodType(self.__wrapped__, person)

    def __set__(self, person: Any, replacement: Callable[..., Any]) -> None:
        if not callable(replacement):
            raise TypeError(
                f"Person.{self.name} is a method. Replace it with a function, not {replacement!r}."
            )
        setattr(person, self.own_name, replacement)
        person.population.overridden.add(self.name)
        person.population.revision += 1

    def __delete__(self, person: Any) -> None:
        delattr(person, self.own_name)


class Stack(list[Any]):
    """A person's behaviours, as a list whose edits reach the person."""

    __slots__ = ("person",)
    person: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def _write_through(name: str) -> Callable[..., Any]:
    def edit(stack: Stack, *arguments: Any, **options: Any) -> Any:
        result = getattr(list, name)(stack, *arguments, **options)
        stack.person.behaviours = stack
        return result

    return edit


for _name in (
    *("append", "clear", "extend", "insert", "pop", "remove", "reverse", "sort"),
    *("__delitem__", "__iadd__", "__setitem__"),
):
    setattr(Stack, _name, _write_through(_name))
