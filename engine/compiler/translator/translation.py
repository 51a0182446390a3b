"""One hook of one stack of behaviours, as the text of one function."""

import ast
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from types import NoneType

from ...hooks import Amount, Hook, Rate, Score, YesOrNo
from .outside import Needs, Reading, Scope
from .statements import Statements
from .values import (
    NONE,
    NUMBERS,
    Place,
    Scalar,
    Thing,
    Unreachable,
    Unsupported,
    Value,
    literal,
    of,
)
from .writer import Findings, Writer

_HEAD = """def hook(columns, turns, frame, action, i):
  values = frame.values
  while True:
    me, free = i * 1.0, frame.free"""


@dataclass(frozen=True, eq=False)
class Translation:
    """The function's text, which holds while `needs` are met."""

    text: str
    needs: Needs
    exits: Sequence[Place]

    def why_handed_back(self, reason: float) -> str:
        """The place at which the function returned this in place of an answer."""
        return describe(self.exits[int(-reason) - 2], "often has to be left to Python")


def place_of(function: object) -> Place:
    """Where a function is defined."""
    code = getattr(function, "__code__", None)
    return (
        (code.co_filename, code.co_firstlineno, code.co_qualname)
        if code
        else ("?", 0, repr(function))
    )


def describe(place: Place, why: str) -> str:
    """A file, a line and a construct, with what is the matter there."""
    file, line, construct = place
    text = construct if isinstance(construct, str) else ast.unparse(construct).partition("\n")[0]
    return f"{file}, line {line}: `{text if len(text) < 70 else text[:66] + ' ...'}` {why}"


def translate(scope: Scope, hook: Hook, behaviours: Sequence[str], personal: bool) -> Translation:
    """Translate these behaviours' joint answer, or if `personal` the method that asks for it.

    Raises:
        Unsupported: With the file, the line and the construct that cannot be translated.
    """
    findings = Findings(grew=True)
    while findings.grew:
        findings.grew = False
        translator = _Translator(Writer(findings), scope, hook, behaviours)
        try:
            with suppress(Unreachable):
                translator.write(personal)
        except Unsupported as error:
            if not findings.grew:
                place = error.place or translator.out.place
                raise Unsupported(describe(place, str(error))) from None
    out = translator.out
    return Translation("\n".join([_HEAD, *out.lines]), translator.needs, out.exits)


class _Translator(Statements):
    def __init__(self, out: Writer, scope: Scope, hook: Hook, behaviours: Sequence[str]) -> None:
        super().__init__(out, scope)
        self.hook, self.behaviours, self.calls = hook, behaviours, []
        self.names = None  # type: ignore[assignment]

    def write(self, personal: bool) -> None:
        given = [self.observe(Reading(f"model.population.{path}")) for path in self.hook.given]
        found = self._answer(self.me, *given) if personal else self._joint(*given)
        answer = self.out.let(found.number)
        following = self.out.let(f"carry_on(columns, turns, action, i, {answer})")
        self.out.line(f"if {following} < 0: return {answer}")
        self.out.line(f"i = uint32({following})")

    def ask(self, person: Scalar, hook: Value, *given: Value) -> Value:
        """`Person._ask`."""
        if person != self.me or getattr(hook, "sample", None) is not self.hook:
            raise Unsupported("asks another hook, or another person")
        return self._joint(*given)

    def _joint(self, *given: Value) -> Scalar:
        joint = literal(0.0)
        for place, name in enumerate(self.behaviours):
            if name in self.scope.names:
                behaviour = self.observe(Reading(name))
            else:
                behaviour = Thing(name, self.scope.rows[name][0], name, self.me)
            a, b = joint.number, self._answer(behaviour, self.me, *given).number
            code = f"{a} + {b}" if isinstance(self.hook, Rate) else f"{a} + {b} - {a} * {b}"
            joint = Scalar(self.out.let(code if place else b), of(float))
        return joint

    def _answer(self, owner: Value, *arguments: Value) -> Scalar:
        """An answer that `Hook.check` would accept. Python is left to refuse any other."""
        out, hook = self.out, self.hook
        sample = owner.sample if isinstance(owner, Thing) else self.scope.rows["person"][0]
        method = getattr(sample, hook.name)
        before = out.place, out.key
        out.place, out.key = place_of(method), (out.key, getattr(owner, "path", ""))
        answer = self.routine(self.attribute(owner, hook.name)).call(*arguments)
        if isinstance(hook, Score):
            score = out.only(answer, NUMBERS if hook.is_needed else NUMBERS | {NoneType}).number
            out.hand_back_if(f"not abs({score}) < inf")
            out.line(f"turns.scores[i] = 0.0 if {score} == {NONE!r} else {score}")
            answer = literal(0.0)
        elif isinstance(hook, Amount):
            answer = out.only(answer, NUMBERS)
            if isinstance(hook, YesOrNo) and float in answer.kinds:
                raise Unsupported("may return a float, and not True or False")
            if answer.kinds != {bool}:
                out.hand_back_if(f"not 0 <= {answer.number} <= {float(hook.most)!r}")
        out.place, out.key = before
        return answer if isinstance(hook, Amount) else literal(0.0)  # type: ignore[return-value]
