"""A plan's run in the app, which goes forward a day at a time and can be asked about its past."""

import time

from ....models import EpidemicModel
from ...errors import describe_error
from .colouring import Colouring
from .controls import Controls
from .film import Film, picture_of
from .plan import RunPlan

SLICE = 0.1  # seconds of running, after which a request is answered with what there is
MEGABYTES = 300  # of one run's days

DOES_NOT_REPEAT = (
    "This run does not repeat from its seed, so a past day cannot be run again. "
    "Take random numbers from person.draw(...)."
)


class Recording:
    """A new model, with the film of its days.

    Attributes:
        failure: Why it can go no further.
        repeats: False once a past day has come out differently when it was run again.
    """

    def __init__(self, plan: RunPlan, model: EpidemicModel, colouring: Colouring | None) -> None:
        self.first_controls = Controls(model, plan.keywords)
        self.plan, self.model = plan.suited_to(self.first_controls), model
        self.failure, self.repeats = "", True
        self.film = Film(model, colouring)
        self._controls: dict[int, Controls] = {}  # after each day's acts
        self._replay: EpidemicModel | None = None
        if self.plan.act_on(model):
            self._take_again()

    @property
    def last_day(self) -> int:
        """The latest day on record."""
        return self.film.last_day

    @property
    def finished(self) -> bool:
        """Whether there will be no more days."""
        return bool(self.failure) or self.plan.has_ended(self.model)

    def step(self) -> None:
        """Run and record another day. An exception ends the run, and the days before it stay."""
        day = self.last_day + 1
        try:
            self._step()
        except Exception as error:
            self.failure = f"The run stopped on day {day}. {describe_error(error)}"

    def _step(self) -> None:
        if self.film.size > MEGABYTES * 1e6:
            raise ValueError(f"The page keeps {MEGABYTES} MB of a run. Use `epichoice run`.")
        self.model.step()
        self.film.add()
        if self.plan.act_on(self.model):
            self._take_again()

    def _take_again(self) -> None:
        self.film.add(again=True)
        self._controls[self.last_day] = Controls(self.model, self.plan.keywords)

    def is_quiet(self, day: int) -> bool:
        """Whether nothing happens on a day, and the user does nothing."""
        return day not in self._controls and self.film.is_quiet(day)

    def controls_on(self, day: int) -> Controls:
        """The parameters in force on the evening of a day."""
        return next(
            (self._controls[d] for d in reversed(self._controls) if d <= day), self.first_controls
        )

    def act_now(self, plan: RunPlan) -> None:
        """Take up a plan that has one more act, on the latest day."""
        plan.perform(plan.acts[-1], self.model)
        self.plan, self._replay = plan, None
        self._take_again()

    def again(self, plan: RunPlan, colouring: Colouring | None, day: int) -> "Recording":
        """The run of a plan with other acts, up to a day. Until those differ, it must agree."""
        other = Recording(plan, plan.build(), colouring)
        while other.last_day < day and not other.finished:
            other._step()
        differing = set(self.plan.acts) ^ set(other.plan.acts)
        shared = min([day + 1, self.last_day + 1, *(act.day for act in differing)])
        frames = zip(self.film.frames[:shared], other.film.frames, strict=False)
        if any(one.picture != two.picture for one, two in frames):
            self.repeats = False
            raise ValueError(DOES_NOT_REPEAT)
        other.repeats = self.repeats
        return other

    def model_on(self, day: int, hurried: bool) -> EpidemicModel | None:
        """The model as it stood on a day. A past day is run again from the seed.

        Returns None if that needs more time, and the next call carries on. A `hurried` call
        only keeps a rerun in step with the page, and never starts one.
        """
        day = min(day, self.last_day)
        if day == self.last_day and not self.failure:
            return self.model
        if self._replay is None or self._replay.day > day:
            if hurried:
                return None
            self._replay = self.plan.start()
        until = time.monotonic() + (SLICE / 5 if hurried else 2 * SLICE)
        while self._replay.day < day:
            if time.monotonic() >= until:
                return None
            self.plan.advance(self._replay)
        if picture_of(self._replay) != self.film.picture(day):
            self.repeats = False
            raise ValueError(DOES_NOT_REPEAT)
        return self._replay
