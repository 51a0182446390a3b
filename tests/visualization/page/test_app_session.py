"""The app's Python side, asked as the browser asks it."""

import io
import json
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epichoice.behaviours import BEHAVIOURS, Behaviour, ThresholdVaccinator
from epichoice.models import MODELS, EpidemicModel, OutbreakModel, SocialLearningModel
from epichoice.visualization.page.session import Session

SMALL = {"people": 200, "mean_degree": 8}


def ask(session, request, *files, **details):
    reply, parts = session.answer(request, details, files)
    assert "error" not in reply, reply["error"]
    json.dumps(reply, allow_nan=False)
    return reply | {"parts": parts}


def go_to(session, day):
    while (reply := ask(session, "day", day=day))["day"] < day and not reply["ended"]:
        pass
    return reply


def explain(session, person, day):
    while (story := ask(session, "person", person=person, day=day)["sides"][0])["reasons"] is None:
        pass
    return story


def values(overview, side=0):
    sections = overview["sides"][side]["today"]["sections"]
    return {each["name"]: each["value"] for part in sections for each in part["controls"]}


def assert_python_repeats_csv(session, day, **names):
    day = go_to(session, day)["day"]
    exec(ask(session, "python", day=day)["code"], names)
    saved = pd.read_csv(io.BytesIO(ask(session, "csv", day=day)["parts"][0]), index_col="day")
    if "setting" not in saved:
        pd.testing.assert_frame_equal(saved, names["days"])
        return
    for side, frame in saved.groupby("setting"):
        repeated = names[f"days_{side.lower()}"]
        pd.testing.assert_frame_equal(
            frame[repeated.columns], repeated, check_dtype=False, check_index_type=False
        )


@pytest.mark.parametrize(
    ("name", "preset"), [(name, preset) for name, cls in MODELS.items() for preset in cls.presets]
)
def test_each_scenario_is_the_librarys_preset(name, preset):
    session = Session(name, {"people": 1000, "mean_degree": 8})
    assert ask(session, "choose_scenario", side=0, name=preset)["sides"][0]["scenario"] == preset
    reply = go_to(session, 60)
    days = MODELS[name](preset=preset, people=1000, mean_degree=8, rng=1).run(reply["day"])
    np.testing.assert_array_equal(np.frombuffer(reply["parts"][2]).reshape(days.shape), days)


def test_pictures_and_transmissions_are_those_of_their_day():
    session = Session(keywords=SMALL | {"transmission_probability": 0.05, "vaccine_efficacy": 0.5})
    go_to(session, 12)
    model = OutbreakModel(**SMALL, transmission_probability=0.05, vaccine_efficacy=0.5, rng=1)
    model.run(4)
    picture, transmissions, *_ = ask(session, "day", day=4)["parts"]
    for code, person in zip(picture, model.population.people, strict=True):
        care = person.current_protection if person.health.name == "SUSCEPTIBLE" else 0
        assert (code & 7, bool(code & 8)) == (person.health, person.vaccinated)
        assert code >> 4 == round(7 * care)
    cases = [[p.infected_by.index, p.index] for p in model.agents if p.infection_day == 4]
    assert np.frombuffer(transmissions, np.int32).reshape(-1, 2).tolist() == cases != []


def test_a_history_on_a_path_where_transmission_is_certain():
    keywords = {"network": nx.path_graph("abc"), "first_cases": ["a"], "behaviours": []}
    session = Session(keywords=keywords | {"transmission_probability": 1})
    go_to(session, 99)

    def lines(person, day):
        return [
            (line["day"], line["text"], *(other["label"] for other in line["others"]))
            for line in explain(session, person, day)["history"]
        ]

    assert lines(0, 1)[:2] == [(0, "One of the first cases"), (1, "Passed it to", "b")]
    assert lines(1, 0) == []
    assert {(1, "Infected by", "a"), (2, "Passed it to", "c")} <= set(lines(1, 2))
    assert lines(2, 99)[-1][1] == "Recovered"


