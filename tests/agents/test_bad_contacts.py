"""Mistakes with layers and contacts are named, and users' own names stay theirs."""

import warnings

import networkx as nx
import pandas as pd
import pytest

from epichoice.agents import Memory, Person
from epichoice.behaviours import Behaviour
from epichoice.models import EpidemicModel
from epichoice.networks import Layer, poisson

LINE = nx.path_graph(9)
TWO = [Layer("home", LINE), Layer("school", LINE), Layer("online", LINE, transmits=False)]


def small(network=TWO, **keywords):
    return EpidemicModel(network=network, initial_infected=1, rng=1, **keywords)


def with_weight(weight):
    return Layer("a", nx.Graph([(0, 1, {"w": 1}), (1, 2, {"w": weight})]), weight="w")


@pytest.mark.parametrize(
    ("network", "message"),
    [
        (lambda: with_weight(-1), "contact of 1 and 2 has a weight that must be .* not -1"),
        (lambda: with_weight(float("nan")), "not nan"),
        (lambda: with_weight("3"), "not '3'"),
        (lambda: with_weight(None), "not None"),
        (lambda: Layer("a", with_weight(1).graph, weight="wt"), "has no 'wt'. It has: 'w'"),
        (lambda: Layer("a", LINE, weight="w"), "Give every contact a weight"),
        (lambda: Layer("a", LINE, weight=2), "give strength="),
        (lambda: Layer("a", LINE, strength=-1), "strength of 'a' must be"),
        (lambda: Layer(LINE, "a"), "name comes first"),
        (lambda: Layer("a", "school.csv"), "read_network"),
        (lambda: Layer("a", []), "needs a networkx graph"),
        (lambda: Layer("a", [LINE] * 4000), "the most is 3,660"),
        (lambda: [LINE, LINE], r'Layer\("name", graphs\)'),
        (lambda: [Layer("a", LINE), Layer("a", LINE)], "Two layers are named 'a'"),
        (lambda: [Layer("a", LINE), Layer("b", nx.Graph([(1, "7")]))], "label 7 and .* has '7'"),
        (lambda: [Layer("a", LINE), Layer("b", nx.Graph([("x", "y")]))], "no label in common"),
        (lambda: Layer("a", nx.DiGraph([(0, 1, {"w": 1}), (1, 0, {"w": 2})]), "w"), "direction"),
    ],
)
def test_a_bad_layer_is_named(network, message):
    with pytest.raises((ValueError, TypeError), match=message):
        small(network())


def test_layers_with_nobody_in_common_may_be_joined_by_a_third():
    apart = [Layer("school", nx.Graph([(0, 1)])), Layer("work", nx.Graph([(2, 3)]))]
    assert small([*apart, Layer("home", LINE)]).people == 9


def test_parallel_edges_add_up_and_a_loop_is_no_contact():
    graph = nx.MultiGraph([(0, 1, {"w": 1}), (1, 0, {"w": 2}), (0, 0, {})])
    model = small(Layer("a", graph, weight="w"))
    assert list(model.layers["a"].graph.edges(data="weight")) == [(0, 1, 3)]


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda m, a, b: m.layers["shcool"], "Did you mean 'school'"),
        (lambda m, a, b: setattr(m.layers["home"], "strenght", 0), "Only the strength"),
        (lambda m, a, b: setattr(m.layers["home"], "strength", -1), "0 or more, not -1"),
        (lambda m, a, b: m.layers.pop("home"), "strength = 0"),
        (lambda m, a, b: setattr(m, "layers", TWO), "Make a new model"),
        (lambda m, a, b: m.layers["home"].graph.add_edge(0, 5), "Frozen"),
        (lambda m, a, b: a.neighbours_in("Home"), "Did you mean 'home'"),
        (lambda m, a, b: a.add_contact(b), "say in which one"),
        (lambda m, a, b: a.add_contact(b, "home", weight=-1), "weight of a contact"),
        (lambda m, a, b: a.drop_contact(b, "work"), "It has: 'home', 'school', 'online'"),
        (lambda m, a, b: a.add_contact(a, "home"), "with themselves"),
        (lambda m, a, b: a.add_contact(3, "home"), r"model\.person\(label\)"),
        (lambda m, a, b: a.add_contact(None, "home"), "None for nobody"),
        (lambda m, a, b: a.add_contact(small().person(3), "home"), "from another model"),
        (lambda m, a, b: next(1 for _ in iter(int, 1) if not a.random_person("x")), "never ends"),
    ],
)
def test_a_bad_change_is_named_and_changes_nothing(act, message):
    model = small()
    before = model.network.fingerprint()
    with pytest.raises(Exception, match=message):
        act(model, model.person(0), model.person(5))
    assert model.network.fingerprint() == before


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous"])
def test_a_compiled_hook_gives_the_same_errors(scheduler):
    class Adds(Behaviour):
        layer, to_self = "home", False

        def end_of_day(self, person):
            other = person if self.to_self and person.day > 1 else person.random_person("x")
            person.add_contact(other, self.layer if person.day > 1 else "home")

    for behaviour, message in ((Adds(layer="hom"), "'hom'"), (Adds(to_self=True), "themselves")):
        with pytest.raises(ValueError, match=message):
            small(behaviours=[behaviour], bulk="always", scheduler=scheduler).run(2)


