"""Tracing, against cases worked by hand and a separate simulator."""

import copy
import itertools
import random
from collections import defaultdict

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epichoice.agents import Health
from epichoice.behaviours import Behaviour
from epichoice.models import Disease, EpidemicModel, durations
from epichoice.networks import Layer
from epichoice.policies import Closure, IsolatePeople, TraceAndIsolate


class Exact(Disease):
    transmission_probability = 0.0
    infectious_days = 20

    def infectious_period(self):
        return durations.fixed(int(self.infectious_days))


def star(*policies, **more):
    """Person 0 is ill, meets five pupils at school, and infects nobody."""
    layers = [Layer("school", nx.star_graph(5)), Layer("home", nx.empty_graph(6))]
    return EpidemicModel(
        network=layers, disease=Exact(), first_cases=[0], policies=policies, **more
    )


def tracing(finding, reaching, days=4, **more):
    return TraceAndIsolate(
        finding_probability=1,
        tracing_probability=1,
        finding_delay_days=finding,
        tracing_delay_days=reaching,
        isolation_days=days,
        **more,
    )


def isolating(model, days):
    return model.run(days).people_isolating.tolist()


@pytest.mark.parametrize("order", [1, -1])
def test_those_met_before_a_closure_are_traced_in_either_order(order):
    model = star(*[Closure("school", 0.1, 0.05), tracing(0, 0)][::order], symptom_delay_days=3)
    assert isolating(model, 4) == [0, 0, 0, 0, 6]


@pytest.mark.parametrize("is_added_later", [False, True])
@pytest.mark.parametrize(("window", "expected"), [(3, 1), (4, 6)])
def test_days_on_which_a_layer_was_shut_are_not_traced(is_added_later, window, expected):
    policy = tracing(0, 0, tracing_window_days=window)
    model = star(*[] if is_added_later else [policy], symptom_delay_days=5)
    model.run(2)
    model.layers["school"].strength = 0
    model.run(3)
    model.layers["school"].strength = 1
    if is_added_later:
        model.add_policy(policy)
    assert isolating(model, 1)[6] == expected


def test_someone_who_stayed_away_for_the_whole_window_is_not_traced():
    class Absent(Behaviour):
        def avoidance(self, person, layer):
            return {1: 1, 2: 0.99}.get(person.pos, 0)

    policy = tracing(3, 0, tracing_window_days=3)
    model = star(policy, IsolatePeople([3], days=3), behaviours=[Absent()])
    model.run(4)
    assert [person.pos for person in model.agents if policy.isolating[person]] == [0, 2, 4, 5]


def test_a_contact_of_no_weight_is_not_traced():
    graph = nx.Graph([(0, 1, {"hours": 0}), (0, 2, {"hours": 1})])
    model = EpidemicModel(
        network=Layer("work", graph, "hours"),
        disease=Exact(),
        first_cases=[0],
        policies=[tracing(1, 0)],
    )
    assert isolating(model, 2) == [0, 0, 2]


def test_a_found_case_who_dies_is_still_traced_from():
    model = star(tracing(1, 2), infectious_days=2, infection_death_probability=1)
    assert isolating(model, 8) == [0, 0, 1, 0, 5, 5, 5, 5, 0]


@pytest.mark.parametrize(
    ("first", "then", "expected"), [(5, 1, [0, 0, 5, 0, 0, 0]), (1, 5, [5, 0, 0, 0, 0, 0])]
)
def test_a_change_of_delay_reaches_each_contact_once(first, then, expected):
    model = star(tracing(1, first, days=1))
    model.run(4)
    model.tracing_delay_days = then
    assert isolating(model, 4)[3:] == expected


def test_a_second_illness_is_found_while_the_contacts_of_the_first_still_wait():
    model = star(tracing(0, 5, days=1), infectious_days=2, immunity_days=0)
    model.run(3)
    model.population.infect(model.person(0))
    assert isolating(model, 6) == [0, 1, 0, 0, 1, 0, 5, 0, 0, 5]


def test_a_new_policy_does_not_enforce_the_orders_of_one_that_was_removed():
    model = star(tracing(0, 0, days=30))
    model.run(2)
    model.remove_policy(TraceAndIsolate)
    model.add_policy(TraceAndIsolate(finding_probability=1, finding_delay_days=9))
    assert isolating(model, 2) == [0, 6, 6, 0, 0]


def test_a_policy_that_comes_late_traces_only_the_days_whose_contacts_are_known():
    model = star()
    model.run(2)
    model.person(0).drop_contact(model.person(1))
    model.run(2)
    model.person(0).drop_contact(model.person(2))
    model.run(1)
    model.add_policy(tracing(0, 0, tracing_window_days=1))
    assert isolating(copy.deepcopy(model), 1)[-1] == 4
    model.tracing_window_days = 2
    with pytest.warns(UserWarning, match="no record was kept"):
        assert isolating(model, 1)[-1] == 4


