"""Weights, layers, days and avoidance, against values worked by hand and against EoN."""

import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from epichoice.agents import Health, Memory, Person
from epichoice.behaviours import BEHAVIOURS, Behaviour
from epichoice.experiments import compare
from epichoice.models import MODELS, Disease, EpidemicModel, MarkovDisease, durations
from epichoice.networks import ContactNetwork, Layer, poisson

SCHEDULERS = ["random_order", "synchronous", "continuous"]


class Lasting(Disease):
    days = 100

    def infectious_period(self):
        return durations.fixed(self.days)


def weighted(graph, seed=0, choices=(0.5, 1, 3)):
    rng = np.random.default_rng(seed)
    graph = graph.copy()
    nx.set_edge_attributes(graph, {edge: rng.choice(choices) for edge in graph.edges}, "w")
    return graph


def pairs(count, weight):
    """Each even person meets the next."""
    return nx.Graph((i, i + 1, {"w": weight}) for i in range(0, 2 * count, 2))


def layered(people=300):
    days = [poisson(people, 4, seed=1), poisson(people, 4, seed=2), nx.Graph()]
    return [
        Layer("home", weighted(poisson(people, 3)), weight="w", strength=2),
        Layer("school", days),
        Layer("online", poisson(people, 5, seed=3), transmits=False),
    ]


class StaysAway(Behaviour):
    share = 0.5

    def avoidance(self, person, layer):
        return self.share if layer == "school" else 0


class Careful(Behaviour):
    def protection(self, person):
        return 0.25


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_the_chance_of_infection_and_its_layer_are_as_worked_by_hand(scheduler):
    count = 20_000
    model = EpidemicModel(
        network=[
            Layer("home", pairs(count, 1.5), weight="w", strength=2),
            Layer("school", pairs(count, 8), weight="w"),
            Layer("online", pairs(count, 50), weight="w", transmits=False),
        ],
        behaviours=[StaysAway(share=0.25), StaysAway(share=1 / 3), Careful()],
        disease=Lasting(transmission_probability=0.2),
        first_cases=range(0, 2 * count, 2),
        scheduler=scheduler,
        rng=1,
    )
    model.run(1)
    # Each keeps 3/4 × 2/3 = 1/2 of school. So e = 2 × 1.5 + 8 × 1/2 × 1/2 = 3 + 2, and x = 3/4.
    chance = 1 - 0.8 ** (0.75 * 5) if scheduler == "continuous" else 1 - 0.85**5
    layers = model.people_table().infection_layer.value_counts()
    assert layers.sum() / count == pytest.approx(chance, abs=4 * math.sqrt(0.25 / count))
    assert layers["home"] / layers.sum() == pytest.approx(3 / 5, abs=4 * math.sqrt(0.5 / count))
    assert set(layers.index) == {"home", "school"}


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_a_weight_of_two_equals_two_layers_and_a_strength_of_two(scheduler):
    graph = poisson(400, 6)
    networks = [
        Layer("a", weighted(graph, choices=[2]), weight="w"),
        [Layer("a", graph), Layer("b", graph)],
        Layer("a", graph, strength=2),
    ]
    settings = {"transmission_probability": 0.03, "scheduler": scheduler, "rng": 2}
    models = [EpidemicModel(network=network, **settings) for network in networks]
    first, *others = (model.run() for model in models)
    assert first.ever_infected.iloc[-1] > 200
    for other, model in zip(others, models[1:], strict=True):
        pd.testing.assert_frame_equal(first, other)
        assert model.people_table().infected_by.equals(models[0].people_table().infected_by)
        assert model.estimate_r0() == pytest.approx(models[0].estimate_r0())


@pytest.mark.parametrize("scheduler", SCHEDULERS)
@pytest.mark.parametrize("name", MODELS)
def test_one_plain_layer_gives_the_run_of_its_graph(name, scheduler):
    graph, settings = poisson(300, 10), {"scheduler": scheduler, "rng": 3, "r0": 6}
    plain, layer = (
        MODELS[name](network=network, **settings) for network in (graph, Layer("all", [graph] * 2))
    )
    assert layer.parameters == pytest.approx(plain.parameters)
    pd.testing.assert_frame_equal(plain.run(100), layer.run(100))
    assert "infection_layer" not in plain.people_table()


@pytest.mark.parametrize("scheduler", SCHEDULERS)
@pytest.mark.parametrize(("order", "days"), [((0, 1, 2), [0, 1, 2, 3]), ((2, 1, 0), [0, 3, 5, 7])])
def test_infection_follows_only_paths_that_respect_time(order, days, scheduler):
    model = EpidemicModel(
        network=Layer("line", [nx.Graph([(k, k + 1)]) for k in order]),
        disease=Lasting(transmission_probability=1),
        first_cases=[0],
        scheduler=scheduler,
        rng=1,
    )
    model.run(9)
    assert [model.person(k).infection_day for k in range(4)] == days