class Compares(Behaviour):
    where = "school"

    def avoidance(self, person, layer):
        return 0.5 if layer == self.where else 0


class LooksUp(Behaviour):
    def avoidance(self, person, layer):
        return {"School": 1}.get(layer, 0)


def test_a_misspelt_layer_in_avoidance_is_named():
    for behaviour in (Compares(where="shcool"), LooksUp()):
        with pytest.raises(ValueError, match="Did you mean 'school'"):
            small(behaviours=[behaviour])
    with pytest.warns(match="no layer named 'school'. It has: 'contacts'"):
        small(LINE, behaviours=[Compares()])
    with pytest.warns(match="does not transmit"):
        small(behaviours=[Compares(where="online")])


def test_an_avoidance_that_would_do_nothing_says_so():
    class NoLayer(Careful):
        def avoidance(self, person):
            return 1

    class Misspelt(Careful):
        def avoidence(self, person, layer):
            return 1

    class Number(Behaviour):
        avoidance = 0.5

    class TooMuch(Behaviour):
        def avoidance(self, person, where):
            return 2

    cases = {NoLayer: r"avoidance\(self, person, layer\)", Misspelt: "mean", Number: "a method"}
    for cls, message in cases.items():
        with pytest.warns(match=message):
            small(behaviours=[cls()])
    with pytest.raises(ValueError, match="from 0 to 1, not 2"):
        small(behaviours=[TooMuch()]).run(1)
    model = small()
    model.person(0).avoidance = lambda layer: 1
    with pytest.warns(match="cannot be replaced on one person"):
        model.run(1)


class Careful(Behaviour):
    def protection(self, person):
        return 0.4


class OwnParameter(Behaviour):
    avoidance, layers = 0.1, 2

    def protection(self, person):
        return self.avoidance * self.layers


class OwnMemory(Behaviour):
    avoidance = Memory(0.4)

    def protection(self, person):
        return self.avoidance[person]


class OwnHelper(Behaviour):
    def avoidance(self, person):
        return 0.4

    def protection(self, person):
        return self.avoidance(person)


class OwnAttribute(Person):
    def __init__(self, model):
        self.avoidance = 0.4
        super().__init__(model)

    def protection(self):
        return self.avoidance


class OwnTrait(Person):
    avoidance = 0.1

    def protection(self):
        return self.avoidance


@pytest.mark.parametrize(
    "keywords",
    [
        {"behaviours": [OwnParameter()], "avoidance": 0.2},
        {"behaviours": [OwnMemory()]},
        {"behaviours": [OwnHelper()]},
        {"person_class": OwnAttribute},
        {"person_class": OwnTrait, "avoidance": 0.4},
    ],
)
def test_a_users_own_avoidance_stays_theirs(keywords):
    settings = {"network": poisson(200, 10), "r0": 3, "rng": 1, "bulk": "always"}
    with warnings.catch_warnings(action="error"):
        model = EpidemicModel(**settings, **keywords)
        days = model.run()
    pd.testing.assert_frame_equal(days, EpidemicModel(**settings, behaviours=[Careful()]).run())
    assert not model.why_in_python
    assert "avoidance_in_contacts" not in model.person(0).decisions()


def test_a_users_own_layers_and_network_stay_theirs():
    class Mine(EpidemicModel):
        def __init__(self, **keywords):
            self.network = LINE
            super().__init__(network=self.network, initial_infected=1, **keywords)
            self.layers = ["mine"]

    assert Mine().layers == ["mine"]
    model = small(behaviours=[OwnParameter()])
    model.layers = 3
    assert model.layers == model.behaviours[0].layers == 3


def test_an_r0_that_tiny_weights_put_out_of_reach_is_refused():
    with pytest.raises(ValueError, match="Raise the layers' strength"):
        small(Layer("a", poisson(400, 10), strength=1 / 1440), r0=3)
