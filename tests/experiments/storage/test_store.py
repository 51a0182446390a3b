import json
import shutil
import sys
from pathlib import Path

import networkx as nx
import pytest

from epichoice.experiments import FailedRunsWarning, compare, load_results, replicate, sweep

VERSION_1 = Path(__file__).parents[2] / "release" / "0.1.0" / "folders"

RULE = """
from epichoice.behaviours import Behaviour
LIMIT = 2
def worried(person):
    return person.infectious_neighbours > LIMIT
class Rule(Behaviour):
    def wants_vaccine(self, person):
        return worried(person) and person.degree > 5
"""


def rule(source=RULE):
    names = {"__name__": "__main__"}
    exec(source, names)
    return [names["Rule"]()]


def stop_after(runs):
    def report(done, total):
        if done == runs:
            raise KeyboardInterrupt

    return report


def test_an_interrupted_experiment_resumes_with_the_seed_it_picked(small, tmp_path, assert_same):
    del small["seed"]
    with pytest.raises(KeyboardInterrupt):
        replicate("outbreak", out=tmp_path, progress=stop_after(3), **small)
    assert len(load_results(tmp_path).runs) == 3
    counts = []
    resumed = replicate("outbreak", out=tmp_path, progress=lambda n, _: counts.append(n), **small)
    assert counts == [3, 4]
    assert_same(resumed, replicate("outbreak", seed=resumed.seed, **small))
    assert resumed.manifest["seeds"] == list(resumed.runs.seed)


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:-1],
        lambda text: text[:-200],
        lambda text: text[:-200] + b"\0" * 999,
        lambda text: text[:50] + b"\0\xff" * 20 + text[90:],
    ],
)
def test_a_torn_or_damaged_run_is_done_again(small, tmp_path, assert_same, damage):
    whole = replicate("outbreak", out=tmp_path, **small)
    path = tmp_path / "runs.jsonl"
    path.write_bytes(damage(path.read_bytes()))
    assert len(load_results(tmp_path).runs) == 3
    assert_same(replicate("outbreak", out=tmp_path, **small), whole)


def test_more_runs_can_be_added(small, tmp_path, assert_same):
    replicate("outbreak", out=tmp_path, **small)
    more = small | {"runs": 6}
    assert_same(replicate("outbreak", out=tmp_path, **more), replicate("outbreak", **more))
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == 6


def test_failed_runs_are_tried_again(small, tmp_path):
    note = tmp_path / "note.txt"
    options = small | {"out": tmp_path, "measures": {"note": lambda model: note.read_text()}}
    with pytest.warns(FailedRunsWarning):
        assert replicate("outbreak", **options).summary().empty
    assert len(load_results(tmp_path).failures) == 4
    note.write_text("here")
    results = replicate("outbreak", **options)
    assert (len(results.runs), len(results.failures)) == (4, 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 2}, "seed was 1 and is now 2"),
        ({"runs": 1}, "of 2 runs"),
        ({"days": 5}, "days"),
        ({"measures": {"day": lambda model: model.day}}, "day is new"),
        ({"vaccine_efficacy": 0.5}, "vaccine_efficacy"),
        ({"network": nx.cycle_graph(30)}, "network"),
        ({"behaviours": rule(RULE.replace("> 5", "> 6"))}, "code of Rule"),
        ({"behaviours": rule(RULE.replace("> LIMIT", "< LIMIT"))}, "code of Rule"),
        ({"behaviours": rule(RULE.replace("LIMIT = 2", "LIMIT = 3"))}, "code of Rule"),
    ],
)
def test_a_different_experiment_is_refused_and_nothing_changes(tmp_path, change, message):
    def run(runs=2, seed=1, days=None, measures=None, **keywords):
        fixed = {"network": nx.path_graph(30), "behaviours": rule()} | keywords
        options = {"runs": runs, "seed": seed, "days": days, "measures": measures}
        replicate("outbreak", fixed, out=tmp_path, workers=1, **options)

    run()
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(ValueError, match=f"different experiment.*{message}"):
        run(**change)
    run(behaviours=rule("# Comments and unused names do not count.\nperson = model = 1" + RULE))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_edit_to_our_own_files_is_noticed(small, tmp_path, monkeypatch):
    monkeypatch.setattr("epichoice.experiments.design.source_files._ROOT", tmp_path)
    file = tmp_path / "behaviours" / "ours.py"
    file.parent.mkdir()
    file.write_text("LIMIT = 1\n")
    replicate("outbreak", out=tmp_path / "out", **small)
    file.write_text("# A comment, and a new file, change nothing.\n\nLIMIT = 1\n")
    file.with_name("new.py").write_text("LIMIT = 3\n")
    replicate("outbreak", out=tmp_path / "out", **small)
    file.write_text("LIMIT = 2\n")
    with pytest.raises(ValueError, match=r"behaviours/ours\.py has been edited"):
        replicate("outbreak", out=tmp_path / "out", **small)


