"""Policies that come and go during a run."""

import copy
import pickle

import networkx as nx
import pandas as pd
import pytest

from epichoice.behaviours import Behaviour, ThresholdVaccinator
from epichoice.models import EpidemicModel, OutbreakModel
from epichoice.policies import Closure, IsolatePeople, Policy, TraceAndIsolate, VaccineRollout

TOWN = {"network": "town", "people": 600, "r0": 4, "rng": 1}


def path(**keywords):
    """On a path with certain transmission, the infection moves on by one person a day."""
    settings = {"transmission_probability": 1, "infectious_days": 200, "first_cases": [0]}
    return EpidemicModel(network=nx.path_graph(12), rng=1, **settings | keywords)


def test_a_closure_holds_the_infection_for_the_days_that_it_is_in_force():
    model = path()
    model.run(2)
    model.add_policy(Closure("contacts", 0, 0))
    model.run(3)
    model.remove_policy(Closure)
    days = pickle.loads(pickle.dumps(model)).run(2)
    assert days.ever_infected.tolist() == [1, 2, 3, 3, 3, 3, 4, 5]
    assert days.contacts_closed.tolist() == [0, 0, 0, 1, 1, 1, 0, 0]
    assert model.outcomes()["total_contacts_closed"] == 3


def test_someone_isolates_for_the_days_asked_unless_they_refuse():
    class Defiant(Behaviour):
        def refuses_isolation(self, person):
            return True

    for behaviours, cases in ([], [1, 2, 2, 2, 3]), ([Defiant()], [1, 2, 3, 4, 5]):
        model = path(behaviours=behaviours)
        model.run(1)
        model.add_policy(IsolatePeople([2], days=2))
        assert model.run(3).ever_infected.tolist() == cases


@pytest.mark.parametrize("policy", [Closure, TraceAndIsolate, VaccineRollout])
def test_a_policy_added_on_day_0_is_one_given_at_the_start(policy):
    model = OutbreakModel(**TOWN, threshold=0.05)
    model.add_policy(policy())
    given = OutbreakModel(**TOWN, threshold=0.05, policies=[policy()])
    pd.testing.assert_frame_equal(model.run(25), given.run(25), check_dtype=False)


def test_the_supply_is_limited_only_while_a_rollout_is_in_force():
    model = OutbreakModel(**TOWN, behaviours=[ThresholdVaccinator(threshold=0.01)])
    model.add_policy(VaccineRollout(2))
    model.run(4)
    model.doses_per_day = 3
    model.run(2)
    model.remove_policy(VaccineRollout)
    doses = model.run(1).vaccinated.diff().tolist()
    assert doses[1:-1] == [2, 2, 2, 2, 3, 3]
    assert doses[-1] > 50


def test_a_refused_policy_leaves_the_run_as_it_was():
    class Meddles(Policy):
        def begin_day(self, model):
            model.add_policy(Closure())

    model = OutbreakModel(**TOWN, policies=[Closure()])
    for call, argument, message in (
        (model.add_policy, Closure, "instance is needed"),
        (model.add_policy, Closure("shcool"), "Did you mean 'school'"),
        (model.add_policy, Closure(), "both record"),
        (model.add_policy, model.policies[0], "in force already"),
        (model.add_policy, IsolatePeople(["nobody"]), "Nobody has the label"),
        (model.remove_policy, TraceAndIsolate, "It has: Closure"),
        (IsolatePeople, 17, r"Write \[17\]"),
    ):
        with pytest.raises((ValueError, TypeError), match=message):
            call(argument)
    expected = OutbreakModel(**TOWN, policies=[Closure()]).run(15)
    pd.testing.assert_frame_equal(model.run(15), expected)
    model.add_policy(Meddles())
    with pytest.raises(RuntimeError, match="between days"):
        model.step()


def test_a_users_parameter_named_add_policy_stays_theirs():
    class Own(Behaviour):
        add_policy = 0.5

        def protection(self, person):
            return self.add_policy

    assert path(behaviours=[Own()], add_policy=0.25).add_policy == 0.25


@pytest.mark.parametrize("strength", [0, 0.5])
@pytest.mark.parametrize("days_more", [0, 2])
def test_a_strength_that_is_set_during_a_closure_stays_when_it_lifts(strength, days_more):
    model = OutbreakModel(network="town", people=200, policies=[Closure("school", 0, 0)], rng=1)
    model.run(2)
    model.layers["school"].strength = strength
    assert model.run(days_more).school_closed.iloc[-1] == 1
    model.remove_policy(Closure)
    assert model.layers["school"].strength == strength


@pytest.mark.parametrize("cls", [Closure, TraceAndIsolate, VaccineRollout])
def test_a_policy_can_be_added_to_a_copy(cls):
    model = OutbreakModel(network="town", people=200, threshold=0.1, rng=1)
    model.run(2)
    models = model, copy.deepcopy(model), pickle.loads(pickle.dumps(model))
    for each in models:
        each.add_policy(cls())
    first, *others = (each.run(10) for each in models)
    assert all(first.equals(other) for other in others)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("cls", [Closure, TraceAndIsolate, VaccineRollout])
def test_a_policy_that_comes_back_runs_as_a_new_one_does(cls):
    def days(is_new):
        policy = cls()
        model = OutbreakModel(network="town", people=200, threshold=0.1, policies=[policy], rng=1)
        model.run(4)
        model.remove_policy(policy)
        model.add_policy(cls() if is_new else policy)
        return model.run(8)

    assert days(True).equals(days(False))
