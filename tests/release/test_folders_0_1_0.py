"""The folders in 0.1.0/ were written by epichoice 0.1.0 on Python 3.11. Never remake them."""

import json
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from epichoice.cli.main import command
from epichoice.experiments import load_results, sweep
from epichoice.experiments.storage import manifest
from epichoice.models import Disease, RandomOrder, Synchronous

STORED = Path(__file__).with_name("0.1.0") / "folders"

SMALL = "outbreak --set people=60 --set mean_degree=6 --set initial_infected=3 --seed 1"
SHORT = f"{SMALL} --set r0=3 --days 10 --runs 3 --workers 1".split()
COMMANDS = {
    "sweep": ["sweep", *SHORT, "--vary=vaccine_efficacy=0.5,1"],
    "comparison": [
        *("compare", *SHORT),
        "--scenario=prudent é: behaviours=PerceptionImitationNPI+rule.py:Wary",
    ],
    "calibration": [
        *f"calibrate {SMALL} --sample transmission_probability=0.02,0.2".split(),
        *("--accept=final_size=0.1,0.6", "--samples=4", "--workers=1"),
    ],
}


@pytest.fixture(autouse=True)
def copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)
    later = manifest.package_versions() | {"epichoice": "9.9"}
    monkeypatch.setattr(manifest, "package_versions", later.copy)


def resume(name):
    return CliRunner().invoke(command, [*COMMANDS[name], "--out", name])


@pytest.mark.parametrize("name", ["sweep", "comparison"])
def test_a_folder_opens_whole(name):
    results = load_results(name)
    pd.testing.assert_frame_equal(results.runs, pd.read_csv(f"{name}/runs.csv"), check_dtype=False)
    assert list(results.summary()["mean"]) == pytest.approx(
        pd.read_csv(f"{name}/summary.csv")["mean"]
    )
    assert len(results.daily) == 2 * 3 * 11


@pytest.mark.parametrize("name", ["sweep", "comparison"])
def test_a_folder_resumes_and_says_where_its_runs_came_from(name):
    result = resume(name)
    assert result.exit_code == 0, result.exception
    assert "4 of 6 runs are already saved" in result.output
    assert "epichoice 0.1.0" in result.output and "docs/compatibility.md" in result.output
    before, after = (folder / name for folder in (STORED, Path()))
    assert (after / "runs.jsonl").read_bytes().startswith((before / "runs.jsonl").read_bytes())
    old, new = load_results(before), load_results(after)
    assert len(new.runs) == 6
    for part in ("versions", "design"):
        assert new.manifest[part] == old.manifest[part]


def test_a_calibration_resumes():
    journal = Path("calibration/round-1/runs.jsonl")
    lines = journal.read_text().splitlines(keepends=True)
    journal.write_text("".join(lines[:3]))
    assert "3 of 4 runs are already saved" in resume("calibration").output
    pd.testing.assert_frame_equal(
        pd.read_csv("calibration/samples.csv"), pd.read_csv(STORED / "calibration/samples.csv")
    )


def test_a_folder_resumes_wherever_our_classes_now_live(monkeypatch):
    for moved in (Disease, RandomOrder):
        monkeypatch.setattr(moved, "__module__", "epichoice.models")
    fixed = {"people": 60, "mean_degree": 6, "r0": 3, "disease": Disease(initial_infected=3)}
    vary = {"scheduler": [RandomOrder(), Synchronous()]}
    with pytest.warns(UserWarning, match="epichoice 0.1.0"):
        results = sweep("outbreak", vary, fixed=fixed, runs=3, days=10, workers=1, out="objects")
    assert len(results.runs) == 6


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="only one Python can compare code")
def test_an_edited_rule_is_still_noticed():
    Path("rule.py").write_text(Path("rule.py").read_text().replace("> 0", "> 1"))
    assert "code of Wary" in str(resume("comparison").exception)


def test_a_run_is_recorded_as_it_was():
    CliRunner().invoke(command, f"run {SMALL} --r0 3 --out again".split())
    old, new = (json.loads(Path(name, "run.json").read_text()) for name in ("run", "again"))
    parameters = old.pop("parameters")
    assert {name: new["parameters"][name] for name in parameters} == pytest.approx(parameters)
    assert {name: new[name] for name in old} == old | {"epichoice": new["epichoice"]}


def test_a_seasonal_folder_resumes_only_with_the_valences_that_it_was_run_with():
    words = "sweep seasonal --set people=60 --set mean_degree=6 --set seasons=1 --seed 1 --runs 3"
    words += " --set vaccine_threshold=0.005 --set vaccine_utility=-0.0005"
    words += " --workers 1 --daily none --out seasonal"
    refused = CliRunner().invoke(command, words.split())
    assert "Set vaccine_valence=mean to resume" in str(refused.exception)
    assert len(load_results("seasonal").runs) == 2
    for saved in (2, 3):
        resumed = CliRunner().invoke(command, [*words.split(), "--set", "vaccine_valence=mean"])
        assert resumed.exit_code == 0, resumed.exception
        assert f"{saved} of 3 runs are already saved" in resumed.output
