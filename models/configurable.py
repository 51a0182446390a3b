"""A model's defaults and presets, and its parameters, wherever among its parts they live."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar

import mesa

from ..agents import Person, Population
from ..agents.layers import ModelLayers
from ..behaviours import Behaviour
from ..behaviours.behaviour import as_stack, distinct
from ..behaviours.parameters import (
    LaterParameter,
    Parameter,
    Parameterised,
    declared_by,
    meant_by,
    parameter,
)
from ..engine.members import Latecomer
from ..engine.mentions import is_mentioned
from ..networks import ContactNetwork, Layer
from ..policies import Policy
from . import policy_calls, settings
from .checks.mistakes import warn
from .compat import later_names
from .compat.reuse import Loans
from .diseases.disease import Disease
from .diseases.transmissibility import transmission_for
from .planner import Planner
from .scheduling.schedulers import RandomOrder, Scheduler, as_scheduler
from .settings import Preset

# What a model is built from, and so cannot be given a new value.
_BUILT_IN = {"network", *settings.NETWORK_PARAMETERS}
_MAY_BE_A_SUBCLASS_OWN = {"grid", "person_class", "preset", "first_cases", "seed", "correlations"}
_OF_PARTS = {"layers": "network=...", "policies": "policies=..., or call add_policy"}
_SET_DAILY = {"day", "steps", "time", "running"}

Behaviours = Sequence[Behaviour] | Callable[[Person], Sequence[Behaviour]]


class ConfigurableModel(mesa.Model):  # type: ignore[misc]
    """The half of `EpidemicModel` that a preset fills in by assigning class attributes."""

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
    day: int
    _traits: dict[str, Any]  # the parameters of the people's class
    _planner: Planner
    _loans: Loans
    _mid_day: bool

    @classmethod
    def _apply_preset(
        cls, name: str | None, behaviours: Behaviours | None, parameters: Mapping[str, Any]
    ) -> tuple[Behaviours, dict[str, Any]]:
        if name is not None and name not in cls.presets:
            names = ", ".join(map(repr, cls.presets)) or "none"
            raise ValueError(f"{cls.__name__} has no preset {name!r}. It has: {names}.")
        preset = Preset("") if name is None else cls.presets[name]
        if behaviours is None:
            usual = cls.default_behaviours if preset.behaviours is None else preset.behaviours
            behaviours = [behaviour() for behaviour in usual]
        elif isinstance(behaviours, type) or not callable(behaviours):
            behaviours = as_stack(behaviours)
        return behaviours, {**preset.parameters, **parameters}

    @classmethod
    def _as_disease(cls, disease: Disease | None) -> Disease:
        if disease is not None and not isinstance(disease, Disease):
            raise TypeError(f"disease must be an instance, such as Disease(), not {disease!r}.")
        return cls.default_disease() if disease is None else disease

    @property
    def network(self) -> ContactNetwork:
        """A snapshot of the contacts as they are now."""
        state = vars(self)  # a subclass may keep its graph here until the model is built
        found: ContactNetwork = self.population.network if "population" in state else self.__network
        return found

    @network.setter
    def network(self, network: Any) -> None:
        self.__network = network

    @Latecomer
    def layers(self) -> ModelLayers:
        """The layers by name. Setting one's `strength` changes this model from now on."""
        return self.population.layers

    @Latecomer
    def policies(self) -> tuple[Policy, ...]:
        """The policies in force."""
        return tuple(self.population.policies)

    @Latecomer
    def add_policy(self) -> Callable[[Policy], None]:
        """`model.add_policy(Closure())` brings a policy in from the next day.

        Call it between two days, with a `Policy` that is not in force already. It returns nothing.
        """
        return partial(policy_calls.add, self)

    @Latecomer
    def remove_policy(self) -> Callable[[Policy | type[Policy]], None]:
        """`model.remove_policy(Closure)` ends a policy, given as itself or as its class.

        Call it between two days. A class ends every policy of that class. It returns nothing.
        """
        return partial(policy_calls.remove, self)

    @property
    def behaviours(self) -> list[Behaviour]:
        """Every behaviour that someone has."""
        stacks = self.population.stacks
        shared = distinct(stacks).values()
        return list({id(found): found for stack in shared for found in as_stack(stack)}.values())

    def _all_parts(self) -> list[Parameterised]:
        """All that has parameters, but for the model itself and its people."""
        return [self.disease, *self.behaviours, *self.population.policies]

    def _taken_names(self, parts: Iterable[Parameterised]) -> set[str]:
        """The names of our later parameters that the user has for their own."""
        own = declared_by(self.person_class, Person), declared_by(type(self), ConfigurableModel)
        return settings.taken_names(*own, *{type(part): part.declared for part in parts}.values())

    def _disease_with(
        self, disease: Disease, values: Mapping[str, Any], behaviours: Behaviours
    ) -> Disease:
        """A disease with its values. Later names wait until all behaviours are known."""
        if callable(behaviours):
            return settings.with_values(disease, values, LaterParameter.NAMES)
        return settings.with_values(disease, values, self._taken_names([disease, *behaviours]))

    def _hand_on(self, values: Mapping[str, Any], to_policies: bool = True) -> None:
        """Give these values to the behaviours and the policies that have them."""
        population = self.population
        if to_policies:
            population.policies = [
                settings.with_values(each, values) for each in population.policies
            ]
        if any(name in behaviour.declared for behaviour in self.behaviours for name in values):
            taken = self._taken_names(self._all_parts())
            population.stacks = settings.hand_to_stacks(population.stacks, values, taken)
            population.revision += 1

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

        Args:
            behaviours: The behaviours. The default is the preset's, or else the model's own.
            person_class: The class of the people.
            disease: The disease. The default is the model's own.
            preset: The name of a preset, whose values become the defaults.
            policies: The policies.

        Returns:
            Each `Parameter`, by name.

        Example:
            >>> from epichoice.models import OutbreakModel
            >>> OutbreakModel.declared_parameters()["threshold"].allowed
            'a number from 0 to 1'
        """
        stack, values = cls._apply_preset(preset, behaviours, {})
        declared: dict[str, Parameter] = {}
        parts = (cls._as_disease(disease), *as_stack(stack), *policies)
        taken = settings.taken_names(*(part.declared for part in parts))
        for part in parts:
            for name, found in settings.parameters_of(part, taken).items():
                declared.setdefault(name, found.with_(default=getattr(part, name)))
        declared |= declared_by(person_class, Person) | declared_by(cls, ConfigurableModel)
        for name in values.keys() & declared.keys():
            declared[name] = declared[name].with_(default=declared[name].check(values[name]))
        return declared

    def _declared_parameters_now(self) -> dict[str, Parameter]:
        """The parameters of all the model's parts."""
        own = declared_by(self.person_class, Person) | declared_by(type(self), ConfigurableModel)
        return settings.declared_in(self._all_parts()) | own

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of every parameter. Where behaviours differ, the first one's."""
        values: dict[str, Any] = {}
        taken = self._taken_names(parts := self._all_parts())
        for part in parts:
            for name in settings.parameters_of(part, taken).keys() - values.keys():
                values[name] = getattr(part, name)
        own = {name: vars(self)[name] for name in declared_by(type(self), ConfigurableModel)}
        return dict(sorted((values | self._traits | own).items()))

    def __getattr__(self, name: str) -> Any:
        part = self._part_with(name)
        if part is None and name in LaterParameter.NAMES and name in vars(self).get("_traits", ()):
            return self._traits[name]
        return super().__getattribute__(name) if part is None else getattr(part, name)

    def _part_with(self, name: str) -> Any:
        """The first of the model's parts that has a parameter of this name, or None."""
        if "_planner" not in vars(self) or name.startswith("_"):
            return None
        population = self.population
        parts = self.disease, *population.stacks[0], *self._planner.behaviours, *population.policies
        taken = self._taken_names(parts) if name in LaterParameter.NAMES else ()
        return next((part for part in parts if name in settings.parameters_of(part, taken)), None)

    def __setattr__(self, name: str, value: Any) -> None:
        """Setting a parameter on the model changes it from now on, or says why it cannot."""
        state = vars(self)
        if "_takes_settings" not in state or name in _SET_DAILY or name[0] == "_":
            super().__setattr__(name, value)
        elif name not in state and self.__is_parameter(name):
            is_by_a_hook = self._mid_day or "datacollector" not in state
            with self._loans.in_use():  # so that the copies get this model's state
                self.__set_parameter(name, value, is_by_a_hook)
        else:
            value = self.__checked(name, value)
            super().__setattr__(name, value)
            self._planner.look_again()
            if name == "r0":
                self._set_transmission(self.population.network)

    def __is_parameter(self, name: str) -> bool:
        parts = self._all_parts()
        if name in LaterParameter.NAMES and not self._taken_names(parts) & {name}:
            users = [self.person_class, *set(map(type, self.behaviours)), type(self.disease)]
            if later_names.is_models_own(type(self), name, users):
                return False
        return any(name in part.declared for part in parts)

    def __set_parameter(self, name: str, value: Any, is_by_a_hook: bool) -> None:
        disease = self._disease_with(self.disease, {name: value}, self.behaviours)
        if name in self._planner.used_up() and getattr(disease, name) != getattr(
            self.disease, name
        ):
            message = f"{name} can no longer be used. Make a new model with {name}={value!r}."
            if type(disease).end_day.__module__.startswith("epichoice."):
                raise ValueError(message)
            warn(message)  # a disease of the user's own may use it again
        if (
            name == "introduction_day"
            and disease.introduction_day <= self.day < self.disease.introduction_day
        ):
            raise ValueError(
                f"Day {self.day} is over, so the first cases must come later than that."
            )
        self.disease = disease
        for policy in self.population.policies if is_by_a_hook else ():
            if name in policy.declared:  # in place, since its hook may be under way
                setattr(policy, name, value)
        self._hand_on({name: value}, to_policies=not is_by_a_hook)
        self._planner.look_at_disease()
        self._planner.warn_of_mix_ups([name])

    def __checked(self, name: str, value: Any) -> Any:
        """The value for one of the model's own attributes."""
        state, too_late = vars(self), f"The model has been built, so setting {name} changes nothing"
        if name in _BUILT_IN and value != getattr(self, name):
            raise ValueError(f"{too_late}. Make a new model with {name}=...")
        if name in {*_MAY_BE_A_SUBCLASS_OWN, *self._traits} and value is not state.get(name):
            warn(f"{too_late} in the run. Give it when you make the model.")
        elif (
            name in _OF_PARTS
            and isinstance(value, list | tuple)
            and any(isinstance(each, Layer | Policy) for each in value)
        ):
            raise ValueError(f"{too_late}. Make a new model with {_OF_PARTS[name]}.")
        elif (
            name not in state
            and not is_mentioned(name, [type(self)])
            and (meant := meant_by(name, self._declared_parameters_now(), 0.85))
        ):
            warn(f"Setting {name} on the model changes no parameter. Did you mean {meant[0]!r}?")
        if name == "r0":
            return declared_by(type(self), ConfigurableModel)[name].check(value)
        if name == "disease":
            return self._as_disease(value)
        return as_scheduler(value) if name == "scheduler" else value

    def _set_transmission(self, network: ContactNetwork) -> None:
        """Give the disease the transmission that `r0` asks for."""
        if self.r0 is not None:
            value = transmission_for(self.r0, self.disease, network, self.continuous)
            self.disease = settings.with_values(
                self.disease, {self.disease.transmission_parameter: value}
            )
