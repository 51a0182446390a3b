"""Which parameters a model has, which of its parts has each, and handing values to those parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from ..agents import Person, Population
from ..behaviours import Behaviour
from ..behaviours.behaviour import as_stack, distinct
from ..behaviours.parameters import LaterParameter, Parameter, Parameterised, declared_by
from ..policies import Policy
from .compat import later_names
from .compat.reuse import shallow_copy
from .diseases.disease import Disease
from .interface import WholeModel

Part = TypeVar("Part", bound=Parameterised)


@dataclass(frozen=True)
class Parts:
    """All in a model that has parameters. The model need not have been built."""

    model_class: type
    person_class: type[Person]
    disease: Disease
    behaviours: Sequence[Behaviour] = ()
    policies: Sequence[Policy] = ()

    @classmethod
    def of(cls, model: WholeModel) -> "Parts":
        """The parts that a model has now."""
        behaviours, policies = behaviours_in(model.population), model.population.policies
        return cls(type(model), model.person_class, model.disease, behaviours, policies)

    @property
    def objects(self) -> list[Parameterised]:
        """The disease, the behaviours and the policies."""
        return [self.disease, *self.behaviours, *self.policies]

    @property
    def classes(self) -> tuple[type, ...]:
        """The class of each part, once."""
        found = (*map(type, self.objects), self.person_class, self.model_class)
        return tuple(dict.fromkeys(found))

    @cached_property
    def of_the_model(self) -> dict[str, Parameter]:
        """The parameters of the model's own class."""
        return declared_by(self.model_class)

    @cached_property
    def of_people(self) -> dict[str, Parameter]:
        """The parameters of the people's class."""
        return declared_by(self.person_class)

    def of_part(self, part: Parameterised) -> Mapping[str, Parameter]:
        """An object's parameters, but for those that give way to a user's of the same name."""
        if not self.taken:
            return part.declared
        return {
            name: found
            for name, found in part.declared.items()
            if not (name in self.taken and isinstance(found, LaterParameter))
        }

    @cached_property
    def taken(self) -> dict[str, type]:
        """The names of those that give way, each with the user's class that has it."""
        declarations = {type(part): part.declared for part in (self.disease, *self.behaviours)}
        declarations |= {self.person_class: self.of_people, self.model_class: self.of_the_model}
        return later_names.taken_names(declarations)

    @cached_property
    def owners(self) -> dict[str, tuple[Any, Parameter]]:
        """Every parameter, with the first part that has it.

        That is the model's class, the people's class, the disease, a behaviour or a policy.
        """
        found: dict[str, tuple[Any, Parameter]] = {}
        firsts = {type(part): part for part in reversed(self.objects)}
        for part in (firsts[cls] for cls in dict.fromkeys(map(type, self.objects))):
            for name, declared in self.of_part(part).items():
                found.setdefault(name, (part, declared))
        found |= {name: (self.person_class, each) for name, each in self.of_people.items()}
        found |= {name: (self.model_class, each) for name, each in self.of_the_model.items()}
        return found

    @property
    def declared(self) -> dict[str, Parameter]:
        """Every parameter, as the first part that has it declares it."""
        return {name: declared for name, (_, declared) in self.owners.items()}

    def with_values(self, part: Part, values: Mapping[str, Any]) -> Part:
        """`part` with those of the values that it has. The original is never changed."""
        declared = self.of_part(part)
        if not (names := [name for name in values if name in declared]):
            return part
        changed: Part = shallow_copy(part)
        for name in names:
            setattr(changed, name, declared[name].check(values[name]))
        return changed

    def hand_to_behaviours(self, population: Population, values: Mapping[str, Any]) -> None:
        """Give everyone's behaviours these values. Whatever people shared, they still share."""
        changed = {id(each): self.with_values(each, values) for each in self.behaviours}
        if any(changed[id(each)] is not each for each in self.behaviours):
            stacks = {
                key: tuple(changed[id(each)] for each in stack)
                for key, stack in distinct(population.stacks).items()
            }
            population.stacks = [stacks[id(stack)] for stack in population.stacks]
            population.revision += 1


def behaviours_in(population: Population) -> list[Behaviour]:
    """Every behaviour that someone has."""
    stacks = distinct(population.stacks).values()
    return list({id(each): each for stack in stacks for each in as_stack(stack)}.values())


def values_for(declared: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    """Each declared parameter's value: the one given, or its default."""
    return {name: found.check(given.get(name, found.default)) for name, found in declared.items()}


def values_in_force(model: WholeModel) -> dict[str, Any]:
    """The value of every parameter, with the `mean_degree` that the network turned out to have."""
    values = {}
    for name, (owner, _) in sorted(Parts.of(model).owners.items()):
        if owner is model.person_class:
            values[name] = model.population.person_parameters[name]
        else:
            values[name] = vars(model)[name] if owner is type(model) else getattr(owner, name)
    return values
