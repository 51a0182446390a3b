"""What is in 0.2.0/folders was written by epichoice 0.2.0 on Python 3.11. Never remake it.

This file made it, when it was run there as a script.
"""

import base64
import importlib
import io
import json
import re
import shutil
import sys
import zlib
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from epichoice.behaviours import ThresholdVaccinator
from epichoice.cli.main import command
from epichoice.experiments import compare, load_results
from epichoice.policies import Closure, VaccineRollout
from epichoice.visualization.page.session import Session

STORED = Path(__file__).with_name("0.2.0") / "folders"

SMALL = "outbreak --set people=60 --set mean_degree=6 --set initial_infected=3 --seed 1"
SAMPLED = f"{SMALL} --sample transmission_probability=0.02,0.3 --workers 1"
COMMANDS = {
    "fit": f"fit {SAMPLED} --data cases.csv --observe new_cases=cases --samples 20 --runs 80",
    "sensitivity": f"sensitivity {SAMPLED} --sample threshold=0,1 --days 5 --samples 8",
    "run": f"run {SMALL} --r0 3 --days 12 --policy VaccineRollout(2) --replay",
}
CLICKS = [
    ("choose_network", {"name": "town"}),
    ("set_values", {"values": {"people": 150, "r0": 4}}),
    ("choose_seed", {"seed": 7}),
    ("choose_colour", {"name": "node:age", "day": 0}),
    ("act", {"side": 0, "kind": "vaccinate", "person": 5, "day": 2}),
    ("set_value", {"side": 0, "name": "threshold", "value": 0.2, "day": 3}),
    ("fork", {"day": 4}),
    ("choose_policy", {"side": 1, "name": "Closure", "on": True, "day": 4}),
]


@pytest.fixture(autouse=True)
def copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)
    yield
    sys.modules.pop("parts", None)


def invoke(name, out):
    result = CliRunner().invoke(command, [*COMMANDS[name].split(), "--out", out])
    assert result.exit_code == 0, result.exception
    return result.output


def compare_own_parts(runs):
    parts = importlib.import_module("parts")
    fixed = {"people": 60, "mean_degree": 6, "transmission_probability": 0.1}
    fixed |= {"disease": parts.Pox(initial_infected=3), "person_class": parts.Sceptic}
    fixed["behaviours"] = [parts.Tired(), ThresholdVaccinator(threshold=0.1)]
    scenarios = {
        "ours": {"policies": [Closure("contacts", 0.1, 0.05), VaccineRollout(2)]},
        "theirs": {"policies": [parts.Curfew()], "scheduler": parts.SpreadFirst()},
    }
    options = {"runs": runs, "seed": 1, "days": 10, "workers": 1, "out": "own_parts"}
    return compare("outbreak", scenarios, fixed=fixed, **options).results


def ask(session, request, **details):
    reply, parts = session.answer(request, details)
    assert "error" not in reply, reply["error"]
    return reply, parts


def days_shown(session, day):
    while ask(session, "day", day=day)[0]["day"] < day:
        pass
    return pd.read_csv(io.BytesIO(ask(session, "csv", day=day)[1][0]))


@pytest.mark.parametrize(("name", "table"), [("fit", "posterior"), ("sensitivity", "indices")])
def test_a_folder_opens_and_resumes_to_the_same_result(name, table):
    pytest.importorskip("pyabc" if name == "fit" else "SALib")
    journal = Path(name, "runs.jsonl")
    lines = journal.read_text().splitlines(keepends=True)
    assert len(load_results(name).runs) == len(lines)
    journal.write_text("".join(lines[:-5]))
    Path(name, f"{table}.csv").unlink()
    assert f"{len(lines) - 5} of {len(lines)} runs are already saved" in invoke(name, name)
    pd.testing.assert_frame_equal(
        pd.read_csv(f"{name}/{table}.csv"), pd.read_csv(STORED / name / f"{table}.csv")
    )


@pytest.mark.filterwarnings("ignore:.*was begun")
def test_an_experiment_on_a_users_own_parts_resumes():
    before = load_results("own_parts").runs
    with pytest.warns(UserWarning, match="epichoice 0.2.0"):
        after = compare_own_parts(3).runs
    assert len(after) == 6
    pd.testing.assert_frame_equal(after[after.run < 2].reset_index(drop=True), before)


def test_a_link_gives_the_same_page():
    session = Session()
    opened, _ = ask(session, "open", link=Path("link.txt").read_text())
    assert (opened["problem"], opened["notice"]) == ("", "")
    assert opened["address"] == Path("link.txt").read_text()
    pd.testing.assert_frame_equal(days_shown(session, 12), pd.read_csv("link.csv"))


def replayed_days(page):
    """What a replay draws on each day. The first five parts are its overview and its layout."""
    longest = max(re.findall(r"[\w+/=]{1000,}", page.read_text("utf-8")), key=len)
    packed, parts = io.BytesIO(zlib.decompress(base64.b64decode(longest))), []
    while length := packed.read(4):
        parts.append(packed.read(int.from_bytes(length, "little")))
    assert json.loads(parts[0])["version"] == 1
    return parts[6::7], parts[7::7]  # everyone's state, and who infected whom


def test_the_same_command_records_the_same_run_and_replay():
    invoke("run", "again")
    old, new = (json.loads(Path(name, "run.json").read_text()) for name in ("run", "again"))
    parameters = old.pop("parameters")
    assert {name: new["parameters"][name] for name in parameters} == pytest.approx(parameters)
    assert {name: new[name] for name in old} == old | {"epichoice": new["epichoice"]}
    released = replayed_days(Path("run/replay.html"))
    assert len(released[0]) == 13
    assert replayed_days(Path("again/replay.html")) == released


if __name__ == "__main__":
    sys.path.insert(0, "")
    for each in COMMANDS:
        invoke(each, each)
    compare_own_parts(2)
    tab = Session()
    ask(tab, "open")
    for click, given in CLICKS:
        days_shown(tab, given.get("day", 0))
        Path("link.txt").write_text(ask(tab, click, **given)[0]["address"])
    days_shown(tab, 12).to_csv("link.csv", index=False)
