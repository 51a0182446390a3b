"""Contacts that people change, against full recounts and against a model made of sets."""

import pickle
import warnings
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epichoice.agents import Health, Memory
from epichoice.behaviours import Behaviour
from epichoice.models import EpidemicModel
from epichoice.networks import ContactNetwork, Layer, poisson

SCHEDULERS = ["random_order", "synchronous", "continuous"]


def assert_counts_are_right(model):
    graph, people = nx.Graph(model.grid.G), {person.pos: person for person in model.agents}
    assert len(people) == model.people == sum(map(model.population.count, Health))

    def known(person):
        return person.ever_infected and not person.asymptomatic

    def ill(person):
        return person.health is Health.INFECTIOUS and not person.asymptomatic

    for label, person in people.items():
        near = [people[other] for other in graph[label]]
        assert set(near) == set(person.neighbours) and len(near) == person.degree
        assert model.network.neighbours(person.index) == sorted(each.index for each in near)
        assert person.infectious_neighbours == sum(map(ill, near))
        assert person.ever_infected_neighbours == sum(map(known, near))
        assert person.vaccinated_neighbours == sum(each.vaccinated for each in near)
        assert person.vaccinated_case_neighbours == sum(x.vaccinated and known(x) for x in near)
        assert person.protective_neighbours == sum(each.protective for each in near)
        distances = nx.single_source_shortest_path_length(graph, label, 2)
        assert person.infectious_two_away == sum(
            ill(people[other]) for other, distance in distances.items() if distance == 2
        )
    states = Counter(person.health for person in people.values())
    ends = Counter((people[a].health, people[b].health) for a, b in graph.to_directed().edges)
    for a in states if ends else ():
        for b in states:
            expected = len(people) ** 2 * ends[a, b] / (ends.total() * states[a] * states[b])
            assert model.correlation(a, b) == pytest.approx(expected)


class Busy(Behaviour):
    def wants_vaccine(self, person):
        return person.draw("dose") < 0.1

    def switch_rate(self, person):
        return 0.3


PEOPLE = st.integers(0, 11)
LAYERS = st.sampled_from(["home", "club", "online"])
ACTS = st.one_of(
    st.tuples(st.just("add"), PEOPLE, PEOPLE, LAYERS),
    st.tuples(st.just("drop"), PEOPLE, PEOPLE, LAYERS | st.none()),
    st.just(("day", 0, 1, None)),
)


@pytest.mark.slow
@given(st.lists(ACTS, min_size=10, max_size=60), st.sampled_from(SCHEDULERS), st.integers(0, 99))
def test_after_any_changes_everything_equals_a_recount(acts, scheduler, seed):
    graphs = {
        "home": [poisson(12, 2, seed)],
        "club": [poisson(12, 3, seed + 1), poisson(12, 1, seed + 2)],
        "online": [poisson(12, 2, seed + 3)],
    }
    network = ContactNetwork.of([Layer(n, g, transmits=n != "online") for n, g in graphs.items()])
    before = network.fingerprint()
    model = EpidemicModel(
        network=network,
        behaviours=[Busy()],
        transmission_probability=0.3,
        initial_infected=4,
        asymptomatic_share=0.3,
        vaccine_efficacy=0.5,
        latent_days=1,
        scheduler=scheduler,
        rng=seed,
    )
    assert_counts_are_right(model)  # from here on, the count at distance 2 is kept

    def today(name):
        return graphs[name][max(model.day - 1, 0) % len(graphs[name])]

    for act, a, b, layer in acts:
        if act == "day":
            model.run(1)
        elif a != b and act == "add":
            model.person(a).add_contact(model.person(b), layer)
            for graph in [] if today(layer).has_edge(a, b) else graphs[layer]:
                graph.add_edge(a, b)
        elif a != b:
            model.person(a).drop_contact(model.person(b), layer)
            for graph in graphs[layer] if layer else graphs["home"] + graphs["club"]:
                graph.remove_edges_from([(a, b)])
    assert_counts_are_right(model)
    for name in graphs:
        assert nx.utils.edges_equal(model.layers[name].graph.edges, today(name).edges)
    union = nx.compose_all(graphs["home"] + graphs["club"])
    assert nx.utils.edges_equal(model.grid.G.edges, union.edges)
    assert network.fingerprint() == before


