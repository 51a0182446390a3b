"""What compiles, what stays in Python and why, and that neither changes an answer."""

import ast
import functools
import linecache
import math
import runpy
import traceback
from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from epichoice.agents import Health, Person
from epichoice.behaviours import Behaviour, Memory, SEUDecider, ThresholdVaccinator
from epichoice.engine.compiler import programs
from epichoice.models import SCHEDULERS, EpidemicModel, OutbreakModel, SeasonalFluModel

GRAPH = nx.karate_club_graph()
SMALL = {"network": GRAPH, "initial_infected": 3, "r0": 3, "rng": 1}
LEVEL, BANDS, BY_CLUB = 0.25, ((3, 0.1), (6, 0.3), (99, 0.6)), {"Officer": 0.2, "Mr. Hi": 0.7}


def level():
    return LEVEL


def both(days=12, model=OutbreakModel, between=None, **keywords):
    """A compiled model, once its run is known to equal the one in Python."""
    models = [model(**SMALL | keywords, bulk=bulk) for bulk in ("always", False)]
    for each in models:
        each.run(days)
        if between:
            between(each)
            each.step()
    assert_frame_equal(models[0].run(0), models[1].run(0), check_exact=True)
    assert_frame_equal(models[0].people_table(), models[1].people_table())
    return models[0]


class Belief(NamedTuple):
    risk: float
    weight: float = 0.5

    @property
    def felt(self):
        return self.risk * self.weight


class Tables(Behaviour):
    column = "club"

    def protection(self, person):
        for most, care in BANDS:  # noqa: B007
            if person.degree <= most:
                break
        club = person.attributes[self.column]
        return care * BY_CLUB[club] * (club != "Officer" or person.attributes.get("age", 1))


class Helpers(Behaviour):
    @property
    def half(self):
        return self.__scaled(1, by=2)

    def __scaled(self, x, *, by=1):
        return x / by

    @staticmethod
    def squash(x):
        return 1 / (1 + math.exp(-x))

    def protection(self, person):
        hub = max(person.neighbours, key=lambda other: other.degree)
        return Belief(self.squash(hub.infectious_neighbours - 2)).felt * self.half * level()


class Lists(Behaviour):
    def protection(self, person):
        counts = [0] * 6
        for other in person.neighbours:
            counts[other.health] += 1
        ill = [n for n in person.neighbours if n.health in (Health.EXPOSED, Health.INFECTIOUS)]
        weighted = sum(k * count for k, count in enumerate(counts))
        worst = min((n.infection_day for n in ill), default=person.day)
        return math.tanh(weighted / 20 + len(ill) / 10 + (person.day - worst) / 30)


class World(Behaviour):
    def protection(self, person):
        population, source = person.population, person.neighbours[0].infected_by
        seen = population.count(Health.INFECTIOUS) / population.size + person.infectious_two_away
        closed = person.model.day > 4 and person.disease.vaccine_on_offer(person.day)
        return min(1, seen / 9 + 0.1 * closed + (0 if source is None else 1 / source.degree))


@pytest.mark.parametrize("behaviour", [Tables, Helpers, Lists, World])
def test_the_language_compiles(behaviour):
    model = both(behaviours=[behaviour()])
    assert model.run(0).protection.any()
    assert model.why_in_python == {}


class Worrier(Person):
    worry = 0

    def __init__(self, model):
        super().__init__(model)
        self.friend, self.calm = None, np.float64(self.trait("calm"))

    def start(self):
        self.friend = self.neighbours[0]

    def step(self):
        self.worry += self.friend.infectious_neighbours * self.calm

    def wants_vaccine(self):
        return self.worry > 1 or super().wants_vaccine()


class Doubter(Behaviour):
    doubt = 0.5

    def refuses_vaccine(self, person):
        return person.trait("doubt") < self.doubt


def each_their_own(person):
    stack = [ThresholdVaccinator(threshold=person.trait("threshold"))]
    return stack + [Doubter(doubt=person.trait("how much"))] * (person.pos % 2)


