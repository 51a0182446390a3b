import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from epichoice.cli.experiment_options import Keywords
from epichoice.cli.main import main
from epichoice.cli.network_options import Reading
from epichoice.cli.options import parse_settings
from epichoice.experiments import load_results
from epichoice.models import MODELS, OutbreakModel

SMALL = ["--set", "people=300", "--set", "mean_degree=8", "--seed", "1"]
RULE = """
from epichoice.behaviours import Behaviour

class Keen(Behaviour):
    share = 0.5
    def wants_vaccine(self, person):
        return person.pos < 300 * self.share

class Broken(Behaviour):
    def protection(self, person):
        return person.age
"""


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("rule.py").write_text(RULE)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["epichoice", *arguments])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code or 0, "".join(capsys.readouterr())

    return run


def test_a_run_writes_the_librarys_numbers(command):
    code, said = command("run", "outbreak", *SMALL, "--r0", "3", "--out", "here")
    model = OutbreakModel(people=300, mean_degree=8, r0=3, rng=1)
    days = model.run()
    assert code == 0
    assert f"{days.ever_infected.iloc[-1]} infected" in said
    assert "seed 1, on the compiled path" in said and "R₀ is about 3.00" in said
    pd.testing.assert_frame_equal(pd.read_csv("here/daily.csv", index_col="day"), days)
    people = pd.read_csv("here/people.csv")
    assert people.infection_day.count() == days.ever_infected.iloc[-1]
    assert people.infected_by.count() == days.ever_infected.iloc[-1] - 20
    assert people.vaccination_day.count() == days.vaccinated.iloc[-1]
    assert Path("here/epidemic.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads(Path("here/run.json").read_text())["format_version"] == 1


@pytest.mark.parametrize("name", ["ring", "seasonal", "learning"])
def test_the_other_models_run(command, name):
    assert command("run", name, *SMALL, "--days", "365")[0] == 0
    folder = Path("results", f"{name}-1")
    assert len(pd.read_csv(folder / "daily.csv")) == 366
    assert (folder / "seasons.png").exists() == (name == "seasonal")


def test_earlier_results_are_kept_unless_asked(command):
    Path("here").mkdir()
    Path("here/daily.csv").write_text("precious")
    code, said = command("run", "outbreak", *SMALL, "--out", "here")
    assert (code, Path("here/daily.csv").read_text()) == (1, "precious")
    assert "--overwrite" in said
    code, said = command("run", "outbreak", *SMALL, "--out", "here", "--overwrite")
    assert code == 0 and Path("here/daily.csv").read_text().startswith("day,")
    assert "cannot take off" in said


def test_results_are_left_whole_if_one_is_open_in_excel(command, monkeypatch):
    command("run", "outbreak", *SMALL, "--out", "here", "--seed", "1")
    before, opening = Path("here/daily.csv").read_bytes(), Path.open

    def as_on_windows(path, mode="r", *others, **more):
        if path.name == "people.csv" and "r" not in mode:
            raise PermissionError(13, "Permission denied")
        return opening(path, mode, *others, **more)

    monkeypatch.setattr(Path, "open", as_on_windows)
    code, said = command("run", "outbreak", *SMALL, "--out", "here", "--overwrite", "--seed", "2")
    assert (code, Path("here/daily.csv").read_bytes()) == (1, before)
    assert "people.csv" in said and "Excel" in said and "Ran " not in said


def test_python_runs_the_package_as_the_command():
    import subprocess
    import sys
    import tomllib

    import epichoice

    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    assert epichoice.__version__ == project["project"]["version"]
    done = subprocess.run([sys.executable, "-m", "epichoice", "--version"], capture_output=True)
    assert done.stdout.split() == [b"epichoice", epichoice.__version__.encode()]


def test_a_file_with_attributes_and_a_behaviour_of_ones_own(command):
    Path("class.csv").write_text("source,target\n=cmd(),Zoë\nZoë,007\n", encoding="utf-8")
    Path("ages.csv").write_text("name,age\n=cmd(),9\nZoë,10\n007,11\n", encoding="utf-8")
    options = ["--network", "class.csv", "--attributes", "ages.csv", "--set", "initial_infected=1"]
    assert command("run", "outbreak", *options, "--out", "a")[0] == 0
    people = pd.read_csv("a/people.csv", dtype=str)
    assert dict(zip(people.label, people.age, strict=True)) == {
        "'=cmd()": "9",
        "Zoë": "10",
        "007": "11",
    }

    options = ["--behaviour", "rule.py:Keen", "--set", "share=0.1", "--set", "initial_infected=0"]
    assert "30 vaccinated" in command("run", "outbreak", *SMALL, *options, "--days", "1")[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["outbrake"], "Did you mean 'outbreak'"),
        (["outbreak", "--set", "threshold"], "name=value"),
        (["outbreak", "--set", "threshold=nan"], "from 0 to 1"),
        (["outbreak", "--set", "rng=1"], "--seed"),
        (["outbreak", "--set", "person_class=x"], "subclass of Person"),
        (["outbreak", "--network", "missing.csv"], "neither a file"),
        (["outbreak", "--out", "rule.py/results"], "is a file"),
        (["outbreak", "--behaviour", "rule.py:Kean"], "Did you mean 'Keen'"),
        (
            ["outbreak", "--behaviour", "rule.py:Broken"],
            "AttributeError in Broken.protection (rule.py, line 11)",
        ),
    ],
)
def test_bad_input_gets_a_short_error_and_writes_nothing(command, arguments, cause):
    code, said = command("run", *arguments)
    assert code == 1
    assert cause in said and "Traceback" not in said
    assert not Path("results").exists()


