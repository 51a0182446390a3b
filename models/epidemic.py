"""The general model, of which the four published ones are presets."""

import inspect
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any, ClassVar, Literal, cast

import mesa
import numpy as np
import pandas as pd

from ..agents import Health, Person, Population
from ..agents.grid import build_grid
from ..agents.hooks import FIRST_CASE, SWITCH_RATE
from ..agents.layers import ModelLayers
from ..behaviours import Behaviour
from ..behaviours.behaviour import as_stack
from ..behaviours.parameters import Parameter, parameter
from ..engine.members import Computed
from ..engine.state.columns import CASES, SUSCEPTIBLE
from ..networks import ContactNetwork
from ..notices import Notice, line_of
from ..policies.policy import Policy, as_policies
from . import building, changes, settings
from .checks import mistakes
from .checks.tracebacks import UsersFramesFirst
from .checks.values import misplaced_attributes, refuse_unknown, unused_scenario, unused_settings
from .compat import later_names
from .compat.later_names import method_unless_a_parameter, unless_a_parameter
from .compat.reuse import GivenObjects
from .diseases.disease import Disease
from .diseases.transmissibility import estimate_r0
from .parameters import Parts, behaviours_in, values_in_force
from .planner import ModelPlanner, Phase
from .recording.correlations import as_pair, correlation
from .recording.daily import DailyCollector, cost_reporters, further_outcomes, with_memories
from .recording.people import people_table
from .scheduling import disease_step, policy_calls, stages
from .scheduling.schedulers import RandomOrder, Scheduler, as_scheduler
from .settings import Behaviours, Preset

ENDEMIC_DAYS = 3650  # after which `run()` gives up waiting for an end

_SET_DAILY = {"day", "steps", "time", "running"}


