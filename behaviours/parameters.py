"""Parameters, declared once for validation, the command's help, the app's controls and the docs."""

import difflib
import dis
import inspect
import re
import typing
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, Union

import numpy as np
from pydantic import ConfigDict, Field, TypeAdapter

from ..engine.hooks import NEW_HOOKS

# Members that our classes gained after a user's subclass could have had a parameter of that name.
_NEW_NAMES = {
    *("trait", "decisions", "neighbours_in", "add_contact", "drop_contact", "random_person"),
    *("layers", "policies", *NEW_HOOKS),
}


@dataclass(frozen=True)
class Parameter:
    """One named setting of a behaviour, a disease or a model. Declare one with `parameter`.

    Attributes:
        default: Its value unless another is given.
        symbol: Its symbol in a paper.
        meaning: A few words for the command's help and the app.
        ge: The least value allowed.
        gt: A number that the value must be above.
        le: The greatest value allowed.
        slider: The two ends of its slider in the app.
        name: Its name in the class.
        annotation: Its type.
    """

    default: Any
    symbol: str = ""
    meaning: str = ""
    ge: float | None = None
    gt: float | None = None
    le: float | None = None
    slider: tuple[float, float] | None = None
    name: str = ""
    annotation: Any = float

    @property
    def optional(self) -> bool:
        """Whether None is allowed."""
        return NoneType in typing.get_args(self.annotation)

    @property
    def kind(self) -> Any:
        """The type of a value that is not None: `float`, `int`, `bool`, `str` or a `Literal`."""
        if typing.get_origin(self.annotation) in (Union, UnionType):
            return typing.get_args(self.annotation)[0]
        return self.annotation

    @property
    def choices(self) -> tuple[Any, ...]:
        """The allowed values, where they are listed."""
        return typing.get_args(self.kind) if typing.get_origin(self.kind) is Literal else ()

    @property
    def allowed(self) -> str:
        """The allowed values in words, such as 'a number from 0 to 1'."""
        if self.choices:
            return " or ".join(map(repr, self.choices))
        nouns = {float: "a number", int: "a whole number", bool: "true or false", str: "text"}
        kind = float if self.annotation == int | float else self.kind
        noun = nouns.get(kind, str(kind))
        if self.ge is not None and self.le is not None:
            return f"{noun} from {self.ge:g} to {self.le:g}"
        limits = (("at least", self.ge), ("above", self.gt), ("at most", self.le))
        return ", ".join([noun, *(f"{word} {x:g}" for word, x in limits if x is not None)])

    def check(self, value: Any) -> Any:
        """Check a value for this parameter.

        Args:
            value: The value, or text that spells it.

        Returns:
            The value in this parameter's type.

        Raises:
            ValueError: The value is of the wrong kind, or out of range.
        """
        value = value.item() if isinstance(value, np.generic) else value
        if self.optional and (value is None or str(value).lower() == "none"):
            return None
        try:
            if isinstance(value, bool) and self.kind in (int, float):
                raise TypeError
            if self.kind is int and isinstance(value, str) and "e" in value.lower():
                return self._adapter.validate_python(float(value))  # such as "1e4"
            return self._adapter.validate_python(value)
        except (ValueError, TypeError):
            raise ValueError(f"{self.name} must be {self.allowed}, not {value!r}.") from None

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return _adapter_for(self.annotation, self.ge, self.gt, self.le)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_adapter"}

    def with_(self, **changes: Any) -> "Parameter":
        """A copy with some fields changed.

        Args:
            **changes: New values by the field's name, such as `default=2`.

        Returns:
            The copy.
        """
        return type(self)(**self.__getstate__() | changes)


@lru_cache(maxsize=1024)
def _adapter_for(
    kind: Any, ge: float | None, gt: float | None, le: float | None
) -> TypeAdapter[Any]:
    checked: Any = Annotated[kind, Field(ge=ge, gt=gt, le=le)]
    return TypeAdapter(
        checked, config=ConfigDict(allow_inf_nan=False, arbitrary_types_allowed=True)
    )


