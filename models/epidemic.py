"""The general model, of which the four published ones are presets."""

import gc
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from numbers import Integral
from typing import Any, Literal, cast

import mesa
import numpy as np
import pandas as pd

from ..agents import Health, Person, Population
from ..agents.grid import build_grid
from ..behaviours.behaviour import as_stack
from ..behaviours.parameters import LaterParameter, declared_by
from ..engine.hooks import FIRST_CASE
from ..engine.state.columns import CASES, SUSCEPTIBLE
from ..policies.policy import Policy, as_policies
from . import policy_calls, settings
from .checks import mistakes
from .compat.reuse import Loans
from .configurable import Behaviours, ConfigurableModel
from .diseases.disease import Disease
from .diseases.transmissibility import estimate_r0
from .planner import Planner
from .recording.correlations import as_pair, correlation
from .recording.daily import (
    DailyCollector,
    cost_reporters,
    further_outcomes,
    people_table,
    with_memories,
)
from .scheduling import disease_step, stages
from .scheduling.passes import Round
from .scheduling.schedulers import Scheduler, as_scheduler

ENDEMIC_DAYS = 3650  # after which `run()` gives up waiting for an end

_KEYWORDS = (
    *("network", "behaviours", "scheduler", "person_class", "disease", "preset", "rng"),
    *("first_cases", "correlations", "model_reporters", "agent_reporters", "bulk", "policies"),
)


