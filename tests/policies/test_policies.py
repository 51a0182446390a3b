"""The three policies and a user's own, on networks small enough to work by hand."""

import pickle
import warnings

import cloudpickle
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epichoice.agents import Person
from epichoice.behaviours import Behaviour, ThresholdVaccinator
from epichoice.experiments import compare
from epichoice.models import (
    MODELS,
    Disease,
    EpidemicModel,
    OutbreakModel,
    Scheduler,
    durations,
    stages,
)
from epichoice.networks import Layer
from epichoice.policies import Closure, Policy, TraceAndIsolate, VaccineRollout

SCHEDULERS = ["random_order", "synchronous", "continuous"]
TOWN = {"network": "town", "people": 600, "mean_degree": 15, "r0": 3, "rng": 1}


class Lasting(Disease):
    def infectious_period(self):
        return durations.fixed(20)


class Keen(Behaviour):
    def wants_vaccine(self, person):
        return person.pos % 5 != 0

    def refuses_vaccine(self, person):
        return person.pos % 7 == 0


class Defiant(Behaviour):
    share = 1.0

    def refuses_isolation(self, person):
        return person.trait("defies") < self.share


def all_three():
    rollout = VaccineRollout(4, priority=lambda person: -person.attributes["age"])
    return [Closure("school", 0.05, 0.02), rollout, TraceAndIsolate(finding_probability=0.3)]


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_a_closure_follows_the_evenings_share_with_its_two_levels(scheduler):
    model = EpidemicModel(**TOWN, scheduler=scheduler, policies=[Closure("school", 0.1, 0.03)])
    model.layers["school"].strength = 1.5
    days, closed, expected = model.run(), False, [0]
    for share in days.infectious[:-1] / 600:
        closed = share > 0.1 or (closed and share >= 0.03)
        expected.append(int(closed))
    assert list(days.school_closed) == expected
    assert 5 < sum(expected) == model.outcomes()["total_school_closed"] < len(expected) - 5
    table = model.people_table()
    at_school = table.infection_day[table.infection_layer == "school"]
    assert len(at_school) and not days.school_closed[at_school].any()
    assert model.layers["school"].strength == 1.5


def test_a_closure_sees_only_noticeable_cases_and_explains_itself():
    model = EpidemicModel(
        network=[Layer("school", nx.path_graph(3)), Layer("home", nx.empty_graph(4))],
        disease=Lasting(symptom_delay_days=2, transmission_probability=0),
        first_cases=[3],
        policies=[Closure("school", 0.2, 0.1)],
    )
    assert list(model.run(4).school_closed) == [0, 0, 0, 1, 1]
    assert model.person(1).explain()["Closure"]["contacts_missed_in_school"] == 2
    assert model.person(3).explain() == {}


