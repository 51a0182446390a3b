import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from typer.testing import CliRunner

from epichoice.cli.main import command
from epichoice.experiments import load_results

COMMAND = [sys.executable, "-c", "from epichoice.cli.main import main; main()"]

RULE = """
import os, time
from epichoice.behaviours import Behaviour

class Rule(Behaviour):
    fragile = False

    def wants_vaccine(self, person):
        if self.fragile:
            raise RuntimeError("snapped")
        return person.infectious_neighbours > 3

    def prepare(self, model):
        if os.path.exists("hold") and os.path.exists("out/runs.jsonl"):
            if os.path.getsize("out/runs.jsonl") > 2000:
                time.sleep(60)
"""

STUDY = (
    "sweep outbreak --behaviour rule.py:Rule --vary vaccine_efficacy=0.5,1 --set people=100 "
    "--runs 15 --seed 1 --out"
)

posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")


def invoke(words):
    return CliRunner().invoke(command, words.split())


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rule.py").write_text(RULE)
    return tmp_path


def assert_resumes(folder):
    saved = len(load_results("out").runs)
    assert 0 < saved < 30
    assert f"{saved} of 30 runs are already saved" in invoke(f"{STUDY} out --workers 1").output
    invoke(f"{STUDY} whole --workers 1")
    for name in ("runs.csv", "daily.csv"):
        assert (folder / "out" / name).read_bytes() == (folder / "whole" / name).read_bytes()


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)


def test_a_grid_of_networks_and_behaviours(folder):
    (folder / "ring.csv").write_text("".join(f"{i},{(i + 1) % 30}\n" for i in range(30)))
    (folder / "line.csv").write_text("".join(f"{i},{i + 1}\n" for i in range(39)))
    result = invoke(
        "sweep outbreak --vary network=ring.csv,line.csv --no-header --runs 2 --workers 1 "
        "--vary behaviours=none,rule.py:Rule+PerceptionImitationNPI"
    )
    assert result.exit_code == 0
    assert "8/8 runs, 0:00:00 left" in result.output
    out = folder / "results" / "outbreak-sweep-1"
    runs = pd.read_csv(out / "runs.csv")
    assert list(runs.ever_infected / runs.final_size) == pytest.approx([30] * 4 + [40] * 4)
    assert list(runs.behaviours.unique()) == ["none", "rule.py:Rule+PerceptionImitationNPI"]
    assert (out / "sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
@posix
@pytest.mark.parametrize("how", ["Ctrl-C", "kill -9", "kill -9, with workers as on Windows"])
def test_a_stopped_command_resumes(folder, no_plots, how):
    (folder / "hold").touch()
    words = [*COMMAND, *STUDY.split(), "out", "--workers", "2"]
    path = folder / "out" / "runs.jsonl"
    with subprocess.Popen(
        words,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        env=os.environ | {"EPICHOICE_SPAWN": "1" if "Windows" in how else ""},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size > 2000):
            time.sleep(0.05)
        if how == "Ctrl-C":
            os.killpg(process.pid, signal.SIGINT)
        else:
            process.kill()
        _, said = process.communicate(timeout=30)  # ends only when every worker has gone
    if how == "Ctrl-C":
        assert (process.returncode, "to resume" in said, "Traceback" in said) == (130, True, False)
        assert "Under way: run " in said
    (folder / "hold").unlink()
    assert_resumes(folder)


@pytest.mark.slow
@posix
def test_a_full_disk_loses_nothing(folder, no_plots):
    import resource

    invoke(f"{STUDY} whole --workers 1")  # so that compiled code is on disk already
    room = (folder / "whole/manifest.json").stat().st_size + 500  # and so for only some runs
    stopped = subprocess.run(
        [*COMMAND, *STUDY.split(), "out", "--workers", "2"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert stopped.returncode == 1
    assert "Could not write" in stopped.stderr and "Traceback" not in stopped.stderr
    assert_resumes(folder)


def test_failed_runs_are_named_and_the_others_kept(folder, no_plots):
    result = invoke(
        "sweep outbreak --behaviour rule.py:Rule --vary fragile=false,true --set people=100 "
        "--runs 2 --workers 1 --out out"
    )
    failures = pd.read_csv("out/failures.csv")
    assert (result.exit_code, len(failures), len(pd.read_csv("out/runs.csv"))) == (1, 2, 2)
    assert f"fragile=true, seed {failures.seed[0]}" in result.output
    assert "RuntimeError: snapped" in result.output


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--vary threshold", "--vary takes"),
        ("--vary threshold=1,,2", "--vary takes"),
        ("--vary threshold=0.1,0.10", "twice"),
        ("--vary threshold=0.1 --set threshold=0.2", "both varied and set"),
        ("--runs 1000000000", "more than 1,000,000 runs"),
        ("--time-limit 0", "above 0"),
        ("--vary vaccine_efficacy=0.5,high --set people=100", "not 'high'"),
    ],
)
def test_mistakes_leave_no_folder(folder, words, message):
    assert message in str(invoke(f"sweep outbreak {words}").exception)
    assert not (folder / "results").exists()