class Rewires(Behaviour):
    """It reads what it has just changed, and is sometimes handed back to Python after a change."""

    layer = "contacts"
    moved = Memory(0)

    def move(self, person):
        for other in person.neighbours:
            if other.health is Health.INFECTIOUS and person.draw("moves", other) < 0.3:
                new = person.random_person("friend", Health.SUSCEPTIBLE, other, stranger=True)
                if new is not None:
                    person.drop_contact(other)
                    person.add_contact(new, self.layer, weight=2)
                    self.moved[person] += person.degree + len(person.neighbours_in(self.layer))
                    if person.draw("falls ill") < 0.05:
                        person.population.infect(new)


class InTheEvening(Rewires):
    def end_of_day(self, person):
        self.move(person)


class WhileDeciding(Rewires):
    def switch_rate(self, person):
        self.move(person)
        return 0.1


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:While people moved contacts together")
@pytest.mark.parametrize("behaviour", [InTheEvening, WhileDeciding])
@pytest.mark.parametrize("has_layers", [False, True])
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_compiled_rewiring_gives_the_run_that_python_gives(scheduler, has_layers, behaviour):
    graph = poisson(200, 8)
    edges = list(graph.edges)
    layers = [Layer("contacts", [graph, poisson(200, 2, 1)]), Layer("b", poisson(200, 2, 2))]
    compiled, plain = (
        EpidemicModel(
            network=layers if has_layers else graph,
            behaviours=[behaviour()],
            r0=5,
            scheduler=scheduler,
            bulk=bulk,
            rng=4,
        )
        for bulk in ("always", False)
    )
    compiled.run(3)
    copy = pickle.loads(pickle.dumps(compiled))
    expected = plain.run()
    for model in (compiled, copy):
        pd.testing.assert_frame_equal(model.run(), expected)
        assert model.network.fingerprint() == plain.network.fingerprint()
        assert [Rewires.moved[x] for x in model.agents] == [Rewires.moved[x] for x in plain.agents]
    assert_counts_are_right(compiled)
    assert list(graph.edges) == edges != list(compiled.grid.G.edges)
    if (scheduler, behaviour) != ("continuous", WhileDeciding):
        assert not compiled.why_in_python


class Collects(Behaviour):
    def end_of_day(self, person):
        new = person.random_person("friend", stranger=True)
        if new is not None:
            person.add_contact(new)


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_an_empty_network_can_grow_until_it_is_complete(scheduler):
    model = EpidemicModel(
        network=nx.empty_graph(60), behaviours=[Collects()], scheduler=scheduler, bulk="always"
    )
    model.run(60)
    assert model.grid.G.number_of_edges() == 60 * 59 // 2
    assert_counts_are_right(model)


@pytest.mark.parametrize("bulk", ["always", False])
@pytest.mark.parametrize(("scheduler", "seen"), [("random_order", 0), ("synchronous", 1)])
def test_a_change_is_made_at_once_in_turn_and_afterwards_together(scheduler, seen, bulk):
    class Leaves(Behaviour):
        left_with = Memory(0)

        def end_of_day(self, person):
            for other in person.neighbours:
                person.drop_contact(other)
            self.left_with[person] = person.degree

    model = EpidemicModel(
        network=nx.path_graph(2),
        behaviours=[Leaves()],
        initial_infected=0,
        scheduler=scheduler,
        bulk=bulk,
    )
    model.run(1)
    assert [(Leaves.left_with[x], x.degree) for x in model.agents] == [(seen, 0)] * 2


def test_when_two_disagree_the_labels_do_not_settle_it():
    class Quarrels(Behaviour):
        def end_of_day(self, person):
            other = person.model.person(person.pos ^ 1)
            person.add_contact(other) if person.pos % 2 else person.drop_contact(other)

    model = EpidemicModel(
        network=nx.empty_graph(2000), behaviours=[Quarrels()], scheduler="synchronous", rng=1
    )
    model.run(1)
    assert 440 < model.grid.G.number_of_edges() < 560


def test_asking_what_someone_would_do_changes_no_contact():
    model = EpidemicModel(network=nx.complete_graph(40), behaviours=[WhileDeciding()], rng=1)
    before = model.network.fingerprint()
    assert any([person.decisions() for person in model.agents])  # noqa: C419
    assert model.network.fingerprint() == before
    assert not model.population.columns.layers.queued


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_a_new_contact_transmits_and_a_dropped_one_does_not(scheduler):
    model = EpidemicModel(
        network=nx.Graph([(0, 1), (2, 3)]),
        first_cases=[0],
        transmission_probability=1,
        scheduler=scheduler,
        rng=1,
    )
    model.person(0).drop_contact(model.person(1))
    model.person(0).add_contact(model.person(2))
    model.run()
    assert [person.infected_by and person.infected_by.pos for person in model.agents] == [
        *(None, None, 0, 2)
    ]