class LaterParameter(Parameter):
    """A parameter that was added after a user's class could have had something of its name.

    Theirs stays theirs, in a subclass or in another part of the same model.
    """

    NAMES = (
        *("vaccine_valence", "illness_includes_infection_day", "immunity_days"),
        *("vaccine_immunity_days", "leaky_vaccine", "symptom_delay_days"),
    )

    @classmethod
    def declare(cls, default: Any, meaning: str, **limits: Any) -> Any:
        """As `parameter`. The name must be among `NAMES`."""
        return cls(default, "", meaning, **limits)

    def gives_way_to(self, subclass: type) -> bool:
        """Whether a subclass has its own use for the name, and does not just change the default."""
        members = vars(subclass)
        value = members.get(self.name, self.default)
        kinds = (int, float) if self.kind is float else (type(self.default),)
        is_a_value = type(value) in (*kinds, type(self.default))
        if not is_a_value or value not in (self.choices or [value]):
            return True
        functions = (getattr(member, "fget", member) for member in members.values())
        uses = {
            step.opname
            for function in filter(inspect.isfunction, functions)
            for step in dis.get_instructions(function)
            if step.argval == self.name
        }
        return "LOAD_ATTR" in uses and (self.name in members or "STORE_ATTR" in uses)


def parameter(
    default: Any,
    symbol: str = "",
    meaning: str = "",
    *,
    ge: float | None = None,
    gt: float | None = None,
    le: float | None = None,
    slider: tuple[float, float] | None = None,
) -> Any:
    """Declare a parameter in a class body, with a meaning and limits.

    Args:
        default: Its value unless another is given.
        symbol: Its symbol in a paper, such as "β".
        meaning: A few words for the command's help and the app.
        ge: The least value allowed.
        gt: A number that the value must be above.
        le: The greatest value allowed.
        slider: The two ends of its slider in the app: the part of its range worth exploring.

    Returns:
        The declaration. On an instance, the attribute is the plain value.

    Example:
        >>> from epichoice.behaviours import Behaviour
        >>> class Tiring(Behaviour):
        ...     patience: int = parameter(10, "p", "Days of care before tiring", ge=1)
        >>> Tiring().patience
        10
        >>> Tiring(patience=0)
        Traceback (most recent call last):
        ValueError: patience must be a whole number, at least 1, not 0.
    """
    return Parameter(default, symbol, meaning, ge, gt, le, slider)


def probability(
    default: float | None, symbol: str = "", meaning: str = "", *, up_to: float = 1
) -> Any:
    """Declare a parameter that runs from 0 to 1.

    Args:
        default: Its value unless another is given.
        symbol: Its symbol in a paper, such as "β".
        meaning: A few words for the command's help and the app.
        up_to: Where its slider ends.

    Returns:
        The declaration, as from `parameter`.
    """
    return parameter(default, symbol, meaning, ge=0, le=1, slider=(0, up_to))


def meant_by(name: str, known: Iterable[str], closeness: float = 0.6) -> list[str]:
    """The known names that `name` may stand for: by a symbol such as beta, or by its spelling."""
    declared = known if isinstance(known, Mapping) else {}
    by_symbol = [each for each, found in declared.items() if name.lower() in _spellings(found)]
    return by_symbol or difflib.get_close_matches(name, sorted(known), 1, closeness)


def _spellings(found: Parameter | None) -> set[str]:
    """What people type for a symbol: β₀ gives beta, beta0 and beta_0."""
    symbol = unicodedata.normalize("NFKC", getattr(found, "symbol", ""))
    letter = re.fullmatch(r"GREEK SMALL LETTER (\w+)", unicodedata.name(symbol[:1] or " "))
    if not letter:
        return {symbol.lower()} if len(symbol) > 1 or symbol == "N" else set()
    word, rest = letter[1].lower().replace("lamda", "lambda"), symbol[1:].lower().lstrip("_")
    return {symbol.lower(), word + rest, f"{word}_{rest}", *[word] * (rest == "0")}


def unknown_name(name: str, known: Iterable[str], owner: str) -> str:
    """The message for a parameter that `owner` does not have, with the nearest that it has."""
    names = sorted(known)
    if meant := meant_by(name, known if isinstance(known, Mapping) else names):
        return f"{owner} has no parameter {name!r}. Did you mean {' or '.join(map(repr, meant))}?"
    return f"{owner} has no parameter {name!r}. It has: {', '.join(names) or 'none'}."