def test_a_verdict_weighs_preference_against_threshold():
    # One of two people is ill: Φ = 0.8(1 − e^−1.5) + 0.2(1 − e^−0.75) = 0.727. 1 − e^−Φ = 0.517.
    session = Session(keywords={"network": nx.path_graph(2), "first_cases": [0], "threshold": 0.6})
    assert (
        explain(session, 1, 0)["reasons"][1]["verdict"]
        == "preference 0.517, threshold 0.6: not yet"
    )
    ask(session, "set_value", side=0, name="threshold", value="0.5")
    assert explain(session, 1, 0)["reasons"][1]["verdict"].endswith(": wants the vaccine")
    go_to(session, 1)
    assert explain(session, 1, 1)["reasons"][1]["verdict"].endswith(": vaccinated on day 1")
    assert explain(session, 0, 1)["reasons"][1]["verdict"].endswith(": fell ill first")


def test_a_verdict_names_who_said_no():
    class Sceptic(Behaviour):
        def refuses_vaccine(self, person):
            return True

    behaviours = [ThresholdVaccinator(), Sceptic()]
    session = Session(
        keywords={"network": nx.path_graph(2), "first_cases": [0], "behaviours": behaviours}
    )
    story = explain(session, 1, 0)
    verdict = story["reasons"][0]["verdict"]
    assert verdict == "preference 0.517, threshold 0.35: no, because of Sceptic"
    assert story["decisions"] == [["Wants vaccine", "no, vetoed by Sceptic"]]
    assert story["reasons"][1]["source"] == "def refuses_vaccine(self, person):\n    return True\n"


def test_a_run_that_does_not_repeat_is_not_explained_wrongly():
    chance = random.Random(0)

    class Unseeded(Behaviour):
        def wants_vaccine(self, person):
            return chance.random() < 0.2

    session = Session(keywords=SMALL | {"behaviours": [Unseeded]})
    go_to(session, 4)
    assert "exactly" in ask(session, "python", day=4)["promise"]
    assert "person.draw" in explain(session, 0, 2)["error"]
    assert "other days than those shown" in ask(session, "python", day=4)["promise"]
    assert "does not repeat" in session.answer("fork", {"day": 3})[0]["error"]
    ask(session, "act", side=0, kind="isolate", person=0, day=4)  # today needs no rerun


def test_a_behaviours_own_state_does_not_outlive_a_reset():
    class FirstTen(Behaviour):
        _given = 0

        def wants_vaccine(self, person):
            self._given += 1
            return self._given <= 10

    session = Session(keywords=SMALL | {"behaviours": [FirstTen()]})
    first = go_to(session, 2)["parts"]
    ask(session, "reset")
    assert go_to(session, 2)["parts"] == first
    assert sum(code & 8 > 0 for code in first[0]) == 10


def test_controls_carry_the_declarations():
    sections = ask(Session("seasonal", SMALL), "open")["sides"][0]["start"]["sections"]
    controls = {each["name"]: each for part in sections for each in part["controls"]}
    for name, declared in BEHAVIOURS["SEUDecider"].declared.items():
        shown = controls[name]
        assert (shown["symbol"], shown["meaning"]) == (declared.symbol, declared.meaning)
        assert shown["value"] == declared.default
    assert controls["season_reset"]["choices"] == ["retain", "as_printed"]
    assert controls["mean_degree"]["value"] == 8
    assert "has_seasons" not in controls


def test_r0_and_the_transmission_probability_replace_each_other():
    session = Session(keywords=SMALL)
    ask(session, "set_value", side=0, name="transmission_probability", value=0.01)
    shown = values(ask(session, "set_value", side=0, name="r0", value="2"))
    assert (
        shown["transmission_probability"] == OutbreakModel(r0=2, **SMALL).transmission_probability
    )
    shown = values(ask(session, "set_value", side=0, name="transmission_probability", value=0.01))
    assert (shown["r0"], shown["transmission_probability"]) == (None, 0.01)


