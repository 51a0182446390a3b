"""Getting answers: from translated hooks where that can be done, and otherwise from Python."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..engine.answers import Hook
from ..engine.compiler.frames import Binding
from ..engine.compiler.programs import Program
from ..engine.compiler.translator.outside import Reading
from ..engine.compiler.translator.translation import describe, place_of
from ..engine.kernels.turns import NOT_COMPILED, collect, line_up, undo
from ..engine.state.columns import NOBODY
from ..engine.state.structs import Flags, Numbers
from ..ownership import is_ours
from .decisions import final_answer
from .population import Population
from .simulation import Simulation


class HookCaller:
    """What answers a hook for a group of people: one behaviour, or each person's whole stack.

    Attributes:
        sample: The position of one of those people.
        place: The behaviour's place in their stacks, or None to ask the person.
        part: The disease or policy that answers in place of a behaviour, if one does.
        code, frame: The addresses with which a loop calls it in this pass, or 0.
    """

    def __init__(
        self,
        model: Simulation,
        hook: Hook,
        sample: int,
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
        if self.place is None and is_ours(getattr(owner, self.hook.name)):
            has_hook = self.model.population.planner.has_hook
            owner = next((each for each in owner.behaviours if has_hook(each, self.hook)), owner)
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
            self.model.population.planner.why_in_python.setdefault(self.hook.name, why)

    def ask_together(self, asked: Flags) -> Numbers:
        """The answers of those asked, and 0 for the others, while changes are held back."""
        population = self.model.population
        turns, answers = population.turns, np.zeros(len(asked))
        line_up(turns, population.positions, asked)
        self.prepare(turns.length)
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
        may_be_negative = self.hook.answer is not None and self.hook.answer.least < 0
        turns.answers = np.empty_like(answers) if may_be_negative else answers
        run_loop(
            population,
            lambda: collect(population.columns, turns, self.code, self.frame),
            lambda i: (self, in_python),
            [self],
        )
        return answers

    def ask_in_python(self, rows: list[int], answers: Numbers) -> None:
        """Fill in these people's answers, while changes are held back."""
        population, hook, place = self.model.population, self.hook, self.place
        people, stacks, found = population.people, population.stacks, []
        layer = [population.contacts.asked] if hook.for_each_layer else []
        for i in rows:
            population.acting = i
            if place is None:
                found.append(final_answer(population, i, hook, *layer))
            else:
                owner = stacks[i][place] if self.part is None else self.part
                found.append(hook.check(getattr(owner, hook.name)(people[i], *layer), owner))
        population.acting = NOBODY
        answers[rows] = found

    def took(self, seconds: float, asked: int) -> None:
        """Note that these answers came from Python."""
        if asked:
            self.report()
            if self.program:
                self.program.took(seconds, asked)


def prepare_together(callers: Sequence[HookCaller]) -> None:
    """Send callers that take turns in one loop to Python, if one sets what another reads.

    Each has its own copy of people's attributes, which the others would not see change.
    """
    bound = [(caller, caller.binding.needs) for caller in callers if caller.binding]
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
    population: Population,
    loop: Callable[[], int],
    who_answers: Callable[[int], tuple[HookCaller | None, Callable[[int], float]]],
    callers: Sequence[HookCaller],
    on_change: Callable[[], None] = lambda: None,
) -> None:
    """Run one of the loops of `turns` to its end, and answer in Python whenever it stops.

    Python may change anything that a translated hook reads, so all is read again after each
    such answer. Where that costs too much, or no longer suits, Python finishes the pass.
    """
    turns, revision = population.turns, population.revision
    compiled = [caller for caller in callers if caller.code]
    budget = 20 * population.size + 10_000
    seconds: dict[HookCaller, list[float]] = {}
    handed_back: dict[HookCaller, list[float]] = {}
    while True:
        i = loop()
        if i != NOBODY:
            undo(population.columns, turns)
        for caller in compiled:
            caller.binding.write_back()  # type: ignore[union-attr]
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
            bindings = [caller.binding for caller in compiled if caller.binding]
            budget -= sum(binding.cost for binding in bindings)
            holds = population.revision == revision and budget > 0
            if not (holds and all(binding.refresh() for binding in bindings)):
                for caller in compiled:
                    caller.code = 0
                compiled, revision = [], population.revision
                on_change()
    for caller, times in seconds.items():
        caller.took(sum(times), len(times))
    for caller, reasons in handed_back.items():
        if caller.binding and (budget <= 0 or len(reasons) > 10 + population.size / 10):
            caller.report(caller.binding.translation.why_handed_back(reasons[-1]))