def test_a_tilde_is_the_home_folder(command, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    assert command("run", "outbreak", *SMALL, "--behaviour=~/rule.py:Keen", "--out=~/one")[0] == 0
    few = ["--runs=2", "--workers=1", "--daily=none", "--out=~/many"]
    assert command("sweep", "outbreak", *SMALL, *few)[0] == 0
    load_results("~/many").save("~/copy")
    found = {path.parent.name for path in tmp_path.glob("*/*.csv")}
    assert found == {"one", "many", "copy"} and not Path("~").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "last_file"),
    [(["run"], "run.json"), (["sweep", "--runs=2", "--workers=2", "--daily=none"], "sweep.png")],
)
def test_files_are_written_though_nobody_reads_the_output(tmp_path, words, last_file):
    reader, writer = os.pipe()
    os.close(reader)
    code = "from epichoice.cli.main import main; main()"
    line = [sys.executable, "-uc", code, *words, "outbreak", *SMALL, "--out", tmp_path]
    with open(writer, "wb") as closed:
        subprocess.run(line, stdout=closed, stderr=closed, check=True)
    assert (tmp_path / last_file).exists()


def test_numbers_with_exponents_reach_the_model():
    assert parse_settings(["people=1e4"]) == {"people": "1e4"}
    assert Keywords(Reading()).read("people", "1e4") == ("people", 10_000)


@pytest.mark.parametrize("name", MODELS)
def test_parameters_are_listed(command, name):
    _, said = command("parameters", name)
    lines = {line.split()[0]: line for line in said.splitlines() if line}
    for found in MODELS[name].declared_parameters().values():
        assert found.symbol in lines[found.name] and found.allowed in lines[found.name]


def test_help_imports_nothing_heavy():
    code = "import sys, epichoice.cli.main; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"numpy", "mesa", "pandas", "pydantic", "networkx"} & set(loaded.stdout.split())


def test_the_line_that_keeps_a_hook_in_python_is_named(tmp_path):
    (tmp_path / "rule.py").write_text(RULE.replace("person.age", "person.random.random()"))
    command = [
        sys.executable,
        "-c",
        "from epichoice.cli.main import main; main()",
        "run",
        "outbreak",
    ]
    options = [*SMALL, "--behaviour", "rule.py:Broken", "--days", "1"]
    said = subprocess.run(
        [*command, *options], cwd=tmp_path, capture_output=True, check=True
    ).stdout
    assert b"rule.py, line 11: `person.random.random`" in said
