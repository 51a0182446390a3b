"""Python, experiments and the app agree on which parameters a model has."""

from epichoice.agents import Person
from epichoice.behaviours import Behaviour, parameter
from epichoice.experiments.design.checking import all_parameters
from epichoice.models import Disease, EpidemicModel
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
