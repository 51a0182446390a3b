"""The reproduction of Andrews & Bauch 2015, in miniature and on made-up runs."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from epichoice.experiments import interference
from epichoice.experiments.papers import Study, andrews_bauch_2015, reproduce
from epichoice.experiments.papers import andrews_bauch_2015_runs as design
from epichoice.experiments.papers.andrews_bauch_2015_baseline import introduction_claims
from epichoice.experiments.papers.andrews_bauch_2015_sweeps import utility_claims
from epichoice.models import SeasonalFluModel
from epichoice.visualization.plots.report_figures import draw

RECORDED = Path(__file__).parents[3] / "docs" / "claims" / "andrews-bauch-2015.csv"
# With a low threshold, people vaccinate even in a miniature's two seasons.
SETS = [each | {"vaccine_threshold": 0.02} for each in SeasonalFluModel.calibrated_sets()]


@pytest.fixture(scope="module")
def miniature():
    """The reproduction, and the findings that it was made from."""
    study = Study(miniature=True, workers=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(SeasonalFluModel, "calibrated_sets", lambda preset: SETS)
        found = design.run_experiments(study)
        patch.setattr(andrews_bauch_2015, "run_experiments", lambda study: found)
        return reproduce("andrews-bauch-2015", study), found


@pytest.mark.slow
def test_every_figure_is_drawn_and_every_claim_measured(miniature):
    reproduction, _ = miniature
    panels = {figure.name: len(draw(figure).axes) for figure in reproduction.exhibits[1:]}
    assert panels == {f"Fig {n}": count for n, count in enumerate([2, 2, 6, 4, 6, 4, 4, 4], 2)}
    claims = reproduction.claims_table()
    assert claims["claim"].is_unique
    assert np.isfinite(claims["ours"]).all()
    assert claims.query("where == 'Table 3'")["fitted"].tolist() == [True] * 3 + [False] * 3
    assert not claims[claims["where"].str.startswith("Fig")]["fitted"].any()


@pytest.mark.slow
def test_the_docs_record_the_same_claims_and_tolerances(miniature):
    columns = ["where", "claim", "paper_value", "tolerance", "fitted", "main_finding"]
    claims, recorded = miniature[0].claims_table(), pd.read_csv(RECORDED, dtype=str).fillna("")
    assert claims[columns].astype(str).to_numpy().tolist() == recorded[columns].to_numpy().tolist()


@pytest.mark.slow
@pytest.mark.parametrize("sweep", [design.NPI_COST, design.VACCINE_COST, *design.SWEEPS[-2:]])
def test_shared_runs_give_what_separate_runs_do(miniature, sweep):
    _, found = miniature
    first_set, value = SETS[0], sweep.values[0]
    usual = getattr(SeasonalFluModel(people=50, **first_set), sweep.parameter)
    setting = {sweep.parameter: value * usual if sweep.in_multiples else value}
    separate = interference(fixed=first_set | setting | found.sweep_size, runs=1, seed=1, workers=1)
    theirs = separate.differences.set_index("measure")["difference"]
    for name, measure in {
        "delta_V": design.DELTA_V,
        "delta_N_S": design.DELTA_N_S._replace(outcome="susceptible_npi_pooled"),
        "delta_N_I": design.DELTA_N_I._replace(outcome="infectious_npi_pooled"),
        "delta_I_without_npis": design.DELTA_I_NPIS,
        "delta_I_without_vaccine": design.DELTA_I_VACCINE,
    }.items():
        assert found.at(sweep, value, measure)[0] == pytest.approx(100 * theirs[name])


@pytest.mark.slow
def test_the_days_of_a_season_add_up_to_its_outcomes(miniature):
    _, found = miniature
    for column, outcome in (("doses", "uptake"), ("cases", "incidence")):
        totals = found.by_day("Table 1", column).sum(axis=1)
        assert totals.min() > 0
        assert totals.tolist() == pytest.approx(100 * found.full_size("Table 1")[outcome])


def test_a_cost_is_lowered_and_a_payoff_raised():
    def at(sweep, value, outcome):  # every outcome is ten times the multiple
        return pd.Series([10 * value, 10.1 * value, 9.9 * value])

    claims = {claim.text: claim for claim in utility_claims(SimpleNamespace(at=at))}
    for text, value, verdict in [
        ("A greater payoff for saving others raises vaccine uptake", 15, "reproduced"),
        ("A greater payoff for saving others lowers incidence", -15, "differs"),
        ("A lower cost of the vaccine lowers incidence", 15, "reproduced"),
        ("A lower cost of NPIs slightly lowers incidence", 15, "differs"),
    ]:
        assert (claims[text].ours.value, claims[text].verdict) == (pytest.approx(value), verdict)


@pytest.mark.parametrize(("early", "verdict"), [(50, "reproduced"), (30, "differs")])
def test_uptake_peaks_early_only_if_it_overshoots(early, verdict):
    seasons = pd.DataFrame([[0, 0, 20, early + run, 35, 35, 35, 35] for run in range(3)])
    found = SimpleNamespace(window=2, arrival=2, by_season=lambda outcome: seasons)
    (claim,) = (each for each in introduction_claims(found) if "peaks" in each.text)
    assert (claim.ours.value, claim.verdict) == (early + 1 - 35, verdict)
