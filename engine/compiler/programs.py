"""A hook of some people in one model: translating it, and compiling it when that pays."""

import hashlib
import threading
from collections.abc import Hashable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numba
from filelock import FileLock

from .. import cache
from ..answers import Hook
from ..compiled import kernel
from ..kernels.turns import Frame, Turns
from ..state.columns import Columns
from .frames import Binding
from .translator import runtime
from .translator.outside import Scope
from .translator.translation import Translation, describe, place_of, translate
from .translator.values import Unsupported

_ARGUMENTS = (
    Columns._numba_type_,
    Turns._numba_type_,
    Frame._numba_type_,
    numba.int64,
    numba.uint32,
)

# Compiling takes about this long, in seconds: once, and for each line of the translation.
_TO_START, _FOR_A_LINE = 0.5, 0.004
_FOR_REWIRING = 3  # more, for a hook that changes contacts
_DAYS_AHEAD = 40  # for which a model is expected to go on
_LINE_IN_PYTHON = 0.05e-6  # seconds at the least, until an answer has been timed


@dataclass
class _Code:
    """The machine code for one text, which all models in a process share."""

    text: str
    name: str
    is_stored: bool
    # For one answer in Python, in the last two passes. A single slow pass may be chance.
    seconds_each: tuple[float, float]
    address: int = 0
    failure: str = ""
    seconds_in_python: float = 0
    compiled: Any = None

    def compile(self) -> None:
        if self.address:  # another thread was first
            return
        names = dict(runtime.NAMES)
        exec(self.text.replace("def hook(", f"def {self.name}(", 1), names)
        self.compiled = kernel(names[self.name], for_python=False)
        with ExitStack() as held:
            with suppress(OSError):  # workers wait for the one that compiles, and load its result
                cache.folder().mkdir(mode=0o700, parents=True, exist_ok=True)
                held.enter_context(FileLock(cache.folder() / "compiling.lock", timeout=30))
            self.compiled.compile(numba.float64(*_ARGUMENTS))
        (found,) = self.compiled.overloads.values()
        self.address = found.library.get_pointer_to_function(found.fndesc.llvm_func_name)


@lru_cache(maxsize=1024)
def _code_for(text: str) -> _Code:
    name = f"hook_{hashlib.sha256(text.encode()).hexdigest()[:32]}"
    is_stored = cache.path_of(f"{runtime.__name__}.{name}", _ARGUMENTS).exists()
    guess = _LINE_IN_PYTHON * text.count("\n")
    return _Code(text, name, is_stored, (guess, guess))


@lru_cache(maxsize=256)
def _translations(key: Hashable) -> list[Translation]:
    """The latest translations for these classes, which another model may be able to use."""
    return []


_ONE_AT_A_TIME = threading.Lock()


class Program:
    """One hook, for people whose behaviours are of the same classes.

    Attributes:
        why_not: What keeps it in Python for good, if anything does.
    """

    def __init__(self, scope: Scope, hook: Hook, behaviours: Sequence[str], personal: bool) -> None:
        self.scope, self.hook, self.behaviours, self.personal = scope, hook, behaviours, personal
        self.why_not = ""
        self.binding: Binding | None = None
        self._code: _Code | None = None

    def bind(self) -> Binding | None:
        """The translation with its values as they are now, or None if there can be none."""
        if not self.why_not and not (self.binding and self.binding.refresh()):
            try:
                self.binding = self._find_or_translate()
                self._code = _code_for(self.binding.translation.text)
            except Unsupported as error:
                self.binding, self.why_not = None, str(error)
            except Warning:  # the user has asked for these to be errors
                raise
            except Exception as error:  # Python will show whether the fault is the hook's
                self._give_up(f"could not be translated ({error!r})")
        return self.binding

    def _find_or_translate(self) -> Binding:
        scope = self.scope
        classes = [
            (name, name in scope.names, type(self._sample(name))) for name in self.behaviours
        ]
        known = _translations((self.hook, self.personal, type(self._sample("person")), *classes))
        for translation in list(known):
            if (binding := Binding(translation, scope)).refresh():
                return binding
        translation = translate(scope, self.hook, self.behaviours, self.personal)
        if not (binding := Binding(translation, scope)).refresh():
            raise RuntimeError("what it reads changes whenever it is read")
        known[:] = [translation, *known[:7]]
        return binding

    def _sample(self, name: str) -> Any:
        return self.scope.names[name] if name in self.scope.names else self.scope.rows[name][0]

    def _give_up(self, why: str) -> None:
        owner = self._sample("person" if self.personal else self.behaviours[0])
        self.binding, self.why_not = None, describe(place_of(getattr(owner, self.hook.name)), why)

    def address(self, asked: int, always: bool) -> int:
        """Where the machine code is, after `bind`. It is 0 while Python is the quicker way."""
        code = self._code
        if not (self.binding and code):
            return 0
        if not code.address and not code.failure and (always or self._pays(code, asked)):
            with _ONE_AT_A_TIME:
                try:
                    code.compile()
                except numba.NumbaError as error:
                    code.failure = f"could not be compiled ({str(error).splitlines()[1:2]})"
        if code.failure:
            self._give_up(code.failure)
        return code.address

    def _pays(self, code: _Code, asked: int) -> bool:
        """Whether the time spent in Python, and likely still to be, is more than a compile."""
        ahead = asked * min(code.seconds_each) * (1 if self.hook.is_rare else _DAYS_AHEAD)
        cost = _TO_START + _FOR_A_LINE * code.text.count("\n")
        if "rewire(" in code.text:
            cost += _FOR_REWIRING
        return code.is_stored or code.seconds_in_python + ahead > cost

    def took(self, seconds: float, asked: int) -> None:
        """Note how long a pass took in Python."""
        if code := self._code:
            code.seconds_each = code.seconds_each[1], seconds / asked
            code.seconds_in_python += asked * min(code.seconds_each)
