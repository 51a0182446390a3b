"""What must hold when diseases, layers, policies, changes and copies are all used at once."""

import copy
import pickle

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epichoice.agents import Health
from epichoice.behaviours import Behaviour
from epichoice.models import EpidemicModel
from epichoice.networks import Layer
from epichoice.policies import Closure, IsolatePeople, TraceAndIsolate, VaccineRollout

PEOPLE = 40
STATES = [state.name.lower() for state in Health]


class Restless(Behaviour):
    def wants_vaccine(self, person):
        return person.draw("asks") < 0.05

    def avoidance(self, person, layer):
        return float(layer == "school" and person.draw("stays home") < 0.2)

    def refuses_isolation(self, person):
        return person.trait("defies") < 0.2

    def end_of_day(self, person):
        friends, other = person.neighbours_in("home"), person.random_person("meets")
        if friends and other and person.draw("moves") < 0.1:
            person.drop_contact(friends[0], "home")
            person.add_contact(other, "home")


def layers(seed):
    def graph(offset):
        return nx.gnm_random_graph(PEOPLE, 30, seed + offset)

    school = Layer("school", [graph(1), graph(2), graph(3)])
    return [Layer("home", graph(0)), school, Layer("online", graph(4), transmits=False)]


DISEASES = st.fixed_dictionaries(
    {
        "transmission_probability": st.sampled_from([0.2, 0.6]),
        "latent_days": st.sampled_from([0, 2]),
        "infectious_days": st.sampled_from([2, 5]),
        "immunity_days": st.sampled_from([None, 0, 3]),
        "vaccine_immunity_days": st.sampled_from([None, 4]),
        "vaccine_delay_days": st.sampled_from([0, 3]),
        "leaky_vaccine": st.booleans(),
        "symptom_delay_days": st.sampled_from([0, 1]),
        "asymptomatic_share": st.sampled_from([0, 0.3]),
        "infection_death_probability": st.sampled_from([0, 0.2]),
    }
)
POLICIES = {
    Closure: lambda: Closure("school", 0.15, 0.1),
    VaccineRollout: lambda: VaccineRollout(1),
    TraceAndIsolate: lambda: TraceAndIsolate(tracing_window_days=2, isolation_days=3),
    IsolatePeople: lambda: IsolatePeople([1, 2], days=3),
}
CHANGES = st.one_of(
    st.none(),
    st.tuples(st.just("toggle"), st.sampled_from(list(POLICIES))),
    st.tuples(st.just("strength"), st.sampled_from([0, 0.5, 2])),
    st.tuples(st.just("introduce"), st.integers(0, 3)),
    st.tuples(st.just("immunity_days"), st.sampled_from([None, 0, 3])),
    st.tuples(st.just("tracing_delay_days"), st.integers(0, 3)),
)


def make(change, model):
    kind, value = change or (None, None)
    in_force = set(map(type, model.policies))
    if kind == "toggle" and value in in_force:
        model.remove_policy(value)
    elif kind == "toggle":
        model.add_policy(POLICIES[value]())
    elif kind == "strength":
        model.layers["school"].strength = value
    elif kind == "introduce":
        model.introduce(value)
    elif kind == "immunity_days" or (kind and TraceAndIsolate in in_force):
        setattr(model, kind, value)


def todays_meetings(model, home):
    """Who could meet today, from what a user can see. `home` is that layer as it was at dawn."""
    away = {person.pos for person in model.agents if model.population.isolating[person.index]}
    absent = {person.pos for person in model.agents if person.draw("stays home") < 0.2}
    school = model.layers["school"]
    pairs = [pair for pair in home.edges if not away & set(pair)]
    if school.strength:
        pairs += [pair for pair in school.graph.edges if not (away | absent) & set(pair)]
    return set(map(frozenset, pairs))


def check_counts(model):
    states = [person.health.name.lower() for person in model.agents]
    today = model.datacollector.get_model_vars_dataframe().iloc[-1]
    assert [today[name] for name in STATES] == [states.count(name) for name in STATES]
    for person in model.agents:
        ill = [x for x in person.neighbours if x.health is Health.INFECTIOUS and not x.asymptomatic]
        assert person.infectious_neighbours == len(ill)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=50)
@given(
    seed=st.integers(0, 999),
    disease=DISEASES,
    scheduler=st.sampled_from(["random_order", "synchronous", "continuous"]),
    policies=st.permutations(list(POLICIES)).flatmap(
        lambda order: st.integers(0, 4).map(lambda count: order[count:])
    ),
    changes=st.lists(CHANGES, min_size=14, max_size=14),
    copied_on=st.integers(0, 13),
    copier=st.sampled_from([copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))]),
)
def test_the_books_balance(seed, disease, scheduler, policies, changes, copied_on, copier):
    model = EpidemicModel(
        network=layers(seed),
        behaviours=[Restless()],
        policies=[POLICIES[cls]() for cls in policies],
        scheduler=scheduler,
        initial_infected=4,
        rng=seed,
        **disease,
    )
    home, school = model.layers["home"].graph, model.layers["school"].graph
    met, twin, found = [set(map(frozenset, [*home.edges, *school.edges]))], None, []
    for day, change in enumerate(changes):
        twin = copier(model) if day == copied_on else twin
        for each in filter(None, (model, twin)):
            make(change, each)
        home = model.layers["home"].graph
        until = TraceAndIsolate.isolate_until.column(model.population).copy()
        for each in filter(None, (model, twin)):
            each.step()
        met.append(todays_meetings(model, home))
        check_counts(model)
        cases = [x.pos for x in model.agents if TraceAndIsolate.found_on[x] == model.day]
        found += [(case, met[max(model.day - 2, 0) : model.day]) for case in cases]
        for person in model.agents:
            if person.infection_day == model.day and person.infected_by:
                assert {person.pos, person.infected_by.pos} in met[-1]
            if TraceAndIsolate.isolate_until[person] != until[person.index]:
                assert person.pos in cases or any(
                    {case, person.pos} in pairs for case, window in found for pairs in window
                )

    days, outcomes = model.run(0), model.outcomes()
    pd.testing.assert_frame_equal(twin.run(0), days)
    pd.testing.assert_frame_equal(twin.people_table(), model.people_table())
    assert (days[STATES].sum(axis=1) == PEOPLE).all()
    assert days.new_cases.sum() == sum(person.infections for person in model.agents)
    assert sum(model.datacollector.new_doses) == model.population.columns.doses.sum()
    for cost in model.datacollector.costs:
        assert outcomes[f"total_{cost}"] == days[cost].sum()
