"""Python, experiments and the app agree on which parameters a model has."""

import copy

import networkx as nx
import pytest

from epichoice.agents import Person
from epichoice.behaviours import Behaviour, parameter
from epichoice.experiments.design.checking import all_parameters
from epichoice.models import (
    Disease,
    EpidemicModel,
    OutbreakModel,
    RingVaccinationModel,
    SeasonalFluModel,
    SocialLearningModel,
)
from epichoice.policies import Policy
from epichoice.visualization.page.session import Session


class Rule(Behaviour):
    first = parameter(1, "of the behaviour")
    second = parameter(1, "of the behaviour")
    third = parameter(1, "of the behaviour")
    fourth = parameter(1, "of the behaviour")

    def protection(self, person):
        return 0


class Order(Policy):
    fourth = parameter(2, "of the policy")

    def start(self, model):
        pass


class Pox(Disease):
    first = second = third = parameter(3, "of the disease")


class Citizen(Person):
    first = second = parameter(4, "of the people")


class Mine(EpidemicModel):
    first = parameter(5, "of the model")
    people = 50


def test_the_first_part_that_has_a_name_declares_it_everywhere():
    parts = {"behaviours": [Rule()], "policies": [Order()], "disease": Pox()}
    parts["person_class"] = Citizen
    session = Session(Mine, parts)
    session.answer("open", {})
    bench, model = session.bench, Mine(**parts)
    expected = {"first": "of the model", "second": "of the people", "third": "of the disease"}
    expected["fourth"] = "of the behaviour"
    for declared in (
        Mine.declared_parameters(**parts),
        all_parameters(model),
        bench.declared(bench.setup, bench.setup.variants[0]),
        bench.runs[0].first_controls.declared,
    ):
        assert {name: declared[name].symbol for name in expected} == expected
        assert declared.keys() == model.parameters.keys()
    assert [model.parameters[name] for name in expected] == [5, 4, 3, 1]


@pytest.mark.parametrize(
    "cls",
    [EpidemicModel, OutbreakModel, RingVaccinationModel, SeasonalFluModel, SocialLearningModel],
)
@pytest.mark.parametrize(
    "keywords",
    [{}, {"r0": 2}, {"network": "town"}, {"network": "regular"}, {"network": "poisson", "r0": 3}],
)
def test_a_models_parameters_give_its_run_again(cls, keywords):
    model = cls(people=300, rng=1, **keywords)
    again = cls(**model.parameters, rng=1)
    assert again.network.fingerprint() == model.network.fingerprint()
    assert again.run(120).equals(model.run(120))
    assert again.parameters == model.parameters


def test_parameters_go_with_a_graph_of_ones_own_unless_they_contradict_it():
    graph = nx.karate_club_graph()
    model = OutbreakModel(network=graph, r0=2, rng=1)
    assert OutbreakModel(network=graph, **model.parameters, rng=1).run().equals(model.run())
    with pytest.raises(ValueError, match="people is unused"):
        OutbreakModel(network=nx.path_graph(50), **model.parameters)
    with pytest.raises(ValueError, match="r0 sets transmission_probability"):
        OutbreakModel(network=graph, **model.parameters | {"r0": 3})


@pytest.mark.parametrize("day", [0, 4])
def test_introduce_infects_more_than_the_named_first_cases(day):
    model = OutbreakModel(people=100, first_cases=[1], transmission_probability=0, rng=1)
    model.run(day)
    model.introduce(5)
    assert model.run(1).ever_infected.iloc[-1] == 6


def test_an_early_introduce_leaves_the_named_first_cases_for_their_day():
    model = OutbreakModel(
        people=100, first_cases=[1], introduction_day=3, transmission_probability=0, rng=1
    )
    model.introduce(5)
    assert model.run(3).ever_infected.tolist()[1:] == [5, 5, 6]
    assert model.person(1).infection_day == 3


@pytest.mark.parametrize("method", ["infect", "vaccinate", "protection_near"])
def test_a_population_refuses_someone_who_is_not_its_own(method):
    model = OutbreakModel(people=100, initial_infected=0)
    with pytest.raises(ValueError, match="from another model"):
        getattr(model.population, method)(copy.deepcopy(model).person(3))
    with pytest.raises(TypeError, match=r"model.person\(label\)"):
        getattr(model.population, method)(3)
    assert model.run(1).susceptible.iloc[-1] == 100


def test_a_scenario_of_mesas_is_refused_unless_its_values_are_used():
    scenario = pytest.importorskip("mesa.experimental.scenarios").Scenario

    class Passes(OutbreakModel):
        def __init__(self, scenario):
            super().__init__(scenario=scenario, people=scenario.people, rng=scenario.rng)

    with pytest.raises(ValueError, match="Give it people=300"):
        OutbreakModel(scenario=scenario(people=300))
    with pytest.raises(ValueError, match="Give it rng=7"):
        OutbreakModel(people=100, scenario=scenario(rng=7))
    with pytest.warns(UserWarning, match="Give it network='town'"):
        OutbreakModel(people=100, scenario=scenario(network="town"))
    assert Passes(scenario(people=300, rng=7)).people == 300
