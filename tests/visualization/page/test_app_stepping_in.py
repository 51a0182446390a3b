"""Acts, addresses and colourings, asked for as the browser asks for them."""

import base64
import io
import json
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epichoice.agents import Person
from epichoice.behaviours import Behaviour, Memory
from epichoice.models import EpidemicModel
from epichoice.policies import Closure
from epichoice.visualization.page.export import replay
from epichoice.visualization.page.session import Session

TOWN = {"network": "town", "people": 150, "r0": 4}
PATH = {
    "network": nx.path_graph(9),
    "first_cases": [0],
    "behaviours": [],
    "transmission_probability": 1,
    "infectious_days": 200,
}


class Client:
    def __init__(self, model="outbreak", link="", **keywords):
        self.session = Session(model, keywords)
        self.opened = self("open", link=link)

    def __call__(self, request, **details):
        reply, parts = self.session.answer(request, details)
        assert "error" not in reply, reply["error"]
        json.dumps(reply, allow_nan=False)
        return reply | {"parts": parts}

    def refusal(self, request, **details):
        return self.session.answer(request, details)[0]["error"]

    def go_to(self, day):
        while (reply := self("day", day=day))["day"] < day and not reply["ended"]:
            pass
        assert not reply["failure"]
        return reply

    def days(self, day):
        day = self.go_to(day)["day"]
        return pd.read_csv(io.BytesIO(self("csv", day=day)["parts"][0]), index_col="day")

    def curves(self, day):
        reply = self.go_to(day)
        columns = reply["sides"][0]["columns"]
        rows = np.frombuffer(reply["parts"][2]).reshape(-1, len(columns))
        return pd.DataFrame(rows, columns=columns)


def link_of(**parts):
    return base64.urlsafe_b64encode(json.dumps({"version": 1, **parts}).encode()).decode()


@pytest.mark.parametrize(
    ("request_name", "details", "cases"),
    [
        ("act", {"kind": "vaccinate", "person": 4}, [1, 2, 3, 4, 4, 4]),
        ("act", {"kind": "isolate", "person": 3}, [1, 2, 3, 3, 3, 3]),
        ("act", {"kind": "infect", "person": 8}, [1, 2, 3, 6, 8, 9]),
        ("set_value", {"name": "transmission_probability", "value": "0"}, [1, 2, 3, 3, 3, 3]),
        ("choose_policy", {"name": "Closure", "on": True}, [1, 2, 3, 3, 3, 3]),
    ],
)
@pytest.mark.parametrize("reached", [2, 5])
def test_an_act_on_day_2_of_a_path_and_its_undoing(request_name, details, cases, reached):
    tab = Client(**PATH)
    tab.go_to(reached)
    assert tab(request_name, side=0, day=2, **details)["day"] == 2
    assert tab.days(5).ever_infected.tolist() == cases
    tab("reset")
    assert tab.days(5).ever_infected.tolist() == cases
    assert tab("undo", side=0, place=0, day=4)["day"] == 4
    assert tab.days(5).ever_infected.tolist() == [1, 2, 3, 4, 5, 6]


def test_an_act_that_could_do_nothing_says_so():
    class Sceptics(Behaviour):
        share = 0.1
        is_one = Memory(False)

        def start(self, person):
            self.is_one[person] = self.chosen(person)

        def chosen(self, person):
            return person.trait("doubts") < self.share

        def refuses_vaccine(self, person):
            return self.is_one[person]

    tab = Client(**TOWN, behaviours=[Sceptics()])
    for name in ("share", "prior_immunity"):
        tab.go_to(3)
        reply = tab("set_value", side=0, name=name, value=0.5, day=3)
        assert (reply["day"], reply["marks"]) == (0, [])
        assert "only at the start" in reply["notice"]
    tab = Client(**PATH)
    assert "is infectious" in tab.refusal("act", side=0, kind="infect", person=0, day=0)
    tab("act", side=0, kind="vaccinate", person=5, day=0)
    assert "dose already" in tab.refusal("act", side=0, kind="vaccinate", person=5, day=0)
    assert tab("choose_network", name="poisson")["marks"] == []  # these are other people


def test_undoing_a_policy_takes_its_settings_with_it():
    tab = Client(**TOWN)
    tab.go_to(3)
    tab("choose_policy", side=0, name="Closure", on=True, day=1)
    tab.go_to(3)
    tab("set_value", side=0, name="layer", value="work", day=3)
    assert len(tab("set_value", side=0, name="close_above", value=0.02, day=3)["marks"]) == 2
    assert tab.days(4).work_closed.tolist() == [0, 0, 1, 1, 1]
    assert tab("undo", side=0, place=0, day=3)["marks"] == []


