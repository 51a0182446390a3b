"""Three of the reproductions in miniature, and the machinery that they share."""

from pathlib import Path

import pandas as pd
import pytest

from epichoice.experiments.papers import Study, reproduce
from epichoice.experiments.papers.exhibits import Figure, Table
from epichoice.experiments.papers.perisic_bauch_2009_design import published_tables
from epichoice.experiments.papers.ringa_bauch_2018_design import SOCIAL, Equations
from epichoice.experiments.papers.settings import Settings
from epichoice.models import OutbreakModel
from epichoice.visualization.plots.report_figures import draw

RECORDED = Path(__file__).parents[3] / "docs" / "claims"


def miniature(paper, runs):
    """A reproduction, which must make the same claims as the full-sized run in the docs."""
    found = reproduce(paper, Study(runs=runs, miniature=True, workers=1))
    claims, recorded = (
        found.claims_table(),
        pd.read_csv(RECORDED / f"{paper}.csv", dtype=str).fillna(""),
    )
    columns = ["where", "claim", "paper_value", "tolerance", "main_finding"]
    assert claims[columns].astype(str).to_numpy().tolist() == recorded[columns].to_numpy().tolist()
    assert not claims.duplicated(["where", "claim"]).any()
    assert len(found.findings) == 5
    assert found.on_stand_in == paper.startswith("andrews")
    for exhibit in found.exhibits:
        if isinstance(exhibit, Figure):
            assert len(draw(exhibit).axes) >= len(exhibit.panels)
    return {exhibit.name: exhibit for exhibit in found.exhibits}, claims


@pytest.mark.slow
def test_andrews_bauch_2016():
    exhibits, claims = miniature("andrews-bauch-2016", runs=2)
    assert [len(figure.panels) for figure in exhibits.values()] == [3, 3, 2, 3, 2, 6, 9]
    # The claim on a late vaccine is the rise of the baseline's line in Fig 3b.
    line = exhibits["Fig 3"].panels[1].series[1]
    claim = claims[claims["paper_value"].eq("20") & claims["fitted"]].iloc[0]
    assert claim["ours"] == pytest.approx(line.y[-1] - line.y[0], abs=1e-4)


@pytest.mark.slow
def test_perisic_bauch_2009():
    exhibits, claims = miniature("perisic-bauch-2009", runs=1)
    table = claims[claims["where"] == "Table 3"].set_index("claim")
    assert len(table) == 72
    cell = "at a disease latency of 20 days and a vaccine latency of 10"
    # Two standard deviations of 43.25 exceed 10% of 796.45; two of 80.46 do not, of 3896.75.
    assert table.loc[f"Final size {cell}", "tolerance"] == "±86.5"
    assert table.loc[f"Number vaccinated {cell}", "tolerance"] == "±389.7"
    floored, printed = (
        exhibits[f"Table 3, {reading}"]
        for reading in ("ratio rounded down", "equation 8 as printed")
    )
    assert isinstance(printed, Table)
    assert "(796.45)" in floored.cells.loc[2, "10"]
    assert floored.cells.loc[0].equals(printed.cells.loc[0])  # here the ratio is a whole number
    assert not floored.cells.equals(printed.cells)


@pytest.mark.slow
def test_ringa_bauch_2018():
    exhibits, claims = miniature("ringa-bauch-2018", runs=1)
    assert list(exhibits) == [f"Fig {number}" for number in range(1, 9)]
    recorded = pd.read_csv(RECORDED / "ringa-bauch-2018.csv")
    main = recorded["main_finding"].notna()  # the equations are solved at full size
    assert claims["verdict"][main].tolist() == recorded["verdict"][main].tolist()
    first = claims.groupby("where").first()
    assert first.loc["2.1, equation 11", "verdict"] == "differs"  # ξ cancels out of it
    assert first.loc["2.1, equation 11", "cause"] == "error in the paper"
    assert "40,000" in first.loc["3.2.1, Fig 3d", "chosen_after"]
    assert first.loc["3.2.1, Fig 3d", "verdict"] == "reproduced"
    assert first.loc["3.2.1, Fig 3d", "note"].startswith("Published form")
    assert first.loc["3.2.2, Fig 8", "note"].startswith("Consistent form")


def test_the_published_equations_keep_a_peak_that_comes_before_they_stop():
    solution = Equations("published")(**SOCIAL, τp=0.1, cases=100)
    assert solution.peak == pytest.approx(19_586, abs=1)
    assert pd.isna(solution.cases)


def test_the_papers_tables_are_whole():
    tables = published_tables()
    assert tables.shape == (36, 4)
    assert tables.loc[(0, 50)].tolist() == [4118.9, 72.88, 4957.9, 4.07]


def test_a_setting_is_run_once_and_repeats_by_its_seed(tmp_path):
    baseline = {"people": 200, "threshold": 0.35}
    settings = Settings(Study(workers=1, out=tmp_path), "outbreak", baseline)
    settings.run("first", [{}, {"threshold": 0.35}], runs=2)
    settings.run("second", [{}, {"threshold": 0.1}], runs=2)
    saved = [
        pd.read_json(tmp_path / name / "runs.jsonl", lines=True) for name in ("first", "second")
    ]
    assert [list(runs["scenario"]) for runs in saved] == [["baseline"] * 2, ["threshold=0.1"] * 2]
    model = OutbreakModel(people=200, threshold=0.1, rng=int(saved[0]["seed"][1]))
    assert settings.values("vaccinated", threshold=0.1)[1] == model.run()["vaccinated"].iloc[-1]


def test_a_failed_run_stops_the_reproduction():
    options = {"runs": 1, "measures": {"broken": lambda model: 1 / 0}}
    with pytest.raises(ValueError, match=r"no verdict would be sound.*ZeroDivisionError"):
        Study(workers=1).run("broken", "outbreak", {"small": {"people": 100}}, **options)


@pytest.mark.parametrize(
    ("options", "count", "coarse"),
    [
        ({}, 40, False),
        ({"full": True}, 500, False),
        ({"runs": 3}, 3, False),
        ({"runs": 2}, 2, True),
        ({"miniature": True}, 2, True),
    ],
)
def test_the_scale_of_a_study(options, count, coarse):
    study = Study(**options)
    assert (study.count(40, 500), study.coarse) == (count, coarse)