@pytest.mark.parametrize("scheduler", SCHEDULERS)
@pytest.mark.parametrize("model", [OutbreakModel, SeasonalFluModel])
def test_stacks_vetoes_overrides_and_a_parameter_for_each_person(model, scheduler):
    fast = both(model=model, scheduler=scheduler, behaviours=each_their_own, person_class=Worrier)
    assert fast.run(0).vaccinated.any() and max(fast.agents.get("worry")) > 1
    assert not fast.asked_in_python and fast.person(0).friend is fast.person(1)


def test_a_rare_change_of_health_is_left_to_python_with_its_writes_undone():
    class Wanes(Behaviour):
        evenings = Memory(0)

        def end_of_day(self, person):
            self.evenings[person] += 1
            if person.health is Health.RECOVERED and person.draw("wanes") < 0.2:
                person.health = Health.SUSCEPTIBLE

    for scheduler in SCHEDULERS:
        model = both(30, behaviours=[Wanes()], scheduler=scheduler)
        assert max(model.agents.get("infections")) > 1
        assert set(Wanes.evenings.column(model.population)) == {30}
        assert not model.asked_in_python


def test_integers_have_no_limit_and_round_as_in_python():
    class Exact(Behaviour):
        found = Memory(0.0)

        def end_of_day(self, person):
            self.found[person] = (3 ** (30 + person.degree) + 1) % 10 + round(2.5) + -7 // 2

    model = both(1, behaviours=[Exact()])
    assert Exact.found[model.person(0)] == (3**46 + 1) % 10 + 2 - 4
    assert Exact.found[model.person(11)] == (3**31 + 1) % 10 + 2 - 4


class Faulty(Behaviour):
    fault = ""

    def protection(self, person):
        if self.fault == "division":
            return 0 / person.infectious_neighbours  # ZeroDivisionError
        if self.fault == "none":
            return person.infection_day * 0  # TypeError
        if self.fault == "domain":
            return math.log(person.infectious_neighbours) * 0  # ValueError
        if self.fault == "nan":
            return math.inf - math.inf
        if self.fault == "range":
            return person.degree


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous"])
@pytest.mark.parametrize("fault", ["division", "none", "domain", "nan", "range", "no return"])
def test_an_error_is_pythons_own_at_the_users_line(fault, scheduler):
    errors = []
    for bulk in ("always", False):
        model = OutbreakModel(
            **SMALL, behaviours=[Faulty(fault=fault)], scheduler=scheduler, bulk=bulk
        )
        with pytest.raises((ZeroDivisionError, TypeError, ValueError)) as raised:
            model.run(1)
        errors.append((raised.type, str(raised.value)))
        last = traceback.extract_tb(raised.tb)[-1]
        if last.filename == __file__:
            assert last.line.endswith(f"# {raised.type.__name__}")
        else:
            assert (
                f"test_translator.py, line {Faulty.protection.__code__.co_firstlineno}"
                in errors[0][1]
            )
    assert errors[0] == errors[1]


class Steady(Behaviour):
    scale = 1.0

    def protection(self, person):
        return self.share() * self.scale * getattr(person, "keenness", 1)

    def share(self):
        return level()


