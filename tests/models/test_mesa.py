"""A model is an ordinary Mesa model, and keeps to itself."""

import copy
import gc
import os
import pickle
import subprocess
import sys
import tracemalloc
import weakref

import mesa
import networkx as nx
import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from epichoice.agents import Health
from epichoice.behaviours import ThresholdVaccinator
from epichoice.models import MODELS, OutbreakModel
from epichoice.networks import city

pytestmark = pytest.mark.filterwarnings("error")

SMALL = {"people": 200, "mean_degree": 10, "initial_infected": 5, "r0": 3}


def test_people_are_agents_on_a_network_grid():
    graph = nx.Graph([("a", (1, 2)), ((1, 2), 7), (7, 7)])
    graph.add_node("alone", age=4, state="Ohio")
    model = OutbreakModel(network=graph, first_cases=["a"])
    assert isinstance(model.grid, mesa.space.NetworkGrid)
    assert all(isinstance(person, mesa.Agent) for person in model.agents)
    assert model.agents.get("pos") == list(graph)
    assert model.agents.get("degree") == [1, 2, 1, 0]
    assert model.grid.get_neighbors((1, 2)) == model.person((1, 2)).neighbours
    assert model.grid.get_neighborhood("a", radius=2) and len(model.grid.agents) == 4
    assert model.person("alone").attributes["age"] == model.grid.G.nodes["alone"]["age"] == 4
    model.run_model()
    table = model.people_table()
    assert table.loc[3, ["state", "age", "state_attribute"]].tolist() == ["susceptible", 4, "Ohio"]
    assert model.steps == model.day == model.run().index[-1]


def test_one_seed_gives_one_run_in_another_process_too():
    code = (
        "import networkx as nx; from epichoice.models import OutbreakModel;"
        "graph = nx.relabel_nodes(nx.karate_club_graph(), str);"
        "model = OutbreakModel(network=graph, r0=3, initial_infected=3, rng=7);"
        "text = model.run().to_csv() + model.people_table().to_csv()"
    )
    here = {}
    exec(code, here)
    there = subprocess.run(
        [sys.executable, "-c", code + "; print(text, end='')"],
        env=os.environ | {"PYTHONHASHSEED": "123"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert there.stdout == here["text"]


def test_the_seed_used_repeats_the_run():
    for rng in (None, np.int64(3), np.random.default_rng(1)):
        model = OutbreakModel(**SMALL, rng=rng)
        assert_frame_equal(model.run(), OutbreakModel(**SMALL, seed=model.seed).run())
    assert not OutbreakModel(**SMALL, rng=1).run().equals(OutbreakModel(**SMALL, rng=2).run())


def test_scenarios_with_one_seed_differ_only_by_what_was_changed():
    late = OutbreakModel(**SMALL, vaccine_available_day=12, rng=1).run(15)
    never = OutbreakModel(**SMALL, preset="npi_only", rng=1).run(15)
    assert_frame_equal(late.loc[:11], never.loc[:11])
    assert late.vaccinated[12] > 0


def test_the_users_graph_is_shared_unchanged_and_read_afresh():
    graph = city(200, 10)
    setting = {"network": graph, "transmission_probability": 0.1, "rng": 1}
    expected = OutbreakModel(**setting).run(20)
    edges, first, second = list(graph.edges), OutbreakModel(**setting), OutbreakModel(**setting)
    for _ in range(10):
        first.step()
        second.step()
    assert not any(graph.nodes.values()) and not graph.graph and list(graph.edges) == edges
    assert first.grid.get_cell_list_contents([0]) == [first.person(0)]

    graph.remove_edges_from(edges)
    assert_frame_equal(first.run(10), expected)
    assert first.grid.G.number_of_edges() == len(edges)
    assert OutbreakModel(**setting).run().ever_infected.iloc[-1] == 20


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_resumes_to_the_same_end(name, clone):
    reporters = {
        "model_reporters": {"today": lambda model: model.day},
        "agent_reporters": {"health": "health"},
    }
    model = MODELS[name](**SMALL, **reporters, rng=1)
    model.run(5)
    twin = clone(model)
    assert_frame_equal(twin.run(50), model.run(50))
    assert twin.person(0).model is twin
    assert_frame_equal(*(m.datacollector.get_agent_vars_dataframe() for m in (model, twin)))


@pytest.mark.slow
def test_200_models_in_a_row_do_not_grow_memory():
    graph = city(60, 6)
    alive = weakref.WeakSet()

    def memory_after(models):
        for seed in range(models):
            alive.add(model := OutbreakModel(network=graph, rng=seed))
            model.run(1)
        del model
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    memory_after(1)
    tracemalloc.start()
    try:
        growth = -memory_after(10) + memory_after(200)
    finally:
        tracemalloc.stop()
    assert not alive
    assert growth < 200_000  # a model that stayed would hold about 70,000 bytes


def test_reporters_of_ones_own():
    model = OutbreakModel(
        **SMALL,
        correlations=[(Health.INFECTIOUS, "I"), "C_SR"],
        model_reporters={"hubs": lambda m: sum(p.degree > 15 for p in m.agents), "size": "people"},
        agent_reporters={"ill": lambda person: person.health is Health.INFECTIOUS},
        rng=1,
    )
    days = model.run(6)
    assert list(days.columns[-5:]) == ["C_II", "C_SR", "hubs", "size", "new_cases"]
    each = model.datacollector.get_agent_vars_dataframe()
    assert list(each.groupby("Step").ill.sum()) == list(days.infectious)


def test_mesas_batch_run_drives_the_model():
    rows = mesa.batch_run(
        OutbreakModel,
        {**SMALL, "threshold": [0.2, 1.0], "behaviours": [[ThresholdVaccinator()]], "rng": [4]},
        number_processes=1,
        display_progress=False,
    )
    assert len(rows) == 2
    for row in rows:
        days = OutbreakModel(
            **SMALL, preset="vaccine_only", threshold=row["threshold"], rng=4
        ).run()
        assert row["vaccinated"] == days.vaccinated[row["Step"]]
    assert rows[0]["vaccinated"] > rows[1]["vaccinated"] == 0
