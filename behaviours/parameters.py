"""Parameters, declared once for validation, the command's help, the app's controls and the docs."""

import inspect
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, Union

import numpy as np
from pydantic import ConfigDict, Field, TypeAdapter

from ..ownership import is_ours
from .parameter_names import unknown_name

_PLAIN = (bool, int, float, str)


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
        """A value, or text that spells one, in this parameter's type.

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

    def check_assigned(self, value: Any, owner: type) -> Any:
        """`check`, for a value that is assigned on an instance of `owner`."""
        return self.check(value)

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return _adapter_for(self.annotation, self.ge, self.gt, self.le)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_adapter"}

    def with_(self, **changes: Any) -> "Parameter":
        """A copy with some fields changed, as in `with_(default=2)`."""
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
    """One of the six parameters that came after users could have had something of that name.

    A subclass keeps whatever it has there that is no value of this parameter.
    `models/compat/later_names.py` has the rest of the rules.
    """

    @classmethod
    def declare(cls, default: Any, meaning: str, **limits: Any) -> Any:
        """As `parameter`."""
        return cls(default, "", meaning, **limits)

    def takes(self, value: Any) -> bool:
        """Whether this is a value of the parameter as it stands, with no text to be parsed."""
        try:
            return value is self.default or bool(self.check(value) == value)
        except ValueError:
            return False

    def gives_way_to(self, subclass: type) -> bool:
        """Whether a subclass has its own use for the name, and does not just change the default."""
        value = vars(subclass).get(self.name, self.default)
        return not self.takes(value.default if isinstance(value, Parameter) else value)

    def declared_again(self, new: Parameter) -> Parameter:
        """A subclass's new declaration of it, such as one that adds a symbol."""
        limited = new.with_(ge=self.ge) if new.ge is None else new
        return type(self)(**limited.__getstate__())

    def check_assigned(self, value: Any, owner: type) -> Any:
        try:
            return self.check(value)
        except ValueError:
            if is_ours(owner) or (self.kind is float and isinstance(value, int | float)):
                raise
            return value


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
    """Declare a parameter in a class body. On an instance, the attribute is the plain value.

    Args:
        default: Its value unless another is given.
        symbol: Its symbol in a paper, such as "β".
        meaning: A few words for the command's help and the app.
        ge: The least value allowed.
        gt: A number that the value must be above.
        le: The greatest value allowed.
        slider: The two ends of its slider in the app: the part of its range worth exploring.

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
    """Declare a `parameter` that runs from 0 to 1. Its slider ends at `up_to`."""
    return parameter(default, symbol, meaning, ge=0, le=1, slider=(0, up_to))


class Parameterised:
    """A class whose public attributes with plain values are checked, settable parameters.

    `share = 0.3` in the class body is enough; `parameter(...)` adds a symbol, a meaning and
    limits. A subclass changes a default by assigning it again. UPPER_CASE names, `ClassVar`s and
    names that start with an underscore are not parameters.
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
        for name, found in list(declared.items()):
            if isinstance(found, LaterParameter) and found.gives_way_to(cls):
                del declared[name]
        _add_declarations(cls, declared, inherited_from=cls.__mro__[1:])
        for name in declared.keys() & vars(cls).keys():
            setattr(cls, name, declared[name].default)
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
            setattr(self, name, self.declared[name].check(value))

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.declared:
            value = self.declared[name].check_assigned(value, type(self))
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


def _add_declarations(
    cls: type, declared: dict[str, Parameter], inherited_from: tuple[type, ...]
) -> None:
    """Bring `declared` up to date with one class body."""
    annotations = inspect.get_annotations(cls)
    for name, value in vars(cls).items():
        is_new = name not in declared and not isinstance(value, Parameter)
        if is_new and (not isinstance(value, _PLAIN) or _is_a_setting(name, inherited_from)):
            continue
        if found := _declaration(name, value, annotations.get(name), declared.get(name)):
            declared[name] = found
        else:
            declared.pop(name, None)


def _is_a_setting(name: str, bases: tuple[type, ...]) -> bool:
    """Whether a base has the name for a value that is no parameter, as with `has_seasons`.

    The name of a method is free, so that a new method never takes away a user's parameter.
    """
    if any(isinstance(vars(base).get("declared", {}).get(name), LaterParameter) for base in bases):
        return False
    members = [vars(base)[name] for base in bases if name in vars(base)]
    if not members:
        return False
    return not hasattr(members[0], "__get__") or inspect.isdatadescriptor(members[0])


def _declaration(
    name: str, value: Any, annotation: Any, inherited: Parameter | None
) -> Parameter | None:
    """The parameter that one line of a class body declares, if it declares one."""
    if not isinstance(value, Parameter):
        if inherited and not hasattr(value, "__get__"):
            return inherited.with_(default=inherited.check(value))
        is_constant = name.startswith("_") or name.isupper() or "ClassVar" in str(annotation)
        if is_constant or not isinstance(value, _PLAIN):
            return None
        value = Parameter(value)
    elif isinstance(inherited, LaterParameter):
        value = inherited.declared_again(value)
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


def declared_by(cls: type) -> dict[str, Parameter]:
    """The parameters of a class of models or of people, which is Mesa's and not `Parameterised`."""
    base = [each for each in cls.__mro__ if is_ours(each)][-1]
    declared = dict(_declared_in_base(base))
    for owner in reversed(cls.__mro__):
        if owner not in base.__mro__:
            _add_declarations(owner, declared, inherited_from=base.__mro__)
    return declared


@lru_cache
def _declared_in_base(base: type) -> dict[str, Parameter]:
    declared: dict[str, Parameter] = {}
    _add_declarations(base, declared, inherited_from=base.__mro__)
    return declared
