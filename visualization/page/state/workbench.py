"""One tab's choices and the runs that they give, with each change that the user can make."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ....agents import Person
from ....behaviours import Parameter
from ....behaviours.parameters import declared_by
from ....models import EpidemicModel
from ....models.parameters import Parts
from ....models.settings import NETWORK_PARAMETERS, as_disease
from ....policies import Closure, Policy
from ...errors import describe_error
from ...first_scene import FIRST
from .catalogue import OWN, Catalogue, Source, own_keywords
from .colouring import Colouring, Quality, qualities_of
from .plan import RunPlan
from .recording import Recording
from .setups import ON_A_PERSON, Act, Setup, Variant
from .uploads import check_size

SEED = Parameter(1, ge=0, le=10**15, annotation=int)  # exact in a browser
YOURS = "your_settings"
DROPPED = "Acts on people, policies or parameters that have gone were dropped. "


class Workbench:
    """A change here starts the runs again from day 0, or raises and leaves them as they were.

    Attributes:
        problem: Why the page could not open as it was asked to.
        day: The day to show after the latest change.
        notice: What the user should know of that change.
    """

    def __init__(self, model: Any = "outbreak", keywords: Mapping[str, Any] | None = None) -> None:
        self.catalogue = Catalogue()
        self.problem, self.day, self.notice = "", 0, ""
        self.runs: list[Recording] = []
        self._left: dict[str, Setup] = {}  # each model's setup when the user last saw it
        try:
            self.apply(self.catalogue.adopt(model, keywords or {}))
        except Exception as error:
            self.problem = (
                f"{describe_error(error)} The page has opened with its defaults instead. "
            )
            self.catalogue.person_class = None
            self.catalogue.fixed.clear()
            self.apply(Setup())
        self.opening, self._opening_controls = self.setup, self.runs[0].first_controls

    def apply(self, setup: Setup) -> None:
        """Start the runs of a setup. Acts and a colour that no longer suit it are dropped."""
        setup = replace(setup, seed=_checked_seed(setup.seed))
        plans = [self._plan(setup, variant) for variant in setup.variants]
        models = [plan.build() for plan in plans]
        is_grown = self.runs and models[0].people > self.runs[0].model.people
        if is_grown and not self.catalogue.source(setup.network):
            check_size(models[0].people, 0)  # since a model's own keyword may size it
        colour = setup.colour if setup.colour in self.qualities(models, setup) else ""
        colouring = self.colouring(colour, models, setup)
        runs = [Recording(*each, colouring) for each in zip(plans, models, strict=True)]
        for run, old in zip(runs, self.runs, strict=False):
            is_same_code = list(map(type, run.model.behaviours)) == list(
                map(type, old.model.behaviours)
            )
            run.repeats = old.repeats or not is_same_code
        if any(len(run.plan.acts) < len(plan.acts) for run, plan in zip(runs, plans, strict=True)):
            self.notice = DROPPED
        self.setup, self.runs = replace(setup, colour=colour), runs
        for side, run in enumerate(runs):
            self.keep(side, run, 0)

    def _plan(self, setup: Setup, variant: Variant) -> RunPlan:
        cls = self.catalogue.models[setup.model]
        sizes = declared_by(cls) | own_keywords(cls)
        people, degree = (
            sizes[name].check(setup.sizes.get(name, sizes[name].default))
            for name in ("people", "mean_degree")
        )
        if source := self.catalogue.source(setup.network):
            people = len(source.network)
        else:
            check_size(people, degree)
        keywords = self.catalogue.keywords(setup, variant)
        usual = keywords.get("disease", cls.default_disease).initial_infected
        if 2 * usual > people and not keywords.keys() & {"initial_infected", "first_cases"}:
            keywords["initial_infected"] = 1  # the paper's would be most of this network
        return RunPlan(cls, keywords, variant.acts, self.catalogue.policies)

    def keep(self, side: int, run: Recording, day: int) -> None:
        """Have a side show a run, with its acts, from a day. A new side is like the first."""
        variant = self.setup.variants[min(side, len(self.setup.variants) - 1)]
        self.setup = self.setup.with_variant(side, replace(variant, acts=run.plan.acts))
        self.runs[side : side + 1], self.day = [run], day

    def rerun(self, side: int, acts: tuple[Act, ...], day: int) -> None:
        """Give a side other acts, and run it up to a day again."""
        run = self.runs[side]
        self.keep(side, run.again(replace(run.plan, acts=acts), run.film.colouring, day), day)

    def qualities(self, models: list[EpidemicModel], setup: Setup) -> dict[str, Quality]:
        """What the people of a setup's models can be coloured by."""
        return qualities_of(models, [p for each in setup.variants for p in self._added(each)])

    def colouring(self, name: str, models: list[EpidemicModel], setup: Setup) -> Colouring | None:
        """A new colouring by one of those, or None for no name."""
        return Colouring(self.qualities(models, setup)[name]) if name else None

    def _added(self, variant: Variant) -> list[Policy]:
        return [self.catalogue.policies[act.subject] for act in variant.acts if act.kind == "add"]

    def declared(self, setup: Setup, variant: Variant) -> dict[str, Parameter]:
        """The parameters that one side of a setup may have, before its model is made."""
        cls, keywords = self.catalogue.models[setup.model], self.catalogue.keywords(setup, variant)
        stack = keywords.get("behaviours", [each() for each in cls.default_behaviours])
        parts = Parts(
            cls,
            keywords.get("person_class", Person),
            as_disease(cls, keywords.get("disease")),
            () if callable(stack) else stack,
            [*keywords.get("policies", ()), *self._added(variant)],
        )
        is_as_opened = setup.model == self.opening.model
        return (self._opening_controls.declared if is_as_opened else {}) | parts.declared

    @property
    def source(self) -> Source | None:
        """The network, unless it is generated."""
        return self.catalogue.source(self.setup.network)

    def behaviours(self, side: int) -> tuple[str, ...]:
        """The names of the behaviours in force."""
        chosen = self.setup.variants[side].behaviours
        return (
            self.catalogue.names_of(self.runs[side].model.behaviours) if chosen is None else chosen
        )

    def scenarios(self) -> dict[str, tuple[str, Variant]]:
        """The description and variant of each preset, and of what the app was opened with."""
        name = self.setup.model
        found = {
            key: (preset.description, self.catalogue.scenario(name, key))
            for key, preset in self.catalogue.models[name].presets.items()
        }
        own = self.opening.variants[0]
        if name == self.opening.model and all(own != variant for _, variant in found.values()):
            return {YOURS: ("What the app was opened with", own), **found}
        return found

    def reset(self) -> None:
        """Go back to day 0, keeping every choice."""
        self.apply(self.setup)

    def choose_model(self, name: str) -> None:
        """Switch models. The seed and a user's own network come along."""
        self._left[self.setup.model] = self.setup
        setup = replace(self._left.get(name, Setup(name)), seed=self.setup.seed)
        is_own = self.source and name != FIRST and setup.network != self.setup.network
        self.apply(self.with_others(setup, network=self.setup.network) if is_own else setup)

    def choose_network(self, name: str) -> None:
        """Switch to a generator, or to a network that was given or uploaded."""
        sizes = dict(self.setup.sizes)
        if name == "regular" and "mean_degree" in sizes:
            sizes["mean_degree"] = round(sizes["mean_degree"])
        self.apply(self.with_others(self.setup, network=name, sizes=sizes))

    def choose_seed(self, seed: Any) -> None:
        """Change the seed of both sides."""
        self.apply(replace(self.setup, seed=seed))

    def choose_scenario(self, side: int, name: str) -> None:
        """Give one side a preset's behaviours and values."""
        variant = replace(self.scenarios()[name][1], acts=self.setup.variants[side].acts)
        self.apply(self.setup.with_variant(side, variant))

    def choose_scheduler(self, side: int, name: str) -> None:
        """Change one side's scheduler. An empty name is the model's own."""
        variant = replace(self.setup.variants[side], scheduler=name or None)
        self.apply(self.setup.with_variant(side, variant))

    def choose_behaviour(self, side: int, name: str, on: bool) -> None:
        """Add or remove a behaviour. The values that only it had go with it."""
        names = [other for other in self.behaviours(side) if other not in (name, OWN)]
        if on:
            names = [OWN] if name == OWN else [*names, name]
        variant = self.setup.variants[side]
        stack = [self.catalogue.behaviours[each] for each in names if each != OWN]
        values = self._still_used(
            side, [*stack, *map(self.catalogue.policies.get, variant.policies)]
        )
        changed = replace(variant, behaviours=tuple(names), values=values)
        self.apply(self.setup.with_variant(side, changed))

    def choose_policy(self, side: int, name: str, on: bool) -> None:
        """Add or remove a policy."""
        variant, model = self.setup.variants[side], self.runs[side].model
        others = tuple(other for other in variant.policies if other != name)
        names = (*others, name) if on else others
        policies = [self.catalogue.policies[each] for each in names]
        values = self._still_used(side, [*model.behaviours, *policies])
        values |= self.opening_values(name) if on else {}
        self.apply(self.setup.with_variant(side, replace(variant, policies=names, values=values)))

    def opening_values(self, policy: str) -> dict[str, Any]:
        """What a policy needs here: with no school to shut, a closure takes another layer."""
        layers = self.runs[0].model.population.contacts.transmitting
        chosen = self.catalogue.policies[policy]
        lacks = isinstance(chosen, Closure) and chosen.layer not in layers
        return {"layer": layers[-1]} if lacks else {}

    def _still_used(self, side: int, parts: list[Any]) -> dict[str, Any]:
        """A side's values, without those that only its present behaviours and policies have."""
        variant, model = self.setup.variants[side], self.runs[side].model
        present = [*model.behaviours, *map(self.catalogue.policies.__getitem__, variant.policies)]
        gone = {key for part in present for key in part.declared}
        gone -= {key for part in (model.disease, *parts) for key in part.declared}
        return {key: value for key, value in variant.values.items() if key not in gone}

    def set_values(self, values: Mapping[str, Any], side: int | None = None) -> None:
        """Set parameters from what was typed, on one side or both. The network's hold for both."""
        setup = self.setup
        sides = range(len(self.runs)) if side is None else [side]
        for each in sides:
            run, kept = self.runs[each], dict(setup.variants[each].values)
            rivals = {"r0", run.model.disease.transmission_parameter}  # each sets the other
            for name, typed in values.items():
                value = run.first_controls.checked(name, typed)
                if name in NETWORK_PARAMETERS:
                    setup = self.with_others(setup, sizes={**setup.sizes, name: value})
                else:
                    gone = rivals if name in rivals else ()
                    kept = {key: x for key, x in kept.items() if key not in gone} | {name: value}
            setup = setup.with_variant(each, replace(setup.variants[each], values=kept))
        self.apply(setup)

    def compare(self, on: bool, day: int = 0) -> None:
        """Add a second side, which starts as the first preset that differs, or drop it on a day."""
        first = self.setup.variants[0]
        if not on:
            self.setup, self.runs = replace(self.setup, variants=(first,)), self.runs[:1]
            self.day = day
            return
        offered = [variant for _, variant in self.scenarios().values()]
        others = [each for each in offered if each != first] if first in offered else []
        self.apply(replace(self.setup, variants=(first, others[0] if others else first.unacted)))

    def with_others(self, setup: Setup, **changes: Any) -> Setup:
        """A setup with another network, and so without the acts on the people of this one."""
        variants = tuple(
            replace(each, acts=tuple(act for act in each.acts if act.kind not in ON_A_PERSON))
            for each in setup.variants
        )
        self.notice = DROPPED if variants != setup.variants else ""
        return replace(setup, variants=variants, **changes)


def _checked_seed(seed: Any) -> int:
    try:
        return int(SEED.check(seed))
    except ValueError:
        raise ValueError(f"The seed must be a whole number from 0 to 10¹⁵, not {seed!r}.") from None