def test_a_tiny_weight_still_transmits_for_certain_where_beta_is_one():
    model = EpidemicModel(
        network=Layer("a", pairs(50, 1e-4), weight="w"),
        transmission_probability=1,
        first_cases=range(0, 100, 2),
    )
    assert model.run(1).ever_infected.iloc[-1] == 100


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_with_strength_zero_nobody_is_infected_in_that_layer(scheduler):
    layers = layered()
    model = EpidemicModel(network=layers, r0=3, scheduler=scheduler, rng=1)
    model.run(3)
    model.layers["school"].strength = 0
    model.run()
    table = model.people_table()
    assert "school" in set(table.infection_layer[table.infection_day <= 3])
    assert set(table.infection_layer[table.infection_day > 3]) == {"home"}
    assert layers[1].strength == 1
    assert model.estimate_r0() < 2.9


def test_neighbours_are_of_any_day_and_neighbours_in_of_today():
    network = [
        Layer("home", nx.Graph([("a", "b")])),
        Layer("club", [nx.Graph([("a", "c")]), nx.Graph(), nx.Graph([("a", "d"), ("a", "b")])]),
        Layer("online", nx.Graph([("a", "e")]), transmits=False),
    ]
    model = EpidemicModel(network=network, initial_infected=0)
    a, seen = model.person("a"), []
    for _ in range(5):
        seen.append("".join(other.pos for other in a.neighbours_in("club")))
        model.run(1)
    assert seen == ["c", "c", "", "bd", "c"]
    assert [other.pos for other in a.neighbours] == list(model.grid.G["a"]) == ["b", "c", "d"]
    assert (model.people, a.degree, model.person("e").degree) == (5, 3, 0)
    assert a.neighbours_in("online") == [model.person("e")]
    assert list(model.layers["online"].graph.edges(data="weight")) == [("a", "e", 1)]


def test_a_graph_that_repeats_is_stored_once():
    graph = poisson(200, 5)
    once = ContactNetwork.of(Layer("a", graph))
    often = ContactNetwork.of(Layer("a", [graph, graph.copy(), nx.Graph(), nx.Graph()] * 100))
    assert len(often.layers.keys) == len(once.layers.keys) == 2 * graph.number_of_edges()


def test_r0_on_a_weighted_star_is_as_worked_by_hand():
    star = nx.Graph([(0, 1, {"w": 1}), (0, 2, {"w": 2})])
    disease = Lasting(days=2, transmission_probability=0.5, initial_infected=1)
    a, b = 1 - 0.5**2, 1 - 0.5**4
    model = EpidemicModel(network=Layer("a", star, weight="w"), disease=disease)
    assert model.estimate_r0() == pytest.approx(2 * a * b / (2 * (a + b)))


def test_r0_with_days_is_as_worked_by_hand():
    ring = nx.cycle_graph(9)  # each has one further contact, so R₀ is T
    week = Layer("a", [ring, ring, nx.Graph(), nx.Graph(), nx.Graph()])
    disease = Lasting(days=2, transmission_probability=0.5, initial_infected=1)
    # An illness that starts on day 1 covers both meetings, and on day 2 or 5 one of them.
    expected = (0.75 + 0.5 + 0.5) / 5
    assert EpidemicModel(network=week, disease=disease).estimate_r0() == pytest.approx(expected)
    with pytest.raises(ValueError, match=r"at most 0\.6,"):
        EpidemicModel(network=week, disease=disease, r0=0.7)


def test_r0_in_continuous_time_has_the_closed_form():
    disease = MarkovDisease(transmission_rate=0.1, recovery_rate=0.2)
    network = Layer("a", [nx.cycle_graph(9)] * 3, strength=3)
    model = EpidemicModel(network=network, disease=disease, scheduler="continuous")
    assert model.estimate_r0() == pytest.approx(0.3 / (0.3 + 0.2))


@pytest.mark.slow
def test_the_final_size_on_a_weighted_network_agrees_with_eon():
    import EoN

    graph, runs = weighted(poisson(1000, 6), choices=(0.1, 0.1, 1, 4)), 60
    firsts, disease = list(range(30)), MarkovDisease(transmission_rate=0.15, recovery_rate=0.3)
    network = ContactNetwork.of(Layer("a", graph, weight="w"))
    ours = [
        EpidemicModel(
            network=network, disease=disease, first_cases=firsts, scheduler="continuous", rng=seed
        ).run(200)[["recovered", "infectious"]]
        for seed in range(runs)
    ]
    rng = np.random.default_rng(1)
    theirs = [
        EoN.fast_SIR(graph, 0.15, 0.3, initial_infecteds=firsts, transmission_weight="w", rng=rng)
        for _ in range(runs)
    ]
    finals = [days.recovered.iloc[-1] for days in ours], [r[-1] for *_, r in theirs]
    early = (
        [days.infectious[6] for days in ours],
        [i[np.searchsorted(t, 6) - 1] for t, _, i, _ in theirs],
    )
    for one, other in (finals, early):
        error = math.sqrt((np.var(one) + np.var(other)) / runs)
        assert abs(np.mean(one) - np.mean(other)) < 3 * error < 0.12 * np.mean(other)