class EpidemicModel(mesa.Model):  # type: ignore[misc]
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

    default_network: ClassVar[str] = "city"
    default_disease: ClassVar[type[Disease]] = Disease
    default_behaviours: ClassVar[Sequence[type[Behaviour]]] = ()
    default_scheduler: ClassVar[Scheduler | str] = RandomOrder()
    presets: ClassVar[Mapping[str, Preset]] = {}
    always_records_protective: ClassVar[bool] = False

    people: int = parameter(10_000, "N", "People in a generated network", ge=1, slider=(50, 40_000))
    mean_degree: float = parameter(
        39.8, "⟨k⟩", "Mean contacts in a generated network", ge=0, slider=(3, 60)
    )
    network_seed: int = parameter(0, "", "Seed of a generated network", ge=0)
    r0: float | None = parameter(
        None, "R₀", "Sets the transmission to give about this R₀ here", gt=0, slider=(0.5, 6)
    )

    disease: Disease
    population: Population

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
        self.seed = settings.one_seed(rng, seed)
        super().__init__(rng=self.seed)
        self.__set_options(scheduler, person_class, bulk, kwargs.pop("scenario", None))
        policies = as_policies(later_names.policies_given(policies, kwargs))
        disease = settings.as_disease(type(self), disease)
        given = GivenObjects([type(self), person_class, type(disease)])
        given.take([*policies, disease, scheduler, *_as_list(behaviours)])
        behaviours, values = settings.apply_preset(type(self), preset, behaviours, kwargs)
        parts = Parts(type(self), person_class, disease, _as_list(behaviours), policies)
        self.__make_population(network, parts, values, is_mixed=callable(behaviours))
        self._planner = self.population.planner = ModelPlanner(self, given)
        with UsersFramesFirst():
            building.add_people(self, behaviours, values, given)
            self.__number_later_agents()
            building.hand_on(self, values, is_mixed=callable(behaviours))
            self.__check_keywords(values, first_cases)
            self.__run_day_0(values)
        self.__start_recording(correlations, model_reporters or {}, agent_reporters or {})
        given.started()

    # Two underscores keep a name apart from those of a user's subclass.
    def __set_options(self, scheduler: Any, person_class: Any, bulk: Any, scenario: Any) -> None:
        if isinstance(scenario, str):
            raise ValueError(f"A paper's scenarios are presets. Write preset={scenario!r}.")
        if scenario is not None:  # from Mesa 3.5's SolaraViz
            self.scenario = scenario
        if isinstance(bulk, str) and bulk != "always":
            raise ValueError(f'bulk must be True, False or "always", not {bulk!r}.')
        for notice in mistakes.check_person_class(person_class):
            notice.warn()
        self.day, self.__is_over, self.__has_first_cases = 0, False, False
        self.bulk: bool | Literal["always"] = bulk
        self.scheduler = as_scheduler(self.default_scheduler if scheduler is None else scheduler)
        self.person_class: type[Person] = person_class
        self.asked_in_python: set[str] = set()
        self.rounds: dict[str, Any] = {}  # the `HookPass` of each hook

    def __make_population(
        self, network: Any, parts: Parts, values: Mapping[str, Any], is_mixed: bool
    ) -> None:
        used = self.default_network if network is None else network
        mean_degree = building.make_population(self, used, parts, values, is_mixed)
        self.__network_asked: dict[str, Any] = {"mean_degree": mean_degree}
        if isinstance(network, str):
            self.__network_asked["network"] = network

    def __number_later_agents(self) -> None:
        """Mesa 3.3 numbers agents in a table that keeps every model alive, so the model goes on."""
        if hasattr(mesa.Agent, "_ids"):
            self.__last_id = next(mesa.Agent._ids.pop(self)) - 1
            self.register_agent = self._register_later_agent

    def _register_later_agent(self, agent: mesa.Agent) -> None:
        mesa.Agent._ids.pop(self, None)
        agent.unique_id = self.__last_id = self.__last_id + 1
        cast(Any, type(self)).register_agent(self, agent)

    def __check_keywords(self, values: Mapping[str, Any], first_cases: Any) -> None:
        parts = Parts.of(self)
        refuse_unknown(values, parts, _KEYWORDS)
        self.population.first_cases = settings.as_first_cases(self, first_cases, values)
        self._planner.warn_once(unused_settings(parts, EpidemicModel))
        self._planner.warn_once(unused_scenario(self))

    def __run_day_0(self, values: Mapping[str, Any]) -> None:
        planner, policies = self._planner, self.population.policies
        stages.together(self, stages.START)
        if self.r0 is not None:
            mistakes.warn_of_multipliers(self)
        planner.phase = Phase.DAY_0
        planner.warn_once(mistakes.check_policies(policies, planner.behaviours))
        for policy in policies:
            policy.start(self)
        changes.warn_of_mix_ups(planner, values)
        self.__end_day()

    def __start_recording(
        self, correlations: Any, of_the_model: Mapping[str, Any], of_agents: Mapping[str, Any]
    ) -> None:
        self.datacollector = DailyCollector(
            [correlations] if isinstance(correlations, str) else correlations,
            of_the_model,
            with_memories(of_agents, self),
            protective=self.always_records_protective or bool(self.rounds[SWITCH_RATE.name]),
            costs=cost_reporters(self),
        )
        self._planner.phase = Phase.BETWEEN_DAYS
        self.datacollector.collect(self)

    def step(self) -> None:
        """Run one day, and record it."""
        planner = self._planner
        if planner.phase is Phase.MID_DAY:
            raise RuntimeError(
                f"Day {self.day} was cut short, so the run cannot go on. Start anew."
            )
        with planner.given.in_use(), UsersFramesFirst():
            planner.begin_day()
            planner.phase = Phase.MID_DAY
            self.day += 1
            self.population.rules.day = self.day
            self.population.contacts.begin_day(self.day)
            self.disease.begin_day(self)
            planner.follow_disease()
            disease_step.wane(self)
            policy_calls.begin_day(self)
            stages.avoid(self)
            self.scheduler.step(self)
            self.__end_day()
            self.datacollector.collect(self)
            planner.phase = Phase.BETWEEN_DAYS

    def __end_day(self) -> None:
        disease, population = self.disease, self.population
        disease.end_day(self)
        policy_calls.end_day(self)
        if not population.has_prior_immunity and self.day == disease.introduction_day:
            wants_cases = disease.initial_infected or population.first_cases
            if disease.prior_immunity or (wants_cases and not population.cells.totals[CASES]):
                Notice(
                    f"{type(disease).__name__}.end_day does not call super().end_day(model), so "
                    "initial_infected, first_cases and prior_immunity are not used.",
                    line_of(type(disease), "end_day"),
                ).warn()
        was_over, self.__is_over = self.__is_over, disease.is_over(self)
        if self.day == 1 or (self.__is_over and not was_over and self.day):
            self._planner.warn_once(misplaced_attributes(population, self._planner.hooks))

    def run(self, days: int | None = None) -> pd.DataFrame:
        """Run to the end, or for some more days. Returns a row for each day so far, from day 0.

        An infection that keeps coming back has no end, so that stops after 3,650 days, and warns.

        Args:
            days: Run for exactly this many more days, even past the end.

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
        with self._planner.given.in_use(), UsersFramesFirst():
            if days is None:
                self.run_model()
            for _ in range(days or 0):
                self._next_day()
        if days not in (None, 0, 1):  # it takes as long as a day
            self._planner.warn_once(misplaced_attributes(self.population, self._planner.hooks))
        return self.datacollector.get_model_vars_dataframe()

    def run_model(self) -> None:
        """Step until the run has reached its end."""
        with self._planner.given.in_use():
            limit = self.day + ENDEMIC_DAYS
            while self.running:
                if self.day >= limit and self.__is_endemic():
                    Notice(
                        f"People are still being infected again, so the run stopped at its limit "
                        f"of {ENDEMIC_DAYS:,} days. To choose its length, give days=... (--days)."
                    ).warn()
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

    @Computed
    def why_in_python(self) -> dict[str, str]:
        """For each hook in `asked_in_python`, the file, the line and what is written there."""
        return self._planner.why_in_python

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
        """Infect `count` people at random, as cases from outside.

        If `first_cases` were named, the first call from `introduction_day` on infects those.
        """
        if not isinstance(count, Integral) or count < 0:
            raise ValueError(f"count must be a whole number, 0 or more, not {count!r}.")
        population, cases = self.population, None
        if not self.__has_first_cases and self.day >= self.disease.introduction_day:
            self.__has_first_cases, cases = True, population.first_cases
        if cases is None:
            susceptible = population.columns.health == SUSCEPTIBLE
            unguarded = susceptible & ~population.columns.protective
            among = unguarded if self.day == 0 and unguarded.sum() >= count else susceptible
            cases = population.sample(count, "first cases", among)
        self.plan_rounds()
        for person in cases:
            if person.health in (Health.IMMUNISED, Health.DEAD) and not person.ever_infected:
                Notice(f"{person!r} is no longer susceptible, and so is not a first case.").warn()
            population.infect(person)
        if self.rounds[FIRST_CASE.name]:
            for person in cases:
                person.first_case()

    def new_season(self) -> None:
        """End the season for every behaviour, and start the season's counts again."""
        stages.together(self, stages.END_OF_SEASON)
        self.population.close_season()

    @cached_property
    def grid(self) -> Any:
        """Mesa's `NetworkGrid`, with each person on their own node."""
        return build_grid(self.population)

    @property
    def network(self) -> ContactNetwork:
        """A snapshot of the contacts as they are now."""
        state = vars(self)  # a subclass may keep its graph here until the model is built
        found: ContactNetwork = self.population.network if "population" in state else self.__network
        return found

    @network.setter
    def network(self, network: Any) -> None:
        self.__network = network

    @unless_a_parameter
    def layers(self) -> ModelLayers:
        """The layers by name. Setting one's `strength` changes this model from now on."""
        return self.population.layers

    @property
    def behaviours(self) -> list[Behaviour]:
        """Every behaviour that someone has."""
        return behaviours_in(self.population)

    @unless_a_parameter
    def policies(self) -> tuple[Policy, ...]:
        """The policies in force."""
        return tuple(self.population.policies)

    @method_unless_a_parameter
    def add_policy(self, policy: Policy) -> None:
        """Between two days, bring in a policy from the next day."""
        changes.add_policy(self._planner, policy)

    @method_unless_a_parameter
    def remove_policy(self, which: Policy | type[Policy]) -> None:
        """Between two days, end a policy, or every policy of a class."""
        changes.remove_policy(self._planner, which)

    @classmethod
    def declared_parameters(
        cls,
        behaviours: Sequence[Behaviour] | None = None,
        person_class: type[Person] = Person,
        disease: Disease | None = None,
        preset: str | None = None,
        policies: Sequence[Policy] = (),
    ) -> dict[str, Parameter]:
        """The parameters that a model with these parts takes, each with its value as default.

        Example:
            >>> from epichoice.models import OutbreakModel
            >>> OutbreakModel.declared_parameters()["threshold"].allowed
            'a number from 0 to 1'
        """
        stack, values = settings.apply_preset(cls, preset, behaviours, {})
        disease = settings.as_disease(cls, disease)
        parts = Parts(cls, person_class, disease, as_stack(stack), policies)
        declared = {}
        for name, (owner, found) in parts.owners.items():
            usual = found.default if isinstance(owner, type) else getattr(owner, name)
            declared[name] = found.with_(
                default=found.check(values[name]) if name in values else usual
            )
        return declared

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of every parameter, and the name of the network if one was given.

        Where behaviours differ, it has the first one's. `mean_degree` is as it was asked for.

        Example:
            >>> first = EpidemicModel(network="town", people=200, r0=2, rng=1)
            >>> EpidemicModel(**first.parameters, rng=1).run().equals(first.run())
            True
        """
        return values_in_force(self) | self.__network_asked

    def __getattr__(self, name: str) -> Any:
        """A parameter of one of the model's parts."""
        if "_planner" in vars(self) and not name.startswith("_"):
            if (part := self._planner.part_with(name)) is not None:
                return getattr(part, name)
            if name in later_names.PARAMETERS and name in self.population.person_parameters:
                return self.population.person_parameters[name]
        return super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        """Setting a parameter on the model changes it from now on, or says why it cannot."""
        planner = vars(self).get("_planner")
        if name in _SET_DAILY or name[0] == "_" or not planner or planner.phase is Phase.BUILDING:
            super().__setattr__(name, value)
        elif name not in vars(self) and changes.is_parameter(planner, name):
            changes.set_parameter(planner, name, value)
        else:
            super().__setattr__(name, changes.checked_attribute(planner, name, value))
            planner.look_again()
            if name == "r0":
                network = self.population.network
                self.disease = changes.with_r0(Parts.of(self), self.r0, network, self.continuous)

    def person(self, label: Any) -> Person:
        """The person on a node. Labels from a file are text, and generated ones count from 0."""
        network = self.population.contacts.given
        if label not in network.index:
            examples = ", ".join(map(repr, network.labels[:3]))
            raise ValueError(f"Nobody has the label {label!r}. Labels look like {examples}.")
        found: Person = self.population.people[network.index[label]]
        return found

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
        """The approximate R₀ on this network, if nobody took any care and it had no clustering.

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
        with self._planner.given.in_use():  # so that the copy gets this model's state of its parts
            return vars(self) | {"rounds": {}}


_KEYWORDS = inspect.signature(EpidemicModel.__init__).parameters.keys() - {"self", "kwargs", "seed"}


def _as_list(behaviours: Any) -> list[Behaviour]:
    """The behaviours that everyone has. Those that a function gives are not known yet."""
    return list(behaviours) if isinstance(behaviours, list | tuple) else []