class EpidemicModel(ConfigurableModel):
    """People on a contact network, a disease, and the behaviours by which they decide.

    Args:
        network: Any networkx graph, a `Layer` or a list of them, or the name of a generator.
        behaviours: A list for everyone, or a function from a person to their list.
        policies: A list of `Policy` objects.
        scheduler: "random_order", "synchronous", "continuous" or a `Scheduler`.
        person_class: A subclass of `Person`.
        disease: A `Disease`.
        preset: The name of one of the model's `presets`.
        rng: The seed. Without it a new one is picked. `model.seed` gives the one used.
        seed: Another name for `rng`.
        first_cases: The labels of the first cases, in place of a random `initial_infected`.
        correlations: More pairs of states to record each day, such as `["IR"]`.
        model_reporters: More daily columns, as for Mesa's `DataCollector`.
        agent_reporters: What to record of each person, as for Mesa's `DataCollector`. A reporter
            may also be a `Memory` or its name.
        bulk: Whether hooks are compiled: True where it pays, "always", or False for never. The run
            is the same.
        **kwargs: Parameters. Each goes to every part of the model that has one of that name.
    """

    def __init__(
        self,
        *,
        network: Any = None,
        behaviours: Behaviours | None = None,
        scheduler: Scheduler | str | None = None,
        person_class: type[Person] = Person,
        disease: Disease | None = None,
        preset: str | None = None,
        rng: Any = None,
        seed: Any = None,
        first_cases: Iterable[Any] | None = None,
        correlations: Iterable[Any] = (),
        model_reporters: Mapping[str, Any] | None = None,
        agent_reporters: Mapping[str, Any] | None = None,
        bulk: bool | Literal["always"] = True,
        policies: Sequence[Policy] = (),
        **kwargs: Any,  # Mesa's SolaraViz looks for this very name
    ) -> None:
        if rng is not None and seed is not None:
            raise ValueError("rng and seed are two names for one thing. Give only rng.")
        self.seed = settings.as_seed(seed if rng is None else rng)
        super().__init__(rng=self.seed)
        if (scenario := kwargs.pop("scenario", None)) is not None:  # from Mesa 3.5's SolaraViz
            if isinstance(scenario, str):
                raise ValueError(f"A paper's scenarios are presets. Write preset={scenario!r}.")
            self.scenario = scenario
        self.day = 0
        self._mid_day = False
        if isinstance(bulk, str) and bulk != "always":
            raise ValueError(f'bulk must be True, False or "always", not {bulk!r}.')
        self.bulk = bulk
        self.scheduler = as_scheduler(self.default_scheduler if scheduler is None else scheduler)
        self.asked_in_python: set[str] = set()
        self.rounds: dict[str, Round] = {}  # for each hook, who answers it
        self._why_in_python: dict[str, str] = {}
        # Two underscores keep a name apart from those of a user's subclass.
        self.__has_started = self.__is_over = False

        mistakes.check_person_class(person_class)
        self.person_class = person_class
        if isinstance(policies, str | int | float | None):  # a user's own parameter
            kwargs["policies"], policies = policies, ()
        policies = as_policies(policies)
        lent = [
            *policies,
            disease,
            scheduler,
            *(behaviours if isinstance(behaviours, list | tuple) else ()),
        ]
        behaviours, given = self._apply_preset(preset, behaviours, kwargs)
        own = settings.checked(declared_by(type(self), ConfigurableModel), given)
        self.__dict__.update(own)
        disease = self._as_disease(disease)
        mistakes.check_periods(disease)
        self._loans = Loans([type(self), person_class, type(disease)])
        self._loans.take(lent)
        self.disease = self._disease_with(disease, given, behaviours)
        with _collector_paused():
            network = self.default_network if network is None else network
            network = settings.as_network(network, own, given)
            self.__dict__.update(people=len(network), mean_degree=network.mean_degree)
            if self.r0 is not None and (name := disease.transmission_parameter) in given:
                raise ValueError(f"r0 sets {name}, so give only one of the two.")
            self._set_transmission(network)
            key = int(np.random.SeedSequence(self.seed).generate_state(1, np.uint64)[0] >> 1)
            self.population = Population(network, self.disease.rules(key, 0))
            self.population.policies = policies
            self._planner = Planner(self)
            self._add_people(behaviours, given)
            if callable(behaviours) and given.keys() & LaterParameter.NAMES:
                self.disease = self._disease_with(self.disease, given, self.behaviours)
                self._set_transmission(network)
        if given.get("policies", ()) is None:  # which is none, unless a user's parameter took it
            del given["policies"]
        if unknown := sorted(given.keys() - self.parameters.keys()):
            if "policies" in unknown:
                as_policies(given["policies"])
            known = dict.fromkeys(_KEYWORDS) | self._declared_parameters_now()
            settings.refuse_unknown(unknown[0], known, self.behaviours, type(self).__name__)
        self._first_cases = self._find_first_cases(first_cases, given)
        mistakes.check_model_class(
            type(self), EpidemicModel, settings.declared_in(self._all_parts())
        )

        stages.together(self, stages.START)
        if self.r0 is not None:
            mistakes.warn_of_multipliers(self)
        self._takes_settings = True
        policy_calls.start(self)
        self._planner.warn_of_mix_ups(given)
        self.__end_day()
        self.datacollector = DailyCollector(
            [correlations] if isinstance(correlations, str) else correlations,
            model_reporters or {},
            with_memories(agent_reporters or {}, self),
            protective=self.always_records_protective or bool(self.rounds["switch_rate"]),
            costs=cost_reporters(self),
        )
        self.datacollector.collect(self)
        self._loans.started()

    def _add_people(self, behaviours: Behaviours, given: Mapping[str, Any]) -> None:
        population, person_class = self.population, self.person_class
        if not callable(behaviours):
            population.stacks = [tuple(behaviours)] * population.size
        traits = self._traits = settings.checked(declared_by(person_class, Person), given)
        for _ in range(population.size):
            if traits:  # in place before the subclass's __init__ reads them
                person = person_class.__new__(person_class)
                for name, value in traits.items():
                    object.__setattr__(person, name, value)
                person_class.__init__(person, self)
            else:
                person_class(self)
        if len(population.people) != population.size:
            raise TypeError(f"{person_class.__name__}.__init__ must call super().__init__(model).")
        if hasattr(mesa.Agent, "_ids"):
            # Mesa 3.3 numbers agents in a table that keeps every model alive, so the model goes on.
            self.__last_id = next(mesa.Agent._ids.pop(self)) - 1
            self.register_agent = self._register_later_agent
        if callable(behaviours):
            for person in population.people:
                person.behaviours = as_stack(behaviours(person))
            self._loans.take(
                each
                for each in self.behaviours
                if not type(each).__module__.startswith("epichoice.")
            )
        self._hand_on(given)

    @cached_property
    def grid(self) -> Any:
        """Mesa's `NetworkGrid`, with each person on their own node."""
        return build_grid(self.population)

    def _register_later_agent(self, agent: mesa.Agent) -> None:
        mesa.Agent._ids.pop(self, None)
        agent.unique_id = self.__last_id = self.__last_id + 1
        cast(Any, type(self)).register_agent(self, agent)

    def _find_first_cases(
        self, labels: Iterable[Any] | None, given: Mapping[str, Any]
    ) -> list[Person] | None:
        if labels is None:
            if self.disease.initial_infected > self.people:
                raise ValueError(
                    f"initial_infected is {self.disease.initial_infected}, but the network has "
                    f"only {self.people} people. Lower it."
                )
            return None
        if "initial_infected" in given:
            raise ValueError("first_cases names the first cases, so leave initial_infected out.")
        if isinstance(labels, str) or not isinstance(labels, Iterable):
            raise TypeError(f"first_cases must be a list of labels. Write [{labels!r}].")
        return [self.person(label) for label in labels]

    def step(self) -> None:
        """Run one day, and record it."""
        if self._mid_day:
            raise RuntimeError(
                f"Day {self.day} was cut short, so the run cannot go on. Start anew."
            )
        with self._loans.in_use():
            self._planner.begin_day()
            self._mid_day = True
            self.day += 1
            self.population.rules.day = self.day
            self.population.contacts.begin_day(self.day)
            self.disease.begin_day(self)
            self._planner.follow_disease()
            disease_step.wane(self)
            policy_calls.begin_day(self)
            stages.avoid(self)
            self.scheduler.step(self)
            self.__end_day()
            self.datacollector.collect(self)
            self._mid_day = False

    def __end_day(self) -> None:
        disease = self.disease
        disease.end_day(self)
        policy_calls.end_day(self)
        if not self.__has_started and self.day == disease.introduction_day:
            wants_cases = disease.initial_infected or self._first_cases
            if disease.prior_immunity or (wants_cases and not self.population.cells.totals[CASES]):
                mistakes.warn(
                    f"{type(disease).__name__}.end_day does not call super().end_day(model), so "
                    "initial_infected, first_cases and prior_immunity are not used."
                )
        was_over, self.__is_over = self.__is_over, disease.is_over(self)
        if self.day == 1 or (self.__is_over and not was_over and self.day):
            mistakes.check_attributes(self.population, self._planner.hooks)

    def run(self, days: int | None = None) -> pd.DataFrame:
        """Run to the end, or for some more days.

        An infection that keeps coming back has no end, so that stops after 3,650 days, and warns.

        Args:
            days: Run for exactly this many more days, even past the end.

        Returns:
            A row for each day so far, from day 0.

        Example:
            >>> model = EpidemicModel(people=200, rng=1)
            >>> len(model.run(days=10)), len(model.run(days=5))
            (11, 16)
        """
        if days is not None and (not isinstance(days, Integral) or days < 0):
            raise ValueError(f"days must be a whole number, 0 or more, not {days!r}.")
        if days is None and self.disease.infectious_period().exponential_mean == math.inf:
            raise ValueError("Nobody recovers, so this run would never end. Give it days=...")
        if self.day:
            self._planner.look_again(from_scratch=True)  # a person may have been edited
        with self._loans.in_use():
            if days is None:
                self.run_model()
            for _ in range(days or 0):
                self._next_day()
        if days not in (None, 0, 1):  # it takes as long as a day
            mistakes.check_attributes(self.population, self._planner.hooks)
        return self.datacollector.get_model_vars_dataframe()

    def run_model(self) -> None:
        """Step until the run has reached its end."""
        with self._loans.in_use():
            limit = self.day + ENDEMIC_DAYS
            while self.running:
                if self.day >= limit and self.__is_endemic():
                    mistakes.warn(
                        f"People are still being infected again, so the run stopped at its limit "
                        f"of {ENDEMIC_DAYS:,} days. To choose its length, give days=... (--days)."
                    )
                    return
                self._next_day()

    def __is_endemic(self) -> bool:
        has_own_end = type(self.disease).is_over is not Disease.is_over
        return not has_own_end and bool(self.population.columns.infections.max() > 1)

    @property
    def running(self) -> bool:
        """Whether the end is still to come. A new case takes up a run that had ended."""
        self.__is_over = self.__is_over and self.disease.is_over(self)
        return self.__may_run and not self.__is_over

    @running.setter
    def running(self, running: bool) -> None:
        self.__may_run, self.__is_over = running, False

    @cached_property
    def why_in_python(self) -> dict[str, str]:
        """For each hook in `asked_in_python`, the file, the line and what is written there."""
        return self._why_in_python

    def _next_day(self) -> None:
        today = self.day
        self.step()
        if self.day == today:  # after an error in a step, Mesa 3.5 silently takes no more
            raise RuntimeError(
                f"Day {today} was cut short, or {type(self).__name__}.step does not call "
                "super().step(), so the run cannot go on."
            )

    def plan_rounds(self) -> None:
        """Take account of any change to the disease or to people's behaviours."""
        self._planner.plan()

    @property
    def continuous(self) -> bool:
        """Whether the scheduler runs in continuous time."""
        return bool(getattr(self.scheduler, "continuous", False))

    def introduce(self, count: int) -> None:
        """Infect the first cases: those named in `first_cases`, or else `count` at random.

        Args:
            count: How many susceptible people to infect, if `first_cases` was not given.
        """
        population, cases = self.population, self._first_cases
        if cases is None:
            susceptible = population.columns.health == SUSCEPTIBLE
            unguarded = susceptible & ~population.columns.protective
            among = unguarded if self.day == 0 and unguarded.sum() >= count else susceptible
            cases = population.sample(count, "first cases", among)
        self.plan_rounds()
        for person in cases:
            if person.health in (Health.IMMUNISED, Health.DEAD) and not person.ever_infected:
                mistakes.warn(f"{person!r} is no longer susceptible, and so is not a first case.")
            population.infect(person)
        if self.rounds[FIRST_CASE.name]:
            for person in cases:
                person.first_case()

    def _immunise_at_start(self, share: float) -> None:
        """Make a share of people immune, without their knowing it. No named first case is."""
        self.__has_started = True
        if share:
            population = self.population
            among = population.columns.health == SUSCEPTIBLE
            among[[person.index for person in self._first_cases or ()]] = False
            count = round(share * population.size)
            for person in population.sample(count, "prior immunity", among):
                person.health = Health.RECOVERED

    def new_season(self) -> None:
        """End the season for every behaviour, and start the season's counts again."""
        stages.together(self, stages.END_OF_SEASON)
        self.population.close_season()

    def person(self, label: Any) -> Person:
        """The person on the node with this label.

        Args:
            label: A node of the network. Labels read from a file are text, and generated ones are
                numbers from 0.

        Returns:
            The person.

        Raises:
            ValueError: Nobody has that label.
        """
        network = self.population.contacts.given
        if label not in network.index:
            examples = ", ".join(map(repr, network.labels[:3]))
            raise ValueError(f"Nobody has the label {label!r}. Labels look like {examples}.")
        return self.population.people[network.index[label]]

    def people_table(self) -> pd.DataFrame:
        """Everyone as they are now, as a table.

        Returns:
            A row for each person: `label`, `degree`, `state`, the latest `infection_day`,
            `infected_by` and `vaccination_day`, and the node's attributes. Layers add
            `infection_layer`, and waning adds `infections`.
        """
        return people_table(self.population)

    def correlation(self, first: Health | str, second: Health | str) -> float:
        """Today's C_AB for any two states.

        Args:
            first: A `Health`, or its letter: S, E, I, R, V (immunised) or D.
            second: The other state, which may be the same.

        Returns:
            1 if they are neighbours as often as chance would have it, more if they cluster
            together, and NaN if nobody is in one of them.
        """
        return correlation(self.population, as_pair((first, second)))

    def estimate_r0(self) -> float:
        """The approximate R₀ on this network if nobody took any care.

        Returns:
            The mean number whom one case infects early in an outbreak, if there is no clustering.

        Example:
            >>> round(EpidemicModel(people=200, r0=2).estimate_r0(), 2)
            2.0
        """
        mistakes.warn_of_multipliers(self)
        return estimate_r0(self.disease, self.population.network, self.continuous)

    def outcomes(self) -> dict[str, float]:
        """The run so far in a few numbers: a row of an experiment. Shares are from 0 to 1.

        Returns:
            `final_size`, `uptake` and `peak_prevalence` as shares, `peak_day`, `last_day`, and the
            last `ever_infected`, `vaccinated`, `dead` and `protection`. Waning adds `infections`
            and `doses`, and each cost of a policy adds its total.

        Example:
            >>> EpidemicModel(people=200, initial_infected=10).outcomes()["final_size"]
            0.05
        """
        days = self.datacollector.model_vars
        peak = int(np.argmax(days["infectious"]))
        return {
            "final_size": days["ever_infected"][-1] / self.people,
            "uptake": days["vaccinated"][-1] / self.people,
            "peak_prevalence": days["infectious"][peak] / self.people,
            "peak_day": peak,
            "last_day": self.day,
            **{name: days[name][-1] for name in ("ever_infected", "vaccinated", "dead")},
            "protection": days["protection"][-1],
            **further_outcomes(self),
        }

    def __getstate__(self) -> dict[str, Any]:
        with self._loans.in_use():  # so that the copy gets this model's state of its behaviours
            return vars(self) | {"rounds": {}, "_loans": Loans()}


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Making thousands of agents would set off many garbage collections that find nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
