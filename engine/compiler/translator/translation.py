"""One hook of one stack of behaviours, as the text of one function."""

import ast
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from types import NoneType

from ...answers import Hook
from .outside import Needs, Reading, Scope
from .statements import Statements
from .values import (
    NONE,
    NUMBERS,
    ObjectReference,
    Place,
    Scalar,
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
        given = []
        if self.hook.for_each_layer:
            given.append(self.observe(Reading("model.population.contacts.asked")))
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
                behaviour = ObjectReference(name, self.scope.rows[name][0], name, self.me)
            a, b = joint.number, self._answer(behaviour, self.me, *given).number
            code = self.hook.joining.value.format(a=a, b=b)
            joint = Scalar(self.out.let(code if place else b), of(float))
        return joint

    def _answer(self, owner: Value, *arguments: Value) -> Scalar:
        """An answer that `Hook.check` would accept. Python is left to refuse any other."""
        out, hook = self.out, self.hook
        sample = (
            owner.sample if isinstance(owner, ObjectReference) else self.scope.rows["person"][0]
        )
        method = getattr(sample, hook.name)
        before = out.place, out.key
        out.place, out.key = place_of(method), (out.key, getattr(owner, "path", ""))
        answer = self._checked(self.routine(self.attribute(owner, hook.name)).call(*arguments))
        out.place, out.key = before
        return answer

    def _checked(self, value: Value) -> Scalar:
        out, allowed = self.out, self.hook.answer
        if allowed is None:
            return literal(0.0)
        answer = out.only(value, NUMBERS | {NoneType} if allowed.may_be_none else NUMBERS)
        if allowed.least < 0:  # a translated hook cannot return a negative answer
            out.hand_back_if(f"not abs({answer.number}) < inf")
            out.line(f"turns.scores[i] = 0.0 if {answer.number} == {NONE!r} else {answer.number}")
            return literal(0.0)
        if allowed.is_yes_or_no and float in answer.kinds:
            raise Unsupported("may return a float, and not True or False")
        if answer.kinds != {bool}:
            out.hand_back_if(f"not 0 <= {answer.number} <= {float(allowed.most)!r}")
        return answer
