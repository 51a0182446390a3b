"""Getting answers: from translated hooks where that can be done, and otherwise from Python."""

import time
import warnings
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from ..engine.compiler.frames import Binding
from ..engine.compiler.programs import Program
from ..engine.compiler.translator.outside import Reading
from ..engine.compiler.translator.translation import describe, place_of
from ..engine.hooks import Hook, Score, final_answer
from ..engine.hooks import answers as has_hook
from ..engine.kernels.turns import NOT_COMPILED, collect, line_up, undo
from ..engine.state.columns import NOBODY
from ..engine.state.structs import Flags, Numbers
from ..models.checks.leaks import leaks_in


class Voice:
    """What answers a hook for a group of people: one behaviour, or each person's whole stack.

    Attributes:
        place: The behaviour's place in their stacks, or None to ask the person.
        part: The disease or policy that answers in place of a behaviour, if one does.
        code, frame: The addresses with which a loop calls it in this pass, or 0.
    """

    def __init__(
        self,
        model: Any,
        hook: Hook,
        sample: Any,
        place: int | None,
        program: Program | str,
        part: Any = None,
    ) -> None:
        self.part = part
        self.model, self.hook, self.sample, self.place = model, hook, sample, place
        self.program = program if isinstance(program, Program) else None
        self._why_not = "" if self.program else str(program)
        self.code = self.frame = 0
        self.binding: Binding | None = None
        self._has_warned = False

    def owner(self, i: int) -> Any:
        """The behaviour or person whose method answers for person `i`."""
        population = self.model.population
        if self.part is not None:
            return self.part
        return population.people[i] if self.place is None else population.stacks[i][self.place]

    @property
    def method(self) -> Any:
        """The first of the user's methods that it stands for."""
        owner = self.owner(self.sample)
        if self.place is None and str(
            getattr(getattr(owner, self.hook.name), "__module__", "")
        ).startswith("epichoice."):
            owner = next(
                (each for each in owner.behaviours if has_hook(each, self.hook.name)), owner
            )
        return getattr(owner, self.hook.name)

    def prepare(self, asked: int) -> None:
        """Get ready for a pass in which about this many are asked."""
        self.code, self.binding = 0, self.program.bind() if self.program else None
        if self.program and self.binding:
            self.code = self.program.address(asked, always=self.model.bulk == "always")
            self.frame = self.binding.frame.address

    def report(self, why: str = "") -> None:
        """Tell the model why Python was asked, unless it is only that a compile would not pay."""
        if not why and self._why_not:
            why = describe(place_of(self.method), self._why_not)
        if why := why or (self.program.why_not if self.program else ""):
            self.model.asked_in_python.add(self.hook.name)
            self.model._why_in_python.setdefault(self.hook.name, why)

    def ask_together(self, asked: Flags) -> Numbers:
        """The answers of those asked, and 0 for the others, while changes are held back."""
        population = self.model.population
        turns, answers = population.turns, np.zeros(len(asked))
        line_up(turns, population.positions, asked)
        self.prepare(turns.length)
        self._warn_of_leak()
        if not self.code:
            started = time.thread_time()
            self.ask_in_python(np.flatnonzero(asked).tolist(), answers)
            self.took(time.thread_time() - started, turns.length)
            return answers
        assert self.binding
        for memory in self.binding.memories:
            memory.prepare()

        def in_python(i: int) -> float:
            self.ask_in_python([i], answers)
            return abs(float(answers[i]))

        turns.holding, turns.scores = True, answers
        turns.answers = np.empty_like(answers) if isinstance(self.hook, Score) else answers
        run_loop(
            population,
            lambda: collect(population.columns, turns, self.code, self.frame),
            lambda i: (self, in_python),
            [self],
        )
        return answers

    def ask_in_python(self, rows: list[int], answers: Numbers) -> None:
        """Fill in these people's answers, while changes are held back."""
        population, name, place = self.model.population, self.hook.name, self.place
        people, stacks, check = population.people, population.stacks, self.hook.check
        found, given = [], [attrgetter(path)(population) for path in self.hook.given]
        for i in rows:
            population.acting = i
            if place is None:
                found.append(check(final_answer(people[i], self.hook, *given), people[i]))
            else:
                behaviour = stacks[i][place] if self.part is None else self.part
                found.append(check(getattr(behaviour, name)(people[i], *given), behaviour))
        population.acting = NOBODY
        answers[rows] = found

    def took(self, seconds: float, asked: int) -> None:
        """Note that these answers came from Python."""
        if asked:
            self.report()
            if self.program:
                self.program.took(seconds, asked)

    def _warn_of_leak(self) -> None:
        if self._has_warned:
            return
        self._has_warned = True
        if needs := self.binding and self.binding.needs:
            leaks = [
                key.path for key in needs.written & needs.of_others if isinstance(key, Reading)
            ]
        else:
            leaks = leaks_in(self.method)
        for leak in leaks:
            warnings.warn(
                f"{self.hook.name} both changes {leak} and uses it for other people while all act "
                "together. That cannot be held back, so the result depends on the order of the "
                "labels. Keep it in a Memory.",
                stacklevel=1,
            )


