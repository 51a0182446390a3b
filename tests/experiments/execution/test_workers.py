import json
import linecache
import os
import subprocess
import sys
import threading
import time
from contextlib import ExitStack

import networkx as nx
import pytest

from epichoice.behaviours import Behaviour
from epichoice.experiments import FailedRunsWarning, load_results, replicate, sweep
from epichoice.experiments.execution.workers import can_fork

# As in a notebook, this code is in no file that a worker could import.
CELL = """
import random
from random import choice
from numpy.random import rand
from epichoice.behaviours import Behaviour, Memory, PerceptionImitationNPI

class Fickle(Behaviour):
    worry = Memory(0.0)

    def wants_vaccine(self, person):
        fright = random.random() * rand() * choice([0.5, 1.5])
        self.worry[person] += fright * person.infectious_neighbours
        return self.worry[person] > 2

class Bolder(PerceptionImitationNPI):
    risk_sensitivity = 0.5

options = dict(
    model="outbreak",
    vary={"behaviours": [[Fickle()], [Bolder()]]},
    fixed={"people": 150},
    measures={"in_python": lambda model: len(model.asked_in_python)},
    runs=6,
    seed=1,
)
"""


@pytest.fixture(scope="module")
def options():
    names = {"__name__": "__main__"}
    exec(CELL, names)
    return names["options"]


@pytest.fixture(scope="module")
def alone(options):
    return sweep(**options, workers=1)


def test_more_workers_give_the_same_results(options, alone, assert_same):
    assert_same(sweep(**options, workers=3), alone)


@pytest.mark.slow
def test_an_unguarded_script_works_under_spawn(tmp_path, alone, assert_same):
    (tmp_path / "mine.py").write_text(CELL)
    (tmp_path / "study.py").write_text(
        "import multiprocessing\n"
        "from epichoice.experiments import sweep\n"
        "from mine import options\n"
        "multiprocessing.set_start_method('spawn', force=True)\n"
        "options['measures']['in_python'] = lambda model: len(model.asked_in_python)\n"
        "sweep(**options, workers=2, out='out')\n"
    )
    environment = os.environ | {"EPICHOICE_SPAWN": "1"}
    subprocess.run([sys.executable, "study.py"], cwd=tmp_path, env=environment, check=True)
    assert_same(load_results(tmp_path / "out"), alone)


@pytest.mark.skipif(sys.platform != "linux", reason="replacing workers is slow without fork")
def test_a_run_that_kills_its_worker_is_the_only_one_lost(small):
    seeds = list(replicate("outbreak", **small).runs.seed)

    def measure(model):
        if model.seed == seeds[1]:
            os._exit(9)

    with pytest.warns(FailedRunsWarning, match="worker died"):
        results = replicate("outbreak", measures={"x": measure}, **small | {"workers": 2})
    assert list(results.failures.seed) == [seeds.pop(1)]
    assert list(results.runs.seed) == seeds


@pytest.mark.skipif(sys.platform != "linux", reason="replacing workers is slow without fork")
def test_a_deadly_first_run_never_kills_the_caller_even_on_resuming(small, tmp_path):
    first = replicate("outbreak", **small).runs.seed[0]

    class Deadly(Behaviour):
        def end_of_day(self, person):
            if person.model.seed == first:
                os._exit(9)

    small["fixed"]["behaviours"] = [Deadly()]
    # With a time limit, this holds too where the test's own process has threads and cannot fork.
    for options in ({"workers": 2, "time_limit": None if can_fork() else 99}, {"workers": 2}, {}):
        with pytest.warns(FailedRunsWarning, match="worker died"):
            results = replicate("outbreak", out=tmp_path, **small | options)
        assert (list(results.failures.run), list(results.runs.run)) == ([0], [1, 2, 3])


def test_a_run_that_never_ends_is_stopped_at_the_time_limit(small):
    second = replicate("outbreak", **small).runs.seed[1]

    def measure(model):
        while model.seed == second:
            time.sleep(1)

    with pytest.warns(FailedRunsWarning, match="time limit of 2 seconds"):
        results = replicate("outbreak", measures={"x": measure}, time_limit=2, **small)
    assert (list(results.failures.run), list(results.runs.run)) == ([1], [0, 2, 3])


def test_an_interruption_names_the_run_under_way(small):
    third = replicate("outbreak", **small).runs.seed[2]

    def measure(model):
        if model.seed == third:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stopped:
        replicate("outbreak", measures={"x": measure}, **small)
    assert stopped.value.__notes__ == [f"Under way: run 2 of 'baseline', with seed {third}."]


def test_what_cannot_reach_a_worker_is_explained(small, monkeypatch):
    lock = threading.Lock()

    class Locks(Behaviour):
        def protection(self, person):
            return float(lock.locked())

    monkeypatch.setenv("EPICHOICE_SPAWN", "1")
    small["fixed"]["behaviours"] = [Locks()]
    with pytest.raises(TypeError, match="cannot be sent to workers"):
        replicate("outbreak", **small | {"workers": 2})


@pytest.fixture
def cluster(tmp_path):
    """The address of a real scheduler on loopback, a client, and two workers' processes."""
    distributed = pytest.importorskip("distributed")
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    file = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def start(*words):
            command = [sys.executable, "-m", "dask", *words, *local, "--scheduler-file", file]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", n, "--no-nanny") for n in "12"]
        for _ in range(600):
            if file.exists() and file.read_text().endswith("}"):
                break
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=60)
        yield address, client, workers


@pytest.mark.slow
def test_a_cluster_gives_the_same_results_though_a_worker_is_killed(
    cluster, options, small, assert_same
):
    address, client, workers = cluster

    def kill_midway(done, total):
        if done == 5:
            workers[0].kill()

    options = options | {"runs": 15}
    assert_same(
        sweep(**options, cluster=address, progress=kill_midway), sweep(**options, workers=1)
    )
    assert len(client.nthreads()) == 1

    small["fixed"] = {"network": nx.karate_club_graph()}
    on_client = replicate("outbreak", **small | {"workers": None, "cluster": client})
    assert_same(on_client, replicate("outbreak", **small))
    assert client.status == "running"


SCRIPT = """
from epichoice.behaviours import ThresholdVaccinator

class Keener(ThresholdVaccinator):
    def preference(self, person):
        return 1.25 * super().preference(person)

options = dict(
    fixed={"people": 150, "behaviours": [Keener()], "bulk": "always"},
    measures={"in_python": lambda model: str(model.why_in_python)},
    runs=4,
    seed=1,
)
"""


@pytest.mark.slow
def test_a_hook_compiles_on_workers_that_do_not_have_its_file(cluster, monkeypatch, assert_same):
    lines = SCRIPT.splitlines(keepends=True)
    monkeypatch.setitem(linecache.cache, "<cell 7>", (len(SCRIPT), None, lines, "<cell 7>"))
    monkeypatch.setenv("EPICHOICE_SPAWN", "1")
    names = {"__name__": "__main__"}
    exec(compile(SCRIPT, "<cell 7>", "exec"), names)
    alone = replicate("outbreak", **names["options"], workers=1)
    assert set(alone.runs.in_python) == {"{}"}
    for where in ({"workers": 2}, {"cluster": cluster[1]}):
        assert_same(replicate("outbreak", **names["options"], **where), alone)