class Wary(Behaviour):
    shares = {"home": 0.1, "school": 0.6}  # noqa: RUF012
    heard = Memory(0)

    def avoidance(self, person, layer):
        ill = sum(other.health is Health.INFECTIOUS for other in person.neighbours_in(layer))
        is_open = person.model.layers[layer].strength > 0
        return self.shares[layer] * min(1, ill + self.heard[person]) * is_open

    def end_of_day(self, person):
        self.heard[person] = any(other.ever_infected for other in person.neighbours_in("online"))


class Stubborn(Person):
    def avoidance(self, layer):
        return 0 if self.trait("stubborn") < 0.3 else super().avoidance(layer)


@pytest.mark.slow
@pytest.mark.parametrize("person_class", [Person, Stubborn])
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_hooks_on_layers_compile_to_the_same_run_which_survives_pickling(scheduler, person_class):
    def model(bulk):
        return EpidemicModel(
            network=layered(),
            behaviours=[Wary(), StaysAway()],
            person_class=person_class,
            r0=4,
            scheduler=scheduler,
            bulk=bulk,
            rng=1,
        )

    compiled = model("always")
    compiled.run(4)
    copy = pickle.loads(pickle.dumps(compiled))
    expected = model(False).run()
    pd.testing.assert_frame_equal(compiled.run(), expected)
    pd.testing.assert_frame_equal(copy.run(), expected)
    assert not compiled.why_in_python


@pytest.mark.parametrize("name", BEHAVIOURS)
def test_every_built_in_behaviour_runs_on_layers(name):
    cls = next(m for m in MODELS.values() if BEHAVIOURS[name] in m.default_behaviours)
    first, second = (
        cls(
            network=layered(),
            behaviours=[BEHAVIOURS[name]()],
            r0=5,
            initial_infected=5,
            bulk=bulk,
            rng=1,
        ).run(70)
        for bulk in ("always", False)
    )
    pd.testing.assert_frame_equal(first, second)
    assert first.ever_infected.max() > 5


def test_avoidance_on_a_plain_graph_ends_when_the_behaviour_goes():
    class Hermit(Behaviour):
        def avoidance(self, person, layer):
            return layer == "contacts"

    model = EpidemicModel(network=poisson(200, 10), behaviours=[Hermit()], r0=5, rng=1)
    assert model.run(2).ever_infected.iloc[-1] == 20
    assert model.person(0).decisions()["avoidance_in_contacts"].answer == 1
    for person in model.agents:
        person.behaviours = []
    assert model.run().ever_infected.iloc[-1] > 100


def test_a_fingerprint_changes_with_anything_that_changes_a_run():
    graph, other = weighted(poisson(50, 4)), poisson(50, 4, seed=1)
    networks = [
        graph,
        Layer("a", graph),
        Layer("b", graph),
        Layer("a", graph, weight="w"),
        Layer("a", graph, strength=2),
        [Layer("a", graph), Layer("b", graph)],
        [Layer("a", graph), Layer("b", graph, transmits=False)],
        Layer("a", [graph, other]),
        Layer("a", [graph, other, other]),
    ]
    prints = [ContactNetwork.of(network).fingerprint() for network in networks]
    assert len(set(prints)) == len(networks)
    assert ContactNetwork.of(Layer("a", graph.copy())).fingerprint() == prints[1]


def test_an_experiment_runs_on_layers_and_does_not_resume_with_others(tmp_path):
    layers, scenarios = layered(), {"open": {}, "away": {"behaviours": [StaysAway(share=1)]}}
    settings = {"runs": 3, "seed": 1, "out": tmp_path, "progress": False}
    fixed = {"network": layers, "r0": 2}
    runs = compare(EpidemicModel, scenarios, fixed=fixed, workers=2, **settings).results.runs
    row = runs.iloc[-1]
    alone = EpidemicModel(**fixed, **scenarios[row.scenario], rng=int(row.seed))
    assert alone.run().ever_infected.iloc[-1] == row.ever_infected
    layers[0].strength = 3
    with pytest.raises(ValueError, match="network"):
        compare(EpidemicModel, scenarios, fixed=fixed, workers=1, **settings)


def test_a_compiled_hook_sees_a_node_attribute_or_its_name_change():
    class Reads(Behaviour):
        name = "a"

        def protection(self, person):
            return person.attributes[self.name]

    graph = nx.Graph()
    graph.add_node(0, a=0.1, b=0.3)
    model = EpidemicModel(network=graph, behaviours=[Reads()], initial_infected=0, bulk="always")
    model.run(1)
    model.step()
    model.network.attributes[0]["a"] = 0.2
    model.step()
    model.behaviours[0].name = "b"
    model.step()
    assert model.datacollector.model_vars["protection"] == [0, 0.1, 0.1, 0.2, 0.3]
    assert graph.nodes[0]["a"] == 0.1 and not model.why_in_python


def test_each_persons_keys_rise():
    table = ContactNetwork.of(layered()).layers
    rows = np.split(table.keys.astype(int), table.starts[1:-1])
    assert all((np.diff(row) > 0).all() for row in rows)