def test_a_models_settings_wait_for_the_users_return():
    session = Session(keywords=SMALL | {"threshold": 0.2})
    ask(session, "choose_model", name="ring")
    assert values(ask(session, "choose_model", name="outbreak"))["threshold"] == 0.2
    assert values(ask(session, "choose_scenario", side=0, name="combined"))["threshold"] == 0.35
    assert values(ask(session, "choose_scenario", side=0, name="your_settings"))["threshold"] == 0.2


def test_the_pair_approximation_is_sent_or_its_absence_explained():
    session = Session("learning", {"people": 500})
    sent = ask(session, "open")["sides"][0]["equations"]["columns"]["infectious"]
    solved = SocialLearningModel(people=500).pair_approximation().solve(30).infectious
    np.testing.assert_allclose(sent[:31], solved, rtol=1e-4)
    reply = ask(session, "choose_behaviour", side=0, name="SocialLearningNPI", on=False)
    assert "nobody has" in reply["sides"][0]["equations"]["note"]


@pytest.mark.parametrize(
    ("request_name", "details", "message"),
    [
        ("choose_seed", {"seed": "-1"}, "whole number"),
        ("choose_seed", {"seed": "1.5"}, "whole number"),
        ("choose_seed", {"seed": ""}, "whole number"),
        ("set_value", {"side": 0, "name": "people", "value": "1000000000"}, "up to 100,000"),
        ("set_value", {"side": 0, "name": "mean_degree", "value": "500"}, "from 0 to 199"),
        ("set_value", {"side": 0, "name": "threshold", "value": "nan"}, "from 0 to 1"),
    ],
)
def test_a_refused_change_loses_nothing(request_name, details, message):
    session = Session(keywords=SMALL)
    before, shown = go_to(session, 3), ask(session, "open")
    assert message in session.answer(request_name, details)[0]["error"]
    assert session.bench.runs[0].last_day == 3
    assert (go_to(session, 3), ask(session, "open")) == (before, shown)


def test_a_mistake_in_the_app_file_opens_the_page_with_a_message():
    reply = ask(Session(keywords=SMALL | {"treshold": 0.2}), "open")
    assert "Did you mean 'threshold'" in reply["problem"]
    assert "model must be" in ask(Session("flu"), "open")["problem"]


def test_an_upload_is_limited_and_stays_in_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    session = Session(keywords=SMALL)
    details = {"name": "big.csv", "options": {}}
    assert "over 8 MB" in session.answer("upload", details, [bytes(8_000_001)])[0]["error"]
    assert (
        ask(session, "upload", b"a,b\nb,c\n", name=str(tmp_path / "x"), options={})["people"] == 3
    )
    assert list(tmp_path.iterdir()) == []

    (tmp_path / "it's.csv").write_text("1,a,b\n2,b,c\n3,c,d\n")
    ask(session, "upload", b"1,a,b\n2,b,c\n3,c,d\n", name="it's.csv", options={"columns": "(2, 3)"})
    assert ask(session, "choose_model", name="ring")["people"] == 4
    assert_python_repeats_csv(session, 30)


def test_a_mixed_population_and_reporters():
    def mixture(person):
        return [ThresholdVaccinator()] if person.index % 2 else []

    reporters = {"day_squared": lambda model: model.day**2}
    session = Session(keywords=SMALL | {"behaviours": mixture, "model_reporters": reporters})
    reply = ask(session, "set_value", side=0, name="threshold", value=0.1)
    assert reply["charts"][-1]["title"] == "Day squared"
    assert_python_repeats_csv(session, 10, mixture=mixture, model_reporters=reporters)


def test_a_model_that_takes_only_its_own_keywords():
    class Village(EpidemicModel):
        def __init__(self, houses=30, cautious=True, seed=None):
            stack = [ThresholdVaccinator()] if cautious else []
            super().__init__(network=nx.cycle_graph(houses), behaviours=stack, rng=seed)

    session = Session(Village)
    reply = ask(session, "set_value", side=0, name="houses", value="45")
    assert (values(reply), reply["people"]) == ({"houses": 45, "cautious": True}, 45)
    assert reply["accepts"] == []
    assert_python_repeats_csv(session, 10, Village=Village)


