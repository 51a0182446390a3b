"""The verdicts on the papers' main findings: from a few new runs, and as the docs record them."""

from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from epichoice.experiments import replicate
from epichoice.experiments.papers import PAPERS, Study, labels
from epichoice.experiments.papers import andrews_bauch_2016_claims as outbreak
from epichoice.experiments.papers import perisic_bauch_2009_claims as ring
from epichoice.experiments.papers.andrews_bauch_2015_sweeps import full_size_claims
from epichoice.experiments.papers.andrews_bauch_2016_design import Outbreaks, _moments
from epichoice.experiments.papers.claims import CAUSES, VERDICTS
from epichoice.experiments.papers.perisic_bauch_2009_design import D_INF, D_VAC, Rings
from epichoice.networks import download_portland

ROOT = Path(__file__).resolve().parents[3]
PUBLISHED = ROOT / "../shared/networks/portlandsub_edgelist.txt"


@pytest.fixture
def portland(monkeypatch, tmp_path):
    """The keywords that the reproductions give their models once Portland is there."""
    if not PUBLISHED.exists():
        pytest.skip("the Portland sample has no licence to ship it")
    monkeypatch.setenv("EPICHOICE_DATA_DIR", str(tmp_path))
    assert Study().on_their_network()[1]["network"] == "city"
    download_portland(PUBLISHED)
    assert Study(miniature=True).on_their_network()[1]["network"] == "city"
    _, keywords = Study().on_their_network()
    assert keywords == {"network": "portland", "illness_includes_infection_day": True}
    return keywords


def on_demand(model, fixed, runs, **options):
    """Stands for `Settings`, and runs only the settings that a claim asks for."""

    @cache
    def results(changes):
        keywords = fixed | dict(changes)
        return replicate(model, keywords, runs=runs, seed=2, workers=1, daily=False, **options).runs

    return SimpleNamespace(
        values=lambda outcome, **changes: results(frozenset(changes.items()))[outcome].astype(float)
    )


def verdicts(paper, *parts):
    _, findings = labels.labelled(paper, [claim for part in parts for claim in part])
    return {finding.text: finding.verdict for finding in findings}


@pytest.mark.slow
def test_2016_on_portland(portland):
    settings = on_demand("outbreak", portland, 5, measures={"at": _moments})
    runs = Outbreaks(settings, 10_000, False, [], [], [0.5], [], [])
    found = verdicts("andrews-bauch-2016", outbreak._baseline(runs), outbreak._information(runs))
    assert {" ".join(text.split()[:2]): verdict for text, verdict in found.items()} == {
        "NPIs lower": "reproduced",
        "Local information": "reproduced",
    }


@pytest.mark.slow
def test_2015_on_portland_with_table_1(portland):
    settings = on_demand("seasonal", portland | {"seasons": 20}, 3)

    def rise(_, measure):
        alone = settings.values(measure.outcome, preset=measure.arm)
        return 100 * (alone - settings.values(measure.outcome))

    found = verdicts("andrews-bauch-2015", full_size_claims(SimpleNamespace(rise=rise)))
    main = "The vaccine lowers incidence by 5 to 10 points, far more than NPIs do"
    assert found[main] == "reproduced"


@pytest.mark.slow
def test_2009_at_three_risks():
    grids = dict.fromkeys((D_INF, D_VAC), (0.005, 0.03, 0.06))
    runs = Rings(on_demand("ring", {}, 5), 5000, grids)
    found = verdicts("perisic-bauch-2009", ring._risks(runs))
    assert {" ".join(text.split()[:3]): verdict for text, verdict in found.items()} == {
        "Voluntary ring vaccination": "reproduced",
        "At middling risks": "differs",  # only a tenth vaccinate at d_vac = 0.03
        "With a mild": "reproduced",
        "A small change": "reproduced",
    }


@pytest.mark.parametrize("paper", PAPERS)
def test_the_record_is_labelled_and_the_docs_lead_with_its_verdicts(paper):
    claims = pd.read_csv(ROOT / f"docs/claims/{paper}.csv", dtype=str).fillna("")
    for row in labels.rows_for(paper):
        assert row["label"] in (labels.MAIN_FINDING, labels.CHOSEN_AFTER, *CAUSES)
        named = (SimpleNamespace(where=c["where"], text=c["claim"]) for _, c in claims.iterrows())
        assert any(labels.picks(row, claim) for claim in named), row
    assert claims["cause"].isin(CAUSES).equals(claims["verdict"] == "differs")
    findings = claims[claims["main_finding"] != ""].groupby("main_finding")["verdict"]
    assert 3 <= len(findings) <= 5
    for page in ("README.md", "docs/reproductions.md"):
        text = (ROOT / page).read_text(encoding="utf-8").replace("*", "")
        for finding, each in findings:
            assert f"| {finding} | {max(each, key=VERDICTS.index)} |" in text