def test_one_of_two_closures_ends_and_starts_again_with_its_values():
    tab = Client(**TOWN, policies=[Closure("school", 0, 0), Closure("work", 0, 0)])
    for day, on in (2, False), (4, True):
        tab.go_to(day)
        reply = tab("choose_policy", side=0, name="Closure (2)", on=on, day=day)
        in_force = ["Closure", "Closure (2)"] if on else ["Closure"]
        assert reply["sides"][0]["today"]["policies"] == in_force
    tab("reset")
    days = tab.days(6)
    assert days.school_closed.tolist() == [0, 1, 1, 1, 1, 1, 1]
    assert days.work_closed.tolist() == [0, 1, 1, 0, 0, 1, 1]
    exec(tab("python", day=6)["code"], names := {})
    assert names["days"].work_closed.equals(days.work_closed)

    tab = Client(**TOWN)
    tab.go_to(9)
    tab("choose_policy", side=0, name="VaccineRollout", on=True, day=1)
    tab("set_value", side=0, name="doses_per_day", value=3, day=1)
    tab("choose_policy", side=0, name="VaccineRollout", on=False, day=1)
    tab("choose_policy", side=0, name="VaccineRollout", on=True, day=1)
    assert "VaccineRollout(doses_per_day=3)" in tab("python", day=1)["code"]


def test_a_link_does_not_act_on_the_people_of_another_network():
    link = Client(**PATH)("act", side=0, kind="isolate", person=3, day=0)["address"]
    opened = Client(link=link, **PATH | {"network": nx.path_graph([9, *range(9)])}).opened
    assert opened["marks"] == []
    assert "were dropped" in opened["notice"]


def test_only_those_with_a_behaviour_have_its_memory():
    class Counts(Behaviour):
        days = Memory(0.0)

        def end_of_day(self, person):
            self.days[person] += 1

    tab = Client(**PATH | {"behaviours": lambda person: [Counts()] if person.index < 4 else []})
    tab("choose_colour", name="Counts.days", day=3)
    assert tab.curves(3)["colour:mean"].tolist() == [0, 1, 2, 3]


def test_our_own_parameters_can_change_during_a_run_unless_the_start_uses_them_up():
    fixed = set()
    for name in ("first", "outbreak", "ring", "seasonal", "learning"):
        fixed |= Client(name, people=50, mean_degree=4).session.bench.runs[0].first_controls.fixed
    assert fixed - {"people", "mean_degree", "network_seed"} == {
        "initial_infected",
        "introduction_day",
        "prior_immunity",
    }


def of(request, **details):
    return st.tuples(st.just(request), st.fixed_dictionaries(details))


SIDE, DAY, ON = st.integers(0, 1), st.integers(0, 9), st.booleans()
NAMES = ["threshold", "r0", "close_above", "doses_per_day", "initial_infected", "immunity_days"]
POLICY = st.sampled_from(["Closure", "VaccineRollout", "TraceAndIsolate"])
KIND = st.sampled_from(["infect", "vaccinate", "isolate"])
STEPS = st.one_of(
    of("act", side=SIDE, day=DAY, kind=KIND, person=st.integers(0, 149)),
    of(
        "set_value",
        side=SIDE,
        day=DAY,
        name=st.sampled_from(NAMES),
        value=st.sampled_from([0.1, 2]),
    ),
    of("choose_policy", side=SIDE, day=DAY, name=POLICY, on=ON),
    of("undo", side=SIDE, day=DAY, place=st.integers(0, 1)),
    of("fork", day=DAY),
    of("choose_colour", day=DAY, name=st.sampled_from(["", "node:age"])),
    of("choose_seed", seed=st.integers(0, 3)),
    of("choose_scenario", side=SIDE, name=st.just("vaccine_only")),
)


