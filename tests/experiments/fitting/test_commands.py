import re
import sys

import networkx as nx
import pandas as pd
import pytest
from typer.testing import CliRunner

from epichoice.cli.main import command

SMALL = "--set initial_infected=3 --behaviour none --seed 1 --workers 1 --out out"
FIT = (
    "fit outbreak --data cases.csv --observe new_cases=cases --samples 20 --runs 80 "
    f"--sample transmission_probability=0.001,0.1 {SMALL}"
)
SENSITIVITY = f"sensitivity outbreak --sample transmission_probability=0.001,0.1 {SMALL}"


@pytest.fixture(autouse=True)
def in_a_folder_with_data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cases.csv").write_text("date,cases\n01/03/2024,3\n02/03/2024,6\n04/03/2024,5\n")


def run(words, *more):
    return CliRunner().invoke(command, [*words.split(), *more])


def test_fit_weighs_scenarios_and_writes_its_files(tmp_path):
    result = run(
        f"{FIT} --set people=60 --date-order dmy --reported 0.5,1",
        *("--scenario", "@costs $5$: vaccine_efficacy=0.5"),
    )
    assert result.exit_code == 0, result.exception
    assert "baseline: 50%" in result.output  # nobody takes the vaccine, so the two are the same
    assert "compare only the scenarios given" in result.output
    posterior = pd.read_csv("out/posterior.csv")
    assert list(posterior) == ["scenario", "transmission_probability", "reported_share", "weight"]
    assert set(posterior["scenario"]) == {"baseline", "'@costs $5$"}
    dates = pd.read_csv("out/predictive.csv")["date"]
    assert list(dates.unique()) == ["2024-03-01", "2024-03-02", "2024-03-04"]
    for name in ("posterior.png", "predictive.png"):
        assert (tmp_path / "out" / name).read_bytes().startswith(b"\x89PNG")


def test_beside_a_network_file_the_data_have_their_own_options():
    nx.write_edgelist(nx.complete_graph(10), "contacts.txt", data=False)
    words = f"{FIT} --network contacts.txt"
    assert "(--read-data date-order=dmy)" in str(run(words).exception)
    assert "model's 10 people" in str(run(f"{words} --read-data date-order=dmy").exception)


@pytest.mark.parametrize(("method", "column"), [("sobol", "total"), ("morris", "mu_star")])
def test_sensitivity_writes_its_files(tmp_path, method, column):
    result = run(
        f"{SENSITIVITY} --sample vaccine_efficacy=0,1 --set people=60 --days 3 --samples 8 "
        f"--outcome final_size --method {method}"
    )
    assert result.exit_code == 0, result.exception
    assert re.search(r"% of the variance is chance \(\d+% to \d+%\)", result.output)
    indices = pd.read_csv("out/indices.csv").set_index("parameter")[column]
    assert indices["vaccine_efficacy"] == 0 < indices["(chance)"] < indices.iloc[0]
    assert (tmp_path / "out/indices.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("words", "package"), [(FIT, "pyabc"), (SENSITIVITY, "SALib")])
def test_without_the_extra_a_command_says_what_to_install(monkeypatch, words, package):
    monkeypatch.setitem(sys.modules, package, None)
    assert 'pip install "epichoice[fit]"' in str(run(words).exception)