def prepare_together(voices: Sequence[Voice]) -> None:
    """Send voices that take turns in one loop to Python, if one sets what another reads.

    Each has its own copy of people's attributes, which the others would not see change.
    """
    bound = [(voice, voice.binding.needs) for voice in voices if voice.binding]
    for writer, needs in bound:
        for key in needs.written:
            for other, uses in bound:
                is_shared = isinstance(key, Reading) and other is not writer and key in uses.stores
                if is_shared and (
                    other.hook is not writer.hook or key in needs.of_others | uses.of_others
                ):
                    why = f"sets {key.path}, which {other.hook.name} uses in the same turns"
                    writer.report(
                        describe(place_of(writer.method), f"{why}. A Memory would compile")
                    )
                    writer.code = 0


def run_loop(
    population: Any,
    loop: Callable[[], int],
    who_answers: Callable[[int], tuple[Voice | None, Callable[[int], float]]],
    voices: Sequence[Voice],
    on_change: Callable[[], None] = lambda: None,
) -> None:
    """Run one of the loops of `turns` to its end, and answer in Python whenever it stops.

    Python may change anything that a translated hook reads, so all is read again after each
    such answer. Where that costs too much, or no longer suits, Python finishes the pass.
    """
    turns, revision = population.turns, population.revision
    compiled = [voice for voice in voices if voice.code]
    budget = 20 * population.size + 10_000
    seconds: dict[Voice, list[float]] = {}
    handed_back: dict[Voice, list[float]] = {}
    while True:
        i = loop()
        if i != NOBODY:
            undo(population.columns, turns)
        for voice in compiled:
            voice.binding.write_back()  # type: ignore[union-attr]
        if i == NOBODY:
            break
        turns.used_day = True  # for all that is known
        (answering, ask), started = who_answers(i), time.perf_counter()
        turns.resume_with(ask(i))
        if answering and turns.reason == NOT_COMPILED:
            seconds.setdefault(answering, []).append(time.perf_counter() - started)
        elif answering:
            handed_back.setdefault(answering, []).append(turns.reason)
        if compiled or population.revision != revision:
            bindings = [voice.binding for voice in compiled if voice.binding]
            budget -= sum(binding.cost for binding in bindings)
            holds = population.revision == revision and budget > 0
            if not (holds and all(binding.refresh() for binding in bindings)):
                for voice in compiled:
                    voice.code = 0
                compiled, revision = [], population.revision
                on_change()
    for voice, times in seconds.items():
        voice.took(sum(times), len(times))
    for voice, reasons in handed_back.items():
        if voice.binding and (budget <= 0 or len(reasons) > 10 + population.size / 10):
            voice.report(voice.binding.translation.why_handed_back(reasons[-1]))