@pytest.mark.slow
@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(st.lists(STEPS, min_size=2, max_size=8))
def test_after_any_steps_the_python_and_the_address_give_the_same_days(steps):
    tab, link = Client(**TOWN), ""
    for request, details in steps:
        tab.go_to(details.get("day", 0))
        link = tab.session.answer(request, details)[0].get("address", link)
    shown = tab.days(14)
    opened = Client(link=link, **TOWN)
    assert (opened.opened["problem"], opened.opened["notice"]) == ("", "")
    pd.testing.assert_frame_equal(opened.days(14), shown)
    exec(tab("python", day=14)["code"], names := {})
    sides = shown.groupby("setting") if "setting" in shown else [("", shown)]
    for side, frame in sides:
        repeated = names[f"days_{side.lower()}".strip("_")]
        np.testing.assert_allclose(frame[repeated.columns].astype(float), repeated.astype(float))


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("not base 64 at all", "damaged"),
        (link_of(version=2), "later epichoice"),
        (link_of(behaviour="mine.py:Mine"), "damaged"),
        (link_of(sides=[{"acts": [[1, "infect", 3, None]] * 500}]), "too long"),
        (link_of(sizes={"people": 10**7}), "up to 100,000"),
        (link_of(sides=[{"values": {"threshold": 7}}]), "from 0 to 1"),
        (link_of(network="contacts.csv"), "contacts.csv"),
        (link_of(model="mine.py:Mine"), "mine.py:Mine"),
        (link_of(sides=[{"behaviours": ["mine.py:Mine"]}]), "mine.py:Mine"),
        (link_of(sides=[{"values": {"network": "portland", "people": 10**7}}]), "network, people"),
        (link_of(sides=[{"acts": [[0, "set", "population", 1], [0, "infect", "x", 1]]}]), "infect"),
    ],
)
def test_a_link_carries_only_data_within_the_limits(link, message):
    tab = Client(link=link, **TOWN)
    assert message in tab.opened["problem"] + tab.opened["notice"]
    assert (tab.opened["people"], tab.opened["marks"]) == (150, [])


def test_a_link_cannot_name_a_file_through_a_users_text_parameter():
    opened = []

    class FromFile(EpidemicModel):
        def __init__(self, path="mine.csv", **kwargs):
            opened.append(path)
            super().__init__(people=60, mean_degree=4, **kwargs)

    tab = Client(FromFile, link_of(seed=4, sides=[{"values": {"path": "other.csv"}}]))
    assert (set(opened), tab.opened["seed"]) == ({"mine.csv"}, 4)
    link = tab("set_value", side=0, name="path", value="other.csv")["address"]
    assert b"other" not in base64.urlsafe_b64decode(link + "==")
    assert "path" in Client(FromFile, link).opened["notice"]


def test_a_link_of_version_1_opens():
    link = "eyJ2ZXJzaW9uIjoxLCJzaWRlcyI6W3siYWN0cyI6W1syLCJ2YWNjaW5hdGUiLDQsbnVsbF1dfV19"
    assert Client(link=link, **PATH).days(5).ever_infected.tolist() == [1, 2, 3, 4, 4, 4]


def test_any_kind_of_value_can_colour():
    class Odd(Behaviour):
        days = Memory(0.0)
        never = Memory(-math.inf)
        mood = Memory("calm")
        met = Memory([])

        def end_of_day(self, person):
            self.days[person] += person.index
            self.mood[person] = "<b>afraid" if person.ever_infected else "calm"
            self.met[person] = [*self.met[person], person]

    class Tall(Person):
        def __init__(self, model):
            super().__init__(model)
            self.is_tall = self.index < 3

    graph = nx.path_graph(9)
    nx.set_node_attributes(graph, {i: i // 3 + 1 for i in range(8)}, "form")
    tab = Client(**PATH | {"network": graph, "behaviours": [Odd()], "person_class": Tall})

    def curves(name):
        groups = tab("choose_colour", name=name, day=3)["colouring"]["groups"]
        return groups, tab.curves(3).filter(like="colour:").loc[3].tolist()

    assert curves("Odd.days") == (None, [12])  # 3 days × the mean of 0 to 8
    assert curves("Odd.met") == (None, [3])
    assert curves("Odd.never") == (None, [])
    assert curves("Odd.mood") == (["calm", "<b>afraid"], [5 / 9, 4 / 9])
    assert curves("node:form") == (["1", "2", "3"], [1, 1 / 3, 0])
    assert curves("Tall.is_tall") == (["no", "yes"], [1 / 6, 1])


def test_a_replay_that_would_be_too_large_is_cut_short_and_says_so(monkeypatch):
    monkeypatch.setattr(replay, "ALWAYS_KEPT", 3)
    monkeypatch.setattr(replay, "MEGABYTES", 0)
    tab = Client(**PATH)
    assert "first 3 of 6 days" in tab("replay", day=tab.go_to(6)["day"])["notice"]


@pytest.mark.parametrize("name", ["outbreak", "ring", "learning"])
def test_a_replay_at_the_defaults_is_under_5_megabytes(name):
    tab = Client(name)
    reply = tab("replay", day=tab.go_to(999)["day"])
    assert (len(reply["parts"][0]) < 5e6, reply["notice"]) == (True, "")