class Parameterised:
    """A class whose public attributes with plain values are checked, settable parameters.

    `share = 0.3` in the class body is enough; `parameter(...)` adds a symbol, a meaning and
    limits. A subclass changes a default by assigning it again. UPPER_CASE names, `ClassVar`s and
    names that start with an underscore are not parameters.

    Args:
        *positional: None is allowed, since parameters are given by name.
        **values: Values for any of its parameters, in place of their defaults.
    """

    declared: ClassVar[Mapping[str, Parameter]] = {}
    # How often an attribute of any instance has been set. Assigning to a class would be slow.
    _parameter_edits: ClassVar[list[int]] = [0]
    _names_set: ClassVar[dict[int, set[str]]] = {}  # on each instance that a model has, by its id

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        declared: dict[str, Parameter] = {}
        for base in reversed(cls.__bases__):
            declared |= getattr(base, "declared", {})
        for name in LaterParameter.NAMES:
            if isinstance(later := declared.get(name), LaterParameter) and later.gives_way_to(cls):
                del declared[name]
        annotations = inspect.get_annotations(cls)
        for name, value in list(vars(cls).items()):
            is_old = name not in LaterParameter.NAMES and name not in _NEW_NAMES
            inherited = is_old and any(hasattr(base, name) for base in cls.__bases__)
            if inherited and name not in declared and not isinstance(value, Parameter):
                continue  # what is no parameter in a base does not become one by being set
            if found := _declaration(name, value, annotations.get(name), declared.get(name)):
                declared[name] = found
                setattr(cls, name, found.default)
            else:
                declared.pop(name, None)
        cls.declared = declared

    def __init__(self, *positional: Any, **values: Any) -> None:
        if positional:
            raise TypeError(
                f"{type(self).__name__} takes its parameters by name. "
                f"It has: {', '.join(self.declared) or 'none'}."
            )
        for name, value in values.items():
            if name not in self.declared:
                raise ValueError(unknown_name(name, self.declared, type(self).__name__))
            setattr(self, name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.declared:
            value = self.declared[name].check(value)
        super().__setattr__(name, value)
        self._parameter_edits[0] += 1
        if id(self) in self._names_set:
            self._names_set[id(self)].add(name)

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of each parameter."""
        return {name: getattr(self, name) for name in self.declared}

    def __repr__(self) -> str:
        changed = [
            f"{name}={value!r}"
            for name, value in self.parameters.items()
            if value != self.declared[name].default
        ]
        return f"{type(self).__name__}({', '.join(changed)})"


def _declaration(
    name: str, value: Any, annotation: Any, inherited: Parameter | None
) -> Parameter | None:
    """The parameter that one line of a class body declares, if it declares one."""
    if not isinstance(value, Parameter):
        if inherited and not hasattr(value, "__get__"):
            return inherited.with_(default=inherited.check(value))
        plain = isinstance(value, bool | int | float | str)
        if not plain or name.startswith("_") or name.isupper() or "ClassVar" in str(annotation):
            return None
        value = Parameter(value)
    if isinstance(annotation, str):
        annotation = _resolve(annotation)
    if annotation is None:
        annotation = type(value.default) if value.default is not None else float | None
        if annotation is int:  # `days = 10` may as well be 2.5, and stays whole if it is
            annotation = int | float
    found: Parameter = value.with_(name=name, annotation=annotation)
    if found.kind is float and type(found.default) is int:
        return found.with_(default=float(found.default))
    return found


@lru_cache
def _resolve(annotation: str) -> Any:
    """A postponed annotation's type, or None if it needs names that only its module has."""
    holder = type("Holder", (), {"__annotations__": {"value": annotation}})
    try:
        return typing.get_type_hints(holder, {"Literal": Literal})["value"]
    except NameError:
        return None


def declared_by(cls: type, base: type) -> dict[str, Parameter]:
    """The parameters in the class bodies from `base` down to `cls`, for Mesa's own classes."""
    declared: dict[str, Parameter] = {}
    for owner in reversed(cls.__mro__):
        annotations = inspect.get_annotations(owner)
        for name, value in vars(owner).items():
            is_own = owner not in base.__mro__ and (name in _NEW_NAMES or not hasattr(base, name))
            if isinstance(value, Parameter) or name in declared or is_own:
                if found := _declaration(name, value, annotations.get(name), declared.get(name)):
                    declared[name] = found
                else:
                    declared.pop(name, None)
    return declared
