import codecs
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

from epichoice.cli.main import command
from epichoice.models import OutbreakModel

RULE = """
import settings
from epichoice.behaviours import Behaviour

class Keen(Behaviour):
    def wants_vaccine(self, person):
        return person.pos < 200 * settings.share()
"""


def compare(folder, *scenarios, more=()):
    words = ["compare", "outbreak", "--set", "people=200", "--runs", "5", "--seed", "1"]
    words += ["--workers", "1", "--daily", "none", "--out", str(folder), *more]
    return CliRunner().invoke(command, words + [f"--scenario={each}" for each in scenarios])


def test_one_scenario_is_compared_with_the_unchanged_model(tmp_path):
    result = compare(tmp_path, "careless: behaviours=none, infectious_days=9")
    sizes = pd.read_csv(tmp_path / "runs.csv").groupby("scenario").final_size.mean()
    row = pd.read_csv(tmp_path / "differences.csv").iloc[0]
    assert (row.scenario, row.baseline, row.outcome) == ("careless", "baseline", "final_size")
    assert 0 < row.low < row.difference == pytest.approx(sizes.careless - sizes.baseline)
    assert f"{row.difference:.4g}  ({row.low:.4g} to {row.high:.4g})" in result.output
    assert (tmp_path / "differences.png").read_bytes().startswith(b"\x89PNG")


def test_each_scenarios_beta_is_printed_and_a_refit_is_warned_of(tmp_path):
    said = compare(tmp_path, "isolé: infectious_days=3", more=["--set=r0=2"]).output
    for name, days in (("baseline", 7), ("isolé", 3)):
        beta = OutbreakModel(people=200, r0=2, infectious_days=days).transmission_probability
        assert f"  {name}: {beta:.4g}, fitted to r0=2" in said
    assert "Warning: r0=2 is fitted again" in said
    for name in ("runs.csv", "summary.csv", "differences.csv"):
        assert (tmp_path / name).read_bytes().startswith(codecs.BOM_UTF8)


def test_a_behaviour_that_overrides_a_preset_is_named(tmp_path):
    said = compare(tmp_path, "npi: preset=npi_only", more=["--behaviour=none"]).output
    assert "the preset 'npi_only' does not set behaviours" in said
    assert "identical in every run, as in 'baseline' = 'npi'" in said


def rules_in_two_folders(root, source):
    for name, share in (("few", 0.1), ("many", 0.5)):
        (root / name).mkdir()
        (root / name / "rule.py").write_text(source)
        (root / name / "settings.py").write_text(f"SHARE = {share}\ndef share(): return SHARE\n")
    return [f"{name}: behaviours={root / name / 'rule.py'}:Keen" for name in ("few", "many")]


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
def test_each_rule_file_gets_the_modules_beside_it(tmp_path, monkeypatch, workers):
    monkeypatch.setenv("EPICHOICE_SPAWN", "1")
    more = ["--set=initial_infected=0", "--days=1", f"--workers={workers}"]
    compare(tmp_path / "out", *rules_in_two_folders(tmp_path, RULE), more=more)
    runs = pd.read_csv(tmp_path / "out" / "runs.csv")
    assert list(runs.vaccinated) == [20] * 5 + [100] * 5


def test_a_late_import_of_a_module_that_two_folders_have_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("epichoice.cli.user_files._folders", {})
    late = RULE.replace("        return", "        import settings\n        return")
    monkeypatch.setattr("sys.path", list(sys.path))
    result = compare(tmp_path / "out", *rules_in_two_folders(tmp_path, late))
    assert "Move that import to the top" in str(result.exception)


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        (["npi_only"], "--scenario takes"),
        (["a: threshold"], "--scenario takes"),
        (["a: threshold=0.1 r0=2"], "needs a comma before 'r0=2'"),
        (["a: policies=Closure(contacts, close_above=0.1) r0=2"], "needs a comma before 'r0=2'"),
        (["a:", "a: threshold=0.1"], "Two scenarios are named 'a'"),
        (["treshold=0.1"], "Did you mean 'threshold'"),
    ],
)
def test_mistakes_are_explained(tmp_path, scenarios, message):
    assert message in str(compare(tmp_path, *scenarios).exception)
