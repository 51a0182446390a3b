"""The command and its report, on a small stand-in for a paper."""

import base64
import re
import sys
from types import SimpleNamespace

import pandas as pd
import pytest
from typer.testing import CliRunner

from epichoice.cli.main import command
from epichoice.experiments import papers
from epichoice.experiments.papers import labels
from epichoice.experiments.papers.claims import exact, mean_of, number, ordering
from epichoice.experiments.papers.exhibits import Curve, Figure, HeatMap, Lines, Sketch, Table

MARKUP = "<script>alert('$1')</script>"


def small_paper(study):
    scenarios = {"small": {"people": 100}}
    results = study.run("sizes", "outbreak", scenarios, runs=study.count(3, 4))
    cases = mean_of(results.runs["ever_infected"])
    claims = [
        number("Fig 1", "=1+1", 60, exact(cases.value), 40, fitted=True),  # 20 cases to everyone
        ordering("Fig 1", MARKUP, exact(-1), note=MARKUP),
    ]
    lines = [Curve.of_estimates("Ours", [1], [cases]), Curve.of_rows("Days", results.daily)]
    panels = [
        Lines("Lines", "x", "y", lines),
        HeatMap("Map", "x", "y", "z", [1, 2], [3], [[4, 5]], (0, 9), ".0f"),
        Sketch("People", {(0, 0): "infectious", (1, 0): "protective"}, [((0, 0), (1, 0))]),
    ]
    exhibits = [
        Figure("Fig 1", MARKUP, panels),
        Table("Table 1", MARKUP, pd.DataFrame({MARKUP: [MARKUP]})),
    ]
    return papers.Reproduction(MARKUP, [MARKUP], claims, exhibits, study.miniature)


@pytest.fixture
def reproduce(monkeypatch, tmp_path):
    monkeypatch.setattr(papers, "PAPERS", {"first": "small", "second": "small"})
    label = {"label": "main finding", "claims": "Fig 1", "text": MARKUP}
    monkeypatch.setattr(labels, "rows_for", lambda paper: [label])
    module = SimpleNamespace(reproduce=small_paper, __spec__=None)
    monkeypatch.setitem(sys.modules, f"{papers.__name__}.small", module)
    fixed = ["reproduce", "--workers", "1", "--out", str(tmp_path)]
    return lambda *words: CliRunner().invoke(command, [*fixed, *words])


def test_all_papers_go_into_one_report_that_stands_alone(reproduce, tmp_path):
    assert "second: 1 reproduced, 1 differing" in reproduce().output
    claims = pd.read_csv(tmp_path / "claims.csv")
    assert claims[["paper", "fitted", "verdict"]].to_numpy().tolist() == [
        [paper, *row]
        for paper in ("first", "second")
        for row in ([True, "reproduced"], [False, "differs"])
    ]
    assert claims["claim"][0] == "'=1+1"
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert page.count("&lt;script&gt;") == 2 * 12
    assert page.index("Main finding") < page.index("Of those")
    assert all(link.startswith(("data:", "#")) for link in re.findall('(?:src|href)="(.*?)"', page))
    picture = (tmp_path / "figures" / "second-fig-1.png").read_bytes()
    assert base64.b64encode(picture).decode() in page
    assert 'class="warning"' not in page


def test_a_miniature_says_so_and_leaves_real_runs_alone(reproduce, tmp_path):
    reproduce("first")
    assert "uses the stand-in" in reproduce("first", "--miniature").output
    assert "uses the stand-in" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "This is a miniature" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Resuming: 3 of 4 runs" in reproduce("first", "--full").output
    assert "different experiment: seed" in str(reproduce("first", "--seed", "2").exception)


@pytest.mark.parametrize(
    ("words", "message"),
    [(["frist"], "Did you mean 'first'"), (["--full", "--runs", "3"], "leave out --runs")],
)
def test_mistakes_are_explained(reproduce, tmp_path, words, message):
    assert message in str(reproduce(*words).exception)
    assert not list(tmp_path.iterdir())
