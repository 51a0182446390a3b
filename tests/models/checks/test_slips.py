"""Slips that used to pass in silence, and errors that must name their cure."""

import linecache
import random
import traceback
import warnings
from random import choice

import networkx as nx
import numpy as np
import pytest

from epichoice.agents import Person
from epichoice.behaviours import Behaviour, Memory
from epichoice.models import Disease, OutbreakModel, SocialLearningModel, durations
from epichoice.policies import Closure, Policy, VaccineRollout

SMALL = {"people": 60, "mean_degree": 6, "initial_infected": 3, "rng": 1}


def warnings_of(**keywords):
    """Each warning of a short run, with the text of the line that it points to."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        OutbreakModel(**SMALL, **keywords).run(3)
    return [(str(x.message), linecache.getline(x.filename, x.lineno).strip()) for x in caught]


class Tires(Behaviour):
    tiredness = 0.0

    def end_of_day(self, person):
        self.tiredness += 0.01


class TiresFromInit(Behaviour):
    def __init__(self):
        self.tiredness, self.calls = 0.0, 0

    def protection(self, person):
        self.calls += 1
        self.tiredness += 0.001
        return max(0, 1 - self.tiredness)


class TiresInAHelper(Behaviour):
    tiredness = 0.0

    def end_of_day(self, person):
        self.tire(person.degree / 100)

    def tire(self, amount):
        self.tiredness = amount


@pytest.mark.parametrize(
    ("cls", "line"),
    [
        (Tires, "self.tiredness += 0.01"),
        (TiresFromInit, "self.tiredness += 0.001"),
        (TiresInAHelper, "self.tiredness = amount"),
    ],
)
def test_one_number_that_everyone_changes_is_pointed_to_memory(cls, line):
    [(message, found)] = warnings_of(behaviours=[cls()])
    assert "tiredness = Memory(0.0)" in message
    assert found == line


class Sound(Behaviour):
    care = 0.5
    _calls = 0

    def __init__(self):
        super().__init__()
        self.care = random.choice([0.5])

    def prepare(self, model):
        self.care = 0.4

    def protection(self, person):
        self._calls += 1
        person.care = self.care
        own = np.random.default_rng(person.pos).random() * random.Random(1).random()
        return self.care * person.random.random() * own


def test_sound_code_gets_no_warning():
    assert warnings_of(behaviours=[Sound()]) == []
    assert warnings_of(behaviours=lambda person: [Tires()]) == []


class Coin(Behaviour):
    def wants_vaccine(self, person):
        return random.random() < 0.1 or random.random() < 0.1


class NumpyCoin(Behaviour):
    def wants_vaccine(self, person):
        return np.random.rand() < 0.1


class FreshGenerator(Behaviour):
    def wants_vaccine(self, person):
        return np.random.default_rng().random() < 0.1


class ImportsLate(Behaviour):
    def wants_vaccine(self, person):
        import random as late

        return late.random() < 0.1


class Moody(Person):
    def step(self):
        self.mood = choice([0, 1])


class Variable(Disease):
    def susceptibility(self, person):
        return np.random.random()


class Lottery(Policy):
    def begin_day(self, model):
        self.isolate(model, random.sample(list(model.agents), 2))


@pytest.mark.parametrize(
    ("keywords", "text"),
    [
        ({"behaviours": [Coin()]}, "random.random()"),
        ({"behaviours": [NumpyCoin()]}, "np.random.rand()"),
        ({"behaviours": [FreshGenerator()]}, "default_rng()"),
        ({"behaviours": [ImportsLate()]}, "late.random()"),
        ({"behaviours": lambda person: [Tires()] if random.random() < 0.5 else []}, "lambda"),
        ({"policies": [VaccineRollout(1, lambda person: random.random())]}, "lambda"),
        ({"person_class": Moody}, "choice("),
        ({"disease": Variable()}, "np.random.random()"),
        ({"policies": [Lottery()]}, "random.sample("),
    ],
)
def test_chance_that_the_seed_does_not_reach_is_pointed_to_draw(keywords, text):
    [(message, line)] = warnings_of(**keywords)
    assert "person.draw" in message
    assert text in line


class Unindented(Behaviour):
    care = 0.5


def test_a_behaviour_with_no_hook_is_named():
    [(message, line)] = warnings_of(behaviours=[Unindented()])
    assert "has no hook" in message
    assert line == "class Unindented(Behaviour):"


@pytest.mark.parametrize(
    ("cls", "word", "meant"),
    [
        (OutbreakModel, "random_seed", "'rng'"),
        (OutbreakModel, "rand_seed", "'rng'"),
        (OutbreakModel, "population", "'people'"),
        (OutbreakModel, "n_agents", "'people'"),
        (OutbreakModel, "N", "'people'"),
        (OutbreakModel, "beta", "'transmission_probability'"),
        (OutbreakModel, "gamma", "'infectious_days'"),
        (OutbreakModel, "treshold", "'threshold'"),
        (OutbreakModel, "efficacy", "'vaccine_efficacy'"),
        (SocialLearningModel, "gamma", "'recovery_rate'"),
    ],
)
def test_other_peoples_words_are_known(cls, word, meant):
    with pytest.raises(ValueError, match=f"Did you mean .*{meant}"):
        cls(people=100, **{word: 1})


@pytest.mark.parametrize("word", ["vaccination", "connections", "width", "duration"])
def test_no_hint_is_far_fetched(word):
    with pytest.raises(ValueError, match="It has: "):
        OutbreakModel(people=100, **{word: 1})


@pytest.mark.parametrize("name", ["state", "infected", "infected_neighbors", "neighbors"])
def test_a_wrong_name_on_a_person_is_in_its_message(name):
    with pytest.raises(AttributeError, match=f"no attribute '{name}'"):
        getattr(OutbreakModel(**SMALL).person(0), name)


def test_a_nodes_attribute_is_pointed_to():
    class ByJob(Behaviour):
        def protection(self, person):
            return 0.5 if person.job == "nurse" else 0

    graph = nx.path_graph(30)
    nx.set_node_attributes(graph, "nurse", "job")
    nx.set_node_attributes(graph, 40, "age")
    model = OutbreakModel(network=graph, behaviours=[ByJob()])
    with pytest.raises(AttributeError, match=r"node has one: write person.attributes\['age'\]"):
        _ = model.person(0).age
    with pytest.raises(AttributeError, match=r"node has one: write person.attributes\['job'\]"):
        model.run()


def test_a_subclass_may_have_an_age_of_its_own_and_compiles():
    class Aged(Person):
        def __init__(self, model):
            super().__init__(model)
            self.age = self.pos

        def protection(self):
            return self.age / 100

    model = OutbreakModel(**SMALL, person_class=Aged, bulk="always")
    model.run(1)
    assert not model.asked_in_python


class NoSelf(Behaviour):
    def protection(person):
        return 0.5


class NoPerson(Behaviour):
    def end_of_day(self):
        pass


class NoModel(Policy):
    def begin_day(model):
        pass


class NoSelfEither(Disease):
    def infectious_period():
        return durations.fixed(3)


@pytest.mark.parametrize(
    ("keywords", "cure"),
    [
        ({"behaviours": [Closure()]}, r"is a policy. Give it in policies="),
        ({"policies": [Coin()]}, r"is a behaviour. Give it in behaviours="),
        ({"behaviours": [NoSelf()]}, r"def protection\(self, person\). See test_slips.py"),
        ({"behaviours": [NoPerson()]}, r"def end_of_day\(self, person\)"),
        ({"policies": [NoModel()]}, r"def begin_day\(self, model\)"),
        ({"disease": NoSelfEither()}, r"def infectious_period\(self\)"),
        ({"vaccine_delay_days": 10**30}, "vaccine_delay_days is too long"),
    ],
)
def test_an_error_names_its_cure(keywords, cure):
    with pytest.raises((TypeError, ValueError), match=cure):
        OutbreakModel(**SMALL, **keywords)


@pytest.mark.parametrize(
    "use", [lambda x: x * 0.5, lambda x: 1 - x, lambda x: x > 0.5, lambda x: min(1, x), float]
)
def test_a_memory_used_as_a_number_says_how_to_look_it_up(use):
    class Afraid(Behaviour):
        fear = Memory(0.0)

        def protection(self, person):
            return use(self.fear)

    with pytest.raises(TypeError, match=r"self.fear\[person\]"):
        OutbreakModel(**SMALL, behaviours=[Afraid()]).run(1)


@pytest.mark.parametrize("hook", ["start", "protection", "end_of_day"])
@pytest.mark.parametrize("scheduler", ["random_order", "synchronous"])
def test_a_mistake_in_a_hook_shows_the_users_frames_first(hook, scheduler):
    def mistaken(self, person):
        return 1 / (person.day - person.day)

    cls = type("Mistaken", (Behaviour,), {hook: mistaken})
    with pytest.raises(ZeroDivisionError) as caught:
        OutbreakModel(**SMALL, behaviours=[cls()], scheduler=scheduler, bulk="always").run()
    frames = traceback.extract_tb(caught.value.__traceback__)
    assert [frame.filename == __file__ for frame in frames] == [True, False, True]