def test_the_town_is_on_offer_and_can_be_resized():
    session = Session(OutbreakModel, SMALL)
    reply = ask(session, "choose_network", name="town")
    assert "town" in [name for name, *_ in reply["networks"]] and reply["generated"]
    assert_python_repeats_csv(session, 10)


def test_the_python_reads_the_layers_that_the_command_read(tmp_path, monkeypatch):
    from epichoice.cli import app
    from epichoice.cli.network_options import Reading

    (tmp_path / "log").write_text("from,to,day\nA,B,1\nB,C,2\nB,C,2\n")
    opened = []
    monkeypatch.setattr(app, "_check_front_end", lambda: None)
    monkeypatch.setattr(app, "_serve", lambda page, listener: None)
    monkeypatch.setattr(
        "epichoice.visualization.EpidemicApp", lambda _, **given: opened.append(given)
    )
    reading = Reading(layer=[f"school={tmp_path / 'log'}"], by_day=True, weighted=True)
    app.app.__wrapped__(port=0, open_browser=False, reading=reading)
    session = Session(OutbreakModel, opened[0])
    assert "network = read_layers({'school': " in ask(session, "python", day=0)["code"]
    assert_python_repeats_csv(session, 5)


SIDE = st.integers(0, 1)
CHANGES = st.one_of(
    st.tuples(st.just("compare"), st.fixed_dictionaries({"on": st.booleans()})),
    st.tuples(st.just("choose_seed"), st.fixed_dictionaries({"seed": st.integers(-1, 9)})),
    *(
        st.tuples(st.just(request), st.fixed_dictionaries({"name": st.sampled_from(names), **rest}))
        for request, names, rest in [
            ("choose_network", ["city", "poisson", "regular", "power_law"], {}),
            ("choose_scheduler", ["", "synchronous", "continuous"], {"side": SIDE}),
            ("choose_behaviour", list(BEHAVIOURS), {"side": SIDE, "on": st.booleans()}),
            (
                "set_value",
                ["threshold", "local_weight", "r0", "vaccine_efficacy", "mean_degree"],
                {"side": SIDE, "value": st.sampled_from(["0.2", "3", "x", ""])},
            ),
        ]
    ),
)


@pytest.mark.slow
@settings(derandomize=True, max_examples=30, deadline=None, database=None)
@given(st.sampled_from(list(MODELS)), st.lists(CHANGES, max_size=6))
def test_after_any_changes_the_python_repeats_the_run(name, changes):
    session = Session(name, SMALL)
    for request, details in changes:
        session.answer(request, details)
    assert_python_repeats_csv(session, 15)


def test_policies_have_ticks_controls_charts_reasons_and_code():
    session = Session("outbreak", {"network": "town", "r0": 4, "threshold": 0.05, **SMALL})
    ask(session, "compare", on=True)
    for name in ("Closure", "VaccineRollout", "TraceAndIsolate"):
        ask(session, "choose_policy", side=0, name=name, on=True)
    overview = ask(session, "set_value", side=0, name="doses_per_day", value="1")
    assert "many + Limit the daily doses" in overview["captions"][0]
    assert {"Policies", "School closed"} <= {chart["title"] for chart in overview["charts"]}
    assert "New cases" not in {chart["title"] for chart in overview["charts"]}
    assert_python_repeats_csv(session, 10)
    reasons = {each["behaviour"] for i in range(60) for each in explain(session, i, 5)["reasons"]}
    assert {"Closure", "VaccineRollout", "TraceAndIsolate"} <= reasons
    overview = ask(session, "choose_policy", side=0, name="VaccineRollout", on=False)
    assert "doses_per_day" not in values(overview)


def test_a_closure_can_be_ticked_where_there_is_no_school():
    overview = ask(Session("outbreak", SMALL), "choose_policy", side=0, name="Closure", on=True)
    assert values(overview)["layer"] == "contacts"