def test_a_subclass_that_finds_only_some_cases_traces_only_from_those():
    class OnlyPupils(TraceAndIsolate):
        def find_and_trace(self, person):
            if person.pos != 0:
                super().find_and_trace(person)

    assert max(isolating(star(OnlyPupils(finding_probability=1, tracing_probability=1)), 5)) == 0


PEOPLE, DAYS = 30, 25


class World:
    """A town in which nothing is left to chance, drawn from a seed."""

    def __init__(self, seed):
        rng = random.Random(seed)
        pairs = list(itertools.combinations(range(PEOPLE), 2))
        self.layers = {
            name: [rng.sample(pairs, 9) for _ in range(days)]
            for name, days in {"home": 1, "school": 3, "club": 4}.items()
        }
        self.illness, self.unnoticed = rng.randint(3, 5), rng.randint(0, 2)
        self.finding, self.reaching = rng.randint(0, 2), rng.randint(0, 3)
        self.window, self.isolation = rng.randint(1, 5), rng.randint(1, 4)
        self.dies = rng.sample(range(PEOPLE), 4)
        self.moves = defaultdict(list)  # on an evening: whether to add, the layer and the pair
        for day in range(1, DAYS):
            name = rng.choice(list(self.layers))
            self.moves[day].append((False, name, rng.choice(rng.choice(self.layers[name]))))
            self.moves[day].append((True, "home", rng.choice(pairs)))


def by_hand(world):
    """Who isolates on each day, and who is ill on its evening, without any of the package."""
    layers = {name: [set(day) for day in days] for name, days in world.layers.items()}
    ill_since, dead, seen, until = {0: 0, 1: 0}, set(), set(), defaultdict(int)
    found_on, reached_on, is_shut, days = {}, defaultdict(set), False, []
    met = {0: set().union(*(each[0] for each in layers.values()))}
    for day in range(1, DAYS + 1):
        noticed = {i for i, since in ill_since.items() if since + world.unnoticed < day}
        share = len(noticed) / PEOPLE
        is_shut = share > 0.21 or (is_shut and share >= 0.11)
        for i in noticed:
            if (i, ill_since[i]) not in seen and found_on.get(i, 0) < day:
                found_on[i] = day + world.finding
            seen.add((i, ill_since[i]))
        for i in {i for i in found_on if found_on[i] == day} - dead:
            until[i] = day + world.isolation - 1
            for earlier in range(max(day - world.window, 0), day):
                others = {sum(pair) - i for pair in met[earlier] if i in pair}
                reached_on[day + world.reaching] |= others
        for i in reached_on[day]:
            until[i] = day + world.isolation - 1
        away = {i for i in until if until[i] >= day} - dead
        met[day] = {
            pair
            for name, each in layers.items()
            for pair in each[(day - 1) % len(each)]
            if not (name == "school" and is_shut) and (name == "home" or not away & set(pair))
        }
        exposed = {sum(pair) - i for pair in met[day] for i in pair if i in ill_since}
        cases = exposed - dead - set(ill_since)
        over = {i for i, since in ill_since.items() if since + world.illness == day}
        dead |= over & set(world.dies)
        ill_since = {i: x for i, x in ill_since.items() if i not in over}
        ill_since |= dict.fromkeys(cases, day)
        for adds, name, pair in world.moves[day]:
            for each in layers[name]:
                (each.add if adds else each.discard)(pair)
        days.append((away, set(ill_since)))
    return days


class Kills(Exact):
    def death_probability(self, person):
        return float(person.attributes["frail"])


def graph_of(world, pairs):
    graph = nx.Graph()
    graph.add_nodes_from((i, {"frail": i in world.dies}) for i in range(PEOPLE))
    graph.add_edges_from(pairs)
    return graph


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([1, -1]))
def test_a_separate_simulator_isolates_the_same_people_on_every_day(seed, order):
    world = World(seed)
    policy = tracing(
        world.finding,
        world.reaching,
        world.isolation,
        tracing_window_days=world.window,
        isolation_spares="home",
    )
    model = EpidemicModel(
        network=[
            Layer(name, [graph_of(world, pairs) for pairs in days])
            for name, days in world.layers.items()
        ],
        disease=Kills(
            transmission_probability=1,
            infectious_days=world.illness,
            symptom_delay_days=world.unnoticed,
            immunity_days=0,
        ),
        policies=[Closure("school", 0.21, 0.11), policy][::order],
        first_cases=[0, 1],
        scheduler="synchronous",
    )
    for day, expected in enumerate(by_hand(world), start=1):
        model.step()
        away = {person.pos for person in model.agents if policy.isolating[person]}
        ill = {person.pos for person in model.agents if person.health is Health.INFECTIOUS}
        assert (away, ill) == expected
        for adds, name, (i, j) in world.moves[day]:
            one, other = model.person(i), model.person(j)
            (one.add_contact if adds else one.drop_contact)(other, name)