CHANGES = {
    "on the model": lambda model, patch: setattr(model, "scale", 2),
    "on the behaviour": lambda model, patch: setattr(model.behaviours[0], "scale", 2),
    "on the class": lambda model, patch: patch.setattr(Steady, "scale", 2),
    "a constant": lambda model, patch: patch.setitem(globals(), "LEVEL", 0.5),
    "a helper": lambda model, patch: patch.setitem(globals(), "level", lambda: 0.5),
    "its code": lambda model, patch: patch.setattr(level, "__code__", (lambda: 0.5).__code__),
    "a method": lambda model, patch: patch.setattr(Steady, "share", lambda self: 0.5),
    "one's method": lambda model, patch: setattr(model.behaviours[0], "share", lambda: 0.5),
    "people": lambda model, patch: model.agents.set("keenness", 2),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_in_mid_run_takes_effect(change, monkeypatch):
    model = EpidemicModel(network=GRAPH, behaviours=[Steady()], initial_infected=0, bulk="always")
    model.step()
    CHANGES[change](model, monkeypatch)
    model.step()
    assert list(model.run(0).protection) == [0, 0.25, 0.5]
    assert not model.asked_in_python


def test_constant_lambdas_on_one_line_are_told_apart():
    low, high, folded = (lambda: 0.125), (lambda: 0.25), (lambda: 1 / 2)

    class Adds(Behaviour):
        def protection(self, person):
            return low() + high() + folded()

    model = EpidemicModel(network=GRAPH, behaviours=[Adds()], initial_infected=0, bulk="always")
    assert model.run(1).protection[1] == 0.875 and not model.asked_in_python


def test_a_hook_added_to_a_class_in_mid_run_is_asked(monkeypatch):
    model = EpidemicModel(network=GRAPH, behaviours=[Steady()], initial_infected=0)
    model.step()
    monkeypatch.setattr(Steady, "wants_vaccine", lambda self, person: True, raising=False)
    model.step()
    assert list(model.run(0).vaccinated) == [0, 0, 34]


def test_a_change_by_a_python_hook_reaches_a_compiled_one_in_the_same_turns():
    class Clinic(Behaviour):
        def wants_vaccine(self, person):
            return person.model.doses_left > 0

    class Clerk(Behaviour):
        def refuses_vaccine(self, person):
            person.model.doses_left -= 1
            return False

    model = EpidemicModel(**SMALL, behaviours=[Clinic(), Clerk()], bulk="always")
    model.doses_left = 5
    assert model.run(1).vaccinated[1] == 5
    assert model.asked_in_python == {"refuses_vaccine"}


def test_a_sweep_compiles_once():
    def text(scale):
        model = EpidemicModel(**SMALL, behaviours=[Steady(scale=scale)], bulk="always")
        model.step()
        return model.rounds["protection"].groups[0].whole.binding.translation.text

    assert text(0.5) == text(0.75)


RULE = """from epichoice.behaviours import Behaviour
import math
class Rule(Behaviour):
    def protection(self, person):
        return math.sqrt(0.25)
"""


def protection_of(rule):
    model = EpidemicModel(**SMALL, behaviours=[rule()], bulk="always")
    return model.run(1).protection[1], model.why_in_python.get("protection", "")


def test_what_runs_is_what_was_imported(tmp_path):
    path = tmp_path / "rule.py"
    path.write_text(RULE)
    old = runpy.run_path(str(path))["Rule"]
    path.write_text(RULE.replace("0.25", "0.0625"))
    share, why = protection_of(old)
    assert share == 0.5 and "edited since it was imported" in why
    assert protection_of(runpy.run_path(str(path))["Rule"]) == (0.25, "")


def test_a_notebooks_cell_compiles_and_code_without_source_runs(monkeypatch):
    monkeypatch.setitem(
        linecache.cache, "<cell 1>", (len(RULE), None, RULE.splitlines(True), "<cell 1>")
    )
    names = {}
    for statement in ast.parse(RULE).body:  # one at a time, as IPython does
        exec(compile(ast.Module([statement], []), "<cell 1>", "exec"), names)
    assert protection_of(names["Rule"]) == (0.5, "")
    exec(RULE, names)
    share, why = protection_of(names["Rule"])
    assert share == 0.5 and "has no source" in why


@functools.cache
def cached():
    return 0.5


class Unusual(Behaviour):
    notes = Memory(None)

    def wants_vaccine(self, person):
        return person.random.random() < 0.1

    def protection(self, person):
        return self._share(person)

    def _share(self, person):
        return float(np.exp(-person.degree))

    def precautions(self, person):
        return cached()

    def end_of_day(self, person):
        self.notes[person] = person.day


def test_anything_else_runs_in_python_and_the_line_is_named():
    why = both(behaviours=[Unusual()]).why_in_python
    constructs = {
        "wants_vaccine": "person.random.random",
        "protection": "np.exp(-person.degree)",
        "precautions": "cached()",
        "end_of_day": "self.notes[person] = person.day",
    }
    assert why.keys() == constructs.keys()
    for hook, construct in constructs.items():
        file, line, rest = why[hook].replace(", line ", ": ", 1).split(": ", 2)
        assert construct in linecache.getline(file, int(line)) and construct in rest


def test_a_small_model_does_not_wait_for_a_compile(monkeypatch, tmp_path):
    class Small(Behaviour):
        def protection(self, person):
            return 0.123456 / person.degree

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    compiled = []
    monkeypatch.setattr(programs._Code, "compile", lambda code: compiled.append(code))
    model = EpidemicModel(**SMALL, behaviours=[Small()])
    assert model.run(10).protection.any()
    assert not compiled and not model.asked_in_python
    EpidemicModel(people=60_000, mean_degree=30, network="regular", behaviours=[Small()]).run(1)
    assert compiled


def test_text_never_becomes_code(tmp_path):
    text = f"'); open({str(tmp_path / 'ran')!r}, 'w'); ('\n\"\"\""
    graph = nx.relabel_nodes(GRAPH, {0: text})
    nx.set_node_attributes(graph, {text: text}, text)

    class Picky(Behaviour):
        word = ""

        def wants_vaccine(self, person):
            is_named = person.attributes.get(self.word) == self.word
            return is_named and person.draw(self.word) < 1

    model = both(1, network=graph, behaviours=[Picky(word=text)], first_cases=None, rng=2)
    assert [person.pos for person in model.agents if person.vaccinated] == [text]
    assert not model.asked_in_python and not (tmp_path / "ran").exists()
    assert (
        "open" not in model.rounds["wants_vaccine"].groups[0].parts[0][0].binding.translation.text
    )


def test_a_class_with_two_built_in_parents_runs_the_hook_that_python_finds():
    class Mixed(ThresholdVaccinator, SEUDecider):
        pass

    model = both(60, SeasonalFluModel, behaviours=[Mixed()])
    assert model.population.columns.doses.max() == 1


def test_a_quiet_day_is_skipped_only_where_nothing_could_differ():
    class Late(Behaviour):
        def protection(self, person):
            return 0.5 * (person.vaccinated_neighbours > 0 and person.day % 2)

    def vaccinate(model):
        model.population.vaccinate(model.person(0))
        model.run(3)

    days = both(4, behaviours=[Late()], initial_infected=0, between=vaccinate).run(0)
    assert list(days.protection > 0) == [False] * 5 + [True, False, True, False]


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_a_list_that_each_person_changes_in_place_is_read_again(scheduler):
    class Historian(Behaviour):
        def __init__(self):
            self.seen = []

        def protection(self, person):
            return min(1, sum(self.seen) / 5)

        def end_of_day(self, person):
            self.seen.append(person.infectious_neighbours)

    assert both(behaviours=lambda _: [Historian()], scheduler=scheduler).run(0).protection.any()


def test_a_change_of_class_or_of_a_nodes_attribute_takes_effect():
    class Child(Person):
        def wants_vaccine(self):
            return True

    def change(model):
        model.person(9).__class__ = Child
        model.network.attributes[0]["club"] = "Officer"

    model = both(1, behaviours=[Tables()], initial_infected=0, between=change)
    assert model.person(9).vaccinated and model.person(0).current_protection == 0.6 * 0.2


def test_an_attribute_comes_back_as_the_kind_that_was_written():
    class Keeper(Person):
        days, is_awake, was = 0, 1, None

        def step(self):
            self.days += 1.0
            self.is_awake, self.was = self.degree > 0, self.health

    model = both(2, person_class=Keeper, initial_infected=0)
    kept = [vars(model.person(0))[name] for name in ("days", "is_awake", "was")]
    assert repr(kept) == repr([2.0, True, Health.SUSCEPTIBLE])
    assert model.why_in_python == {}