def test_a_random_person_is_uniform_among_those_who_qualify():
    model = EpidemicModel(network=nx.path_graph(6), first_cases=[5], rng=1)
    person = model.person(0)
    model.person(4).health = Health.DEAD

    def picks(*arguments, **options):
        found = Counter(person.random_person(f"{k}", *arguments, **options) for k in range(3000))
        assert np.ptp(list(found.values())) < 150
        return sorted(each and each.pos for each in found)

    assert picks() == [1, 2, 3, 5]
    assert picks(Health.SUSCEPTIBLE) == [1, 2, 3]
    assert picks(Health.SUSCEPTIBLE, stranger=True) == [2, 3]
    assert picks(Health.RECOVERED) == [None]
    assert model.person(5).random_person("a", Health.INFECTIOUS) is None
    assert person.random_person("a") is person.random_person("a")


class Moves(Behaviour):
    movers = 1

    def end_of_day(self, person):
        for other in person.neighbours if person.pos < self.movers else []:
            new = person.random_person("friend", other=other, stranger=True)
            if new is not None:
                person.drop_contact(other)
                person.add_contact(new)


@pytest.mark.parametrize("bulk", ["always", False])
def test_moves_made_together_keep_their_number_or_say_that_they_do_not(bulk):
    graph, settings = nx.star_graph(20), {"scheduler": "synchronous", "bulk": bulk, "rng": 1}
    graph.add_nodes_from(range(30))
    with warnings.catch_warnings(action="error"):
        model = EpidemicModel(network=graph, behaviours=[Moves()], **settings)
        model.run(1)
    assert [other.pos for other in model.person(0).neighbours] == list(range(10, 30))
    with pytest.warns(match="two moves chose the same pair"):
        EpidemicModel(network=graph, behaviours=[Moves(movers=30)], **settings).run(1)


def test_a_try_has_its_own_draw_and_pick():
    class Tries(Behaviour):
        last = 9

        def protection(self, person):
            picks = [person.random_person("x", other=k).pos for k in range(self.last)]
            return person.draw("y", self.last) * (max(picks) > min(picks))

    compiled, plain = (
        EpidemicModel(people=50, behaviours=[Tries()], bulk=bulk, rng=1)
        for bulk in ("always", False)
    )
    assert compiled.run(3).equals(plain.run(3)) and not compiled.why_in_python
    assert 0.3 < compiled.outcomes()["protection"] < 0.7
    with pytest.raises(TypeError, match="a count from 0"):
        compiled.person(0).draw("y", -1)


def test_a_stranger_in_a_layer_is_anyone_who_is_never_their_contact_there():
    online = Layer("online", [nx.Graph([(0, 2)]), nx.Graph([(0, 3)])], transmits=False)
    model = EpidemicModel(network=[Layer("home", nx.path_graph(6)), online], first_cases=[5], rng=1)
    person = model.person(0)

    def picks(*arguments, **options):
        found = (person.random_person(f"{k}", *arguments, **options) for k in range(200))
        return {each and each.pos for each in found}

    assert picks(stranger=True) == picks(stranger=True, layer="home") == {2, 3, 4, 5}
    assert picks(stranger=True, layer="online") == {1, 4, 5}
    assert picks(Health.SUSCEPTIBLE, stranger=True, layer="online") == {1, 4}
    assert picks(Health.RECOVERED, stranger=True, layer="online") == {None}
    with pytest.raises(ValueError, match="give stranger=True too"):
        picks(layer="online")
    with pytest.raises(ValueError, match="Did you mean 'online'"):
        picks(stranger=True, layer="onlin")


class Befriends(Behaviour):
    where = "online"

    def end_of_day(self, person):
        for attempt in range(25 if person.pos == 0 else 0):
            new = person.random_person("friend", other=attempt, stranger=True, layer=self.where)
            if new is not None:
                person.add_contact(new, self.where)


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous"])
@pytest.mark.parametrize("where", ["online", "contacts"])
def test_no_friend_in_a_layer_is_picked_twice_whether_or_not_it_is_compiled(scheduler, where):
    plain, found = nx.path_graph(40), []
    layers = [Layer("home", plain), Layer("online", nx.Graph([(0, 9)]), transmits=False)]
    for bulk in ("always", False):
        model = EpidemicModel(
            network=layers if where == "online" else plain,
            behaviours=[Befriends(where=where)],
            scheduler=scheduler,
            bulk=bulk,
            rng=1,
        )
        for expected in (26, 39):
            model.step()
            found.append([friend.pos for friend in model.person(0).neighbours_in(where)])
            assert len(found[-1]) == expected
        assert not (bulk and model.asked_in_python)
    assert found[:2] == found[2:]