@pytest.mark.parametrize("line", ["from my_study.limits import LIMIT", "from .limits import LIMIT"])
def test_an_edit_to_a_module_that_a_function_imports_is_noticed(small, tmp_path, monkeypatch, line):
    package = tmp_path / "my_study"
    package.mkdir()
    (package / "__init__.py").write_text(f"def limit(model):\n    {line}\n    return LIMIT\n")
    (package / "limits.py").write_text("LIMIT = 1\n")
    monkeypatch.syspath_prepend(tmp_path)
    for name in ("my_study", "my_study.limits"):
        sys.modules.pop(name, None)
    small |= {"out": tmp_path / "out", "measures": {"limit": __import__("my_study").limit}}
    for _ in range(2):
        assert list(replicate("outbreak", **small).runs.limit) == [1] * 4
    (package / "limits.py").write_text("LIMIT = 2\n")
    with pytest.raises(ValueError, match=r"my_study/limits\.py has been edited"):
        replicate("outbreak", **small)


def test_runs_from_another_python_are_kept_and_the_code_is_not_blamed(small, tmp_path):
    small["fixed"]["behaviours"] = rule()
    path = tmp_path / "manifest.json"
    manifest = replicate("outbreak", out=tmp_path, **small).manifest
    manifest["versions"]["python"] = "3.10.0"
    manifest["design"]["scenarios"]["baseline"]["keywords"]["behaviours"][0]["class"]["code"] = "0"
    path.write_text(json.dumps(manifest))
    with pytest.warns(UserWarning, match=r"begun on Python 3\.10\.0.*runs are kept"):
        assert len(replicate("outbreak", out=tmp_path, **small | {"runs": 5}).runs) == 5
    with pytest.raises(ValueError, match="days was None"):
        replicate("outbreak", out=tmp_path, days=3, **small)


def test_the_baseline_is_the_first_scenario_of_this_call(small, tmp_path):
    scenarios = {"usual": {}, "careless": {"behaviours": []}}
    compare("outbreak", scenarios, out=tmp_path, **small)
    turned = compare("outbreak", dict(reversed(scenarios.items())), out=tmp_path, **small)
    assert set(turned.differences.baseline) == {"careless"}


def test_a_folder_in_use_is_refused(small, tmp_path, monkeypatch):
    monkeypatch.setattr("epichoice.experiments.storage.manifest._LOCK_SECONDS", 0)

    def second_command(done, total):
        with pytest.raises(ValueError, match="Another command is running"):
            replicate("outbreak", out=tmp_path, **small)

    assert len(replicate("outbreak", out=tmp_path, progress=second_command, **small).runs) == 4


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("runs.csv", "mine", "other results"),
        ("manifest.json", "[]", "not epichoice's"),
        ("manifest.json", '{"format_version": 2}', "Upgrade"),
    ],
)
def test_other_files_are_never_replaced(small, tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(ValueError, match=message):
        replicate("outbreak", out=tmp_path, **small)
    assert (tmp_path / name).read_text() == text


def test_saved_tables_keep_users_words_as_text(small, tmp_path):
    sweep("outbreak", {"threshold": {"=1+1": 0.3}}, **small).save(tmp_path)
    assert ",'=1+1," in (tmp_path / "runs.csv").read_text()


def test_format_1_still_opens(tmp_path):
    results = load_results(shutil.copytree(VERSION_1, tmp_path / "old"))
    lines = [json.loads(line) for line in (VERSION_1 / "runs.jsonl").read_text().splitlines()]
    sizes = {(line["scenario"], line["run"]): line["outcomes"]["ever_infected"] for line in lines}
    assert results.runs.set_index(["scenario", "run"]).ever_infected.to_dict() == sizes
    last = results.daily.groupby("scenario")["mean"].last()
    assert last.to_dict() == results.runs.groupby("scenario").ever_infected.mean().to_dict()
    assert list(results.runs.vaccine_efficacy) == [0.5, 0.5, 1.0]
    assert list(results.tables["first"].degree) == [16] * 3
    assert list(results.failures.error) == ["RuntimeError: an example"]
