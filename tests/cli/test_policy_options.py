"""Policies on the command line."""

import json
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from epichoice.cli.main import command
from epichoice.cli.parts import load_policies
from epichoice.models import OutbreakModel
from epichoice.policies import Closure, VaccineRollout

TOWN = ["outbreak", "--network", "town", "--set", "people=300", "--set", "r0=3", "--seed", "1"]
OWN = """
from epichoice.policies import Policy

class Masks(Policy):
    cost = 1
    def costs(self, model):
        return {"masks": self.cost}
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def said(*words):
    result = CliRunner().invoke(command, words, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def test_a_run_with_policies_is_the_run_that_python_gives():
    Path("masks.py").write_text(OWN)
    texts = ["Closure(school, 0.05, reopen_below=1e-2)", "VaccineRollout(priority='age')"]
    policies = [word for text in (*texts, "masks.py:Masks(cost=2)") for word in ("--policy", text)]
    output = said("run", *TOWN, *policies, "--set", "doses_per_day=3", "--days", "20", "--out", "a")
    same = [Closure("school", 0.05, 0.01), VaccineRollout(3, priority="age")]
    expected = OutbreakModel(network="town", people=300, r0=3, rng=1, policies=same).run(20)
    days = pd.read_csv("a/daily.csv", index_col="day")
    pd.testing.assert_frame_equal(days[expected.columns], expected)
    assert f"school_closed {expected.school_closed.sum()}, " in output and "masks 42" in output
    stored = json.loads(Path("a/run.json").read_text())["policies"]
    assert stored[1] == "VaccineRollout(doses_per_day=3, priority_attribute='age')"


def test_scenarios_and_sweeps_take_policies():
    quick = ["--runs", "2", "--workers", "1", "--days", "10"]
    scenario = "both: policies=Closure(school, 0.05, 0.01)+TraceAndIsolate, isolation_days=5"
    assert "final_size" in said("compare", *TOWN, *quick, "--scenario", scenario, "--out", "a")
    assert list(pd.read_csv("a/runs.csv").total_school_closed > 0) == [False] * 2 + [True] * 2
    said("sweep", *TOWN, *quick, "--vary", "policies=none,Closure(work, 0.01, 0)", "--out", "b")
    assert list(pd.read_csv("b/runs.csv").total_work_closed) == [0, 0, 10, 10]
    cost = pd.read_csv("a/differences.csv", index_col="outcome").loc["total_school_closed"]
    assert (
        cost.pairs == 2
        and cost.difference == pd.read_csv("a/runs.csv").total_school_closed[2:].mean()
    )
    rollout = ["--policy", "VaccineRollout", "--set", "threshold=0", "--vary", "doses_per_day=1,2"]
    said("sweep", *TOWN, *quick, *rollout, "--out", "c")
    assert list(pd.read_csv("c/runs.csv").total_doses_given) == [10, 10, 20, 20]
    assert "tracing_delay_days" in said("parameters", "ring", "--policy", "TraceAndIsolate")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Closur", "Did you mean 'Closure'"),
        ("Closure(school, , 0.1)", "takes a form such as"),
        ("Closure(close_abov=0.1)", "Did you mean 'close_above'"),
        ("Closure(a, 0.2, 0.1, 3)", r"Closure\(a, 0.2, 0.1, 3\): .* arguments"),
        ("TraceAndIsolate(0.5)", "takes its parameters by name"),
        ("mine.py", "Name the class"),
    ],
)
def test_a_mistake_is_named(text, message):
    with pytest.raises(ValueError, match=message):
        load_policies([text])