@given(
    st.integers(1, 30),
    st.sampled_from(SCHEDULERS),
    st.sampled_from(["outbreak", "seasonal"]),
    st.sampled_from(["always", False]),
)
def test_a_rollout_keeps_its_supply_and_its_order_and_respects_refusals(
    doses, scheduler, name, bulk
):
    model = MODELS[name](
        network=nx.empty_graph(100),
        behaviours=[Keen()],
        policies=[VaccineRollout(doses, priority=lambda person: 50.5 - person.pos)],
        initial_infected=0,
        scheduler=scheduler,
        bulk=bulk,
        rng=doses,
    )
    days, willing = model.run(6), [i for i in range(100) if i % 5 and i % 7]
    expected = {i: 1 + place // doses for place, i in enumerate(willing[: 6 * doses])}
    assert {x.pos: x.vaccination_day for x in model.agents if x.vaccinated} == expected
    assert days.doses_given.max() == doses
    assert list(days.doses_given.cumsum()) == list(days.vaccinated)
    assert list(days.people_waiting[1:]) == list(len(willing) - days.vaccinated[1:])
    assert bulk is False or not model.why_in_python
    for place, i in enumerate(willing[6 * doses :][:2], start=1):
        assert model.person(i).explain()["VaccineRollout"]["place_in_queue"] == place


def test_without_a_priority_the_labels_do_not_decide():
    model = EpidemicModel(
        network=nx.empty_graph(2000), behaviours=[Keen()], policies=[VaccineRollout(400)], rng=1
    )
    model.run(1)
    assert np.mean([x.pos for x in model.agents if x.vaccinated]) == pytest.approx(1000, abs=90)


def test_a_scheduler_that_asks_twice_a_day_gets_no_more_doses():
    class Twice(Scheduler):
        def step(self, model):
            stages.in_turn(model, stages.VACCINE)
            stages.together(model, stages.VACCINE)

    model = EpidemicModel(
        people=100, behaviours=[Keen()], policies=[VaccineRollout(5)], scheduler=Twice()
    )
    assert list(model.run(2).vaccinated) == [0, 5, 10]


def test_with_doses_to_spare_a_rollout_changes_nothing():
    usual = OutbreakModel(**TOWN).run()
    days = OutbreakModel(**TOWN, policies=[VaccineRollout(600)]).run()
    pd.testing.assert_frame_equal(days[usual.columns], usual)
    assert usual.vaccinated.iloc[-1] > 0


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_cases_and_their_recent_contacts_isolate_on_the_days_worked_by_hand(scheduler):
    club = [nx.Graph([(0, k + 2)]) for k in range(8)]  # on day d, the case meets person d + 1
    policy = TraceAndIsolate(
        finding_probability=1,
        finding_delay_days=2,
        isolation_days=3,
        tracing_probability=1,
        tracing_delay_days=1,
        tracing_window_days=2,
    )
    model = EpidemicModel(
        network=[Layer("home", nx.Graph([(0, 1)])), Layer("club", club)],
        disease=Lasting(symptom_delay_days=1, transmission_probability=0),
        first_cases=[0],
        policies=[policy],
        scheduler=scheduler,
    )
    # Symptoms show from day 2, so the case is found on day 4, and those of days 2 and 3 on day 5.
    model.run(5)
    asked = {x.pos: x.explain().get("TraceAndIsolate") for x in model.agents if x.explain()}
    contact = {"asked_to_isolate_as": "a contact", "until_day": 7, "isolating": True}
    case = contact | {"asked_to_isolate_as": "a case", "until_day": 6}
    assert asked == {0: case, 1: contact, 3: contact, 4: contact}
    assert list(model.run(3).people_isolating) == [0, 0, 0, 0, 1, 4, 4, 3, 0]
    assert model.outcomes()["total_people_isolating"] == 12


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_someone_in_isolation_infects_only_in_the_layer_that_is_spared(scheduler):
    model = EpidemicModel(
        network=[Layer("home", nx.Graph([(0, 1)])), Layer("work", nx.Graph([(0, 2)]))],
        disease=Lasting(transmission_probability=1),
        policies=[TraceAndIsolate(finding_probability=1, tracing_probability=0)],
        first_cases=[0],
        finding_delay_days=0,
        isolation_spares="home",
        scheduler=scheduler,
    )
    model.run(12)
    assert [person.infection_day for person in model.agents] == [0, 1, 11]


@pytest.mark.parametrize("network", ["town", "city"])
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_if_everyone_refuses_the_run_is_the_one_without_the_policy(scheduler, network):
    def model(share, *policies):
        behaviours = [ThresholdVaccinator(), Defiant(share=share)]
        keywords = TOWN | {"network": network, "scheduler": scheduler}
        return OutbreakModel(**keywords, behaviours=behaviours, policies=policies)

    usual, refused = model(1).run(), model(1, TraceAndIsolate())
    refused.run(5)
    vetoes = [x.decisions().get("refuses_isolation") for x in refused.agents[:100]]
    assert any(veto and veto.given == {"Defiant": True} for veto in vetoes)
    pd.testing.assert_frame_equal(refused.run()[usual.columns], usual)
    assert refused.outcomes()["total_people_isolating"] == 0
    obeyed = model(0, TraceAndIsolate()).run()
    assert obeyed.ever_infected.iloc[-1] < 0.7 * usual.ever_infected.iloc[-1]


class Dutiful(Person):
    def refuses_isolation(self):
        return self.attributes["age"] < 60 and super().refuses_isolation()


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_policies_compile_survive_pickling_and_can_serve_two_models(scheduler):
    keywords = TOWN | {"policies": all_three(), "scheduler": scheduler, "person_class": Dutiful}
    keywords["behaviours"] = [Keen(), Defiant(share=0.5)]
    with warnings.catch_warnings(action="error"):
        compiled = EpidemicModel(**keywords, bulk="always")
        compiled.run(8)
        expected = EpidemicModel(**keywords, bulk=False).run()
        copy = pickle.loads(cloudpickle.dumps(compiled))
        pd.testing.assert_frame_equal(compiled.run(), expected)
        pd.testing.assert_frame_equal(copy.run(), expected)
    assert not compiled.why_in_python
    assert expected.school_closed[8] and expected.people_waiting[8] and expected.people_isolating[8]


def test_a_users_policy_is_called_in_order_and_its_changes_count_that_day():
    calls = []

    class Lockdown(Policy):
        from_day = 1

        def start(self, model):
            calls.append(("start", model.population.ever_infected_share))
            model.transmission_probability = 0

        def begin_day(self, model):
            calls.append(("begin", model.day))
            model.transmission_probability = int(model.day == self.from_day)

        def end_day(self, model):
            calls.append(("end", model.day))

        def costs(self, model):
            return {"open": model.transmission_probability}

    model = EpidemicModel(
        network=nx.path_graph(4),
        disease=Lasting(),
        first_cases=[0],
        policies=[Lockdown()],
        from_day=2,
    )
    assert list(model.run(2).new_cases) == [1, 0, 1]
    assert calls == [("start", 0), ("begin", 1), ("end", 1), ("begin", 2), ("end", 2)]
    model.from_day = 4
    assert list(model.run(2).open) == [0, 0, 1, 0, 1]
    assert model.parameters["from_day"] == model.policies[0].from_day == 4


def test_scenarios_with_and_without_policies_are_compared():
    scenarios = {"none": {}, "all": {"policies": all_three()}}
    fixed = {name: value for name, value in TOWN.items() if name != "rng"}
    found = compare(OutbreakModel, scenarios, fixed=fixed, runs=4, seed=1, workers=2)
    runs = found.results.runs.set_index("scenario")
    assert (runs.total_people_isolating["all"] > 0).all()
    assert found.differences.set_index("outcome").difference["final_size"] < 0


class Misspelt(Policy):
    def begin_of_day(self, model):
        pass


class Decides(Policy):
    def wants_vaccine(self, person):
        return True


class Late(Policy):
    def end_day(self, model):
        self.isolate(model, model.agents)


class ByLabel(Policy):
    def begin_day(self, model):
        self.isolate(model, [1, 2])


class CostsLater(Policy):
    def costs(self, model):
        return {"tests": 1} if model.day else {}


class CostsANumber(Policy):
    def costs(self, model):
        return 3


class Ranks(VaccineRollout):
    def priorty(self, person):
        return 1


@pytest.mark.parametrize(
    ("policies", "message"),
    [
        (lambda: [Closure("shcool", 0.1, 0.01)], "Closure: .* Did you mean 'school'"),
        (lambda: [Closure("school", 0.01, 0.1)], r"reopen_below \(0.1\) is above close_above"),
        (lambda: [Closure("school", 5, 1)], "from 0 to 1"),
        (lambda: [Closure(), Closure()], "Two policies both record 'school_closed'"),
        (lambda: [TraceAndIsolate(isolation_spares="hom")], "Did you mean 'home'"),
        (lambda: [Closure], "is a class, but an instance is needed"),
        (lambda: Closure(), r"Write \[Closure\(...\)\]"),
        (lambda: ["Closure"], "is not a Policy"),
        (lambda: "Closure", "list of Policy instances"),
        (lambda: [Keen()], "is a behaviour"),
        (lambda: [Misspelt()], "Did you mean 'begin_day'"),
        (lambda: [Ranks()], "Did you mean 'priority'"),
        (lambda: [Decides()], "hook of a Behaviour"),
        (lambda: [Policy()], "would do nothing"),
        (lambda: [CostsLater()], "'tests' on only some days"),
        (lambda: [CostsANumber()], "must return named numbers"),
        (lambda: [Late()], "do it in begin_day"),
        (lambda: [ByLabel()], "Give people of this model"),
        (lambda: [VaccineRollout(-1)], "at least 0"),
        (lambda: [VaccineRollout(5, priority="aeg")], "no number for 'aeg'.*'age'"),
        (lambda: [VaccineRollout(5, priority=3)], "a function of a person"),
        (lambda: [VaccineRollout(5, priority=lambda x: np.nan)], "priority must return a finite"),
        (lambda: [VaccineRollout(5, priority=lambda x: "old")], "priority must return a finite"),
        (lambda: [VaccineRollout(5, priority=lambda x: None)], "priority must return a finite"),
    ],
)
def test_a_mistake_is_named(policies, message):
    with pytest.raises((ValueError, TypeError, RuntimeError), match=message):
        EpidemicModel(**TOWN, behaviours=[Keen()], policies=policies()).run(2)


@pytest.mark.parametrize(
    ("policy", "keywords", "reason"),
    [
        (Closure("school", 1, 0), {}, "close_above is 1"),
        (Closure(), {"asymptomatic_share": 1}, "nobody notices"),
        (TraceAndIsolate(), {"symptom_delay_days": 100}, "nobody notices"),
        (VaccineRollout(5), {}, "no behaviour has wants_vaccine"),
        (VaccineRollout(0), {"behaviours": [Keen()]}, "doses_per_day is 0"),
        (TraceAndIsolate(finding_probability=0), {}, "finding_probability is 0"),
        (TraceAndIsolate(isolation_spares="contacts"), {"network": "city"}, "it spares every"),
    ],
)
def test_a_policy_that_can_never_act_says_so(policy, keywords, reason):
    with pytest.warns(match=f"can never act, since {reason}"):
        EpidemicModel(**TOWN | keywords, policies=[policy])


def test_policies_cannot_be_added_later_and_a_users_own_name_stays_theirs():
    class Mine(Behaviour):
        policies, refuses_isolation = 1, True

        def protection(self, person):
            return 0.1 * self.policies * self.refuses_isolation

    with pytest.raises(ValueError, match="Make a new model with policies="):
        EpidemicModel(**TOWN).policies = [Closure()]
    with pytest.raises(ValueError, match="belongs to the policy VaccineRollout"):
        EpidemicModel(**TOWN, doses_per_day=3)
    model = EpidemicModel(**TOWN, behaviours=[Mine()], policies=3)
    assert (model.policies, model.run(1).protection[1]) == (3, pytest.approx(0.3))


def test_a_rollout_whose_supply_grows_counts_each_days_doses():
    class Grows(VaccineRollout):
        mornings = 0

        def begin_day(self, model):
            model.doses_per_day = 2 * model.day
            self.mornings += 1

    model = EpidemicModel(people=200, behaviours=[Keen()], policies=[Grows()], rng=1)
    days = model.run(3)
    assert (list(days.doses_given), days.vaccinated[3]) == ([0, 2, 4, 6], 12)
    assert model.mornings == 3


def test_a_closure_that_another_model_has_too_still_reopens():
    policy = Closure("school", 0.02, 0.005)
    model = EpidemicModel(**TOWN, policies=[policy])
    model.run(2)
    EpidemicModel(**TOWN, policies=[policy])
    pupil = next(person for person in model.agents if person.neighbours_in("school"))
    assert "Closure" in pupil.explain()
    EpidemicModel(**TOWN, policies=[policy])
    model.close_above = 0.021
    model.run(200)
    assert model.layers["school"].strength == 1


def test_a_new_illness_does_not_cancel_the_finding_of_the_last():
    model = EpidemicModel(
        network=nx.complete_graph(50),
        policies=[TraceAndIsolate(finding_probability=1, finding_delay_days=5)],
        immunity_days=0,
        infectious_days=0.01,
        transmission_probability=0.5,
        tracing_probability=0,
        rng=1,
    )
    assert list(model.run(6).people_isolating[5:]) == [0, 20]


def test_a_refusal_that_is_no_method_is_named():
    class Flag(Keen):
        refuses_isolation = True

    with pytest.warns(match="Flag.refuses_isolation does nothing"):
        EpidemicModel(**TOWN, behaviours=[Flag()], policies=None)
