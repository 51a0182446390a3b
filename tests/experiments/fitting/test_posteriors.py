"""Fits against closed forms, and against data simulated from known parameters."""

import logging
import math
import os
import random

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from epichoice.behaviours import Behaviour
from epichoice.experiments import (
    FailedRunsWarning,
    FitWarning,
    fit,
    load_results,
    replicate,
)
from epichoice.models import OutbreakModel

LEVEL = {"level": (90, 110)}
SMALL = {"people": 200, "mean_degree": 10, "network": "poisson", "initial_infected": 10}
QUICK = {"samples": 20, "runs": 240, "seed": 1, "workers": 1}

pytestmark = pytest.mark.filterwarnings("ignore::epichoice.experiments.FitWarning")


class Careful(Behaviour):
    care = 0.8

    def protection(self, person):
        return self.care if person.day > 3 else 0.0


def moments(posterior, name):
    mean = np.average(posterior[name], weights=posterior["weight"])
    return mean, math.sqrt(np.average((posterior[name] - mean) ** 2, weights=posterior["weight"]))


@pytest.mark.slow
def test_a_normal_mean_is_found_and_an_idle_parameter_keeps_its_prior(fit_toy):
    with pytest.warns(FitWarning, match="do not narrow idle"):
        found = fit_toy(LEVEL | {"idle": (0, 1)}, samples=100, runs=1600)
    assert len(found.cautions) == 1
    assert list(found.posterior) == ["level", "idle", "weight"]
    assert found.posterior["weight"].sum() == pytest.approx(1)
    # The exact posteriors are N(100, 1) and U(0, 1). Each tolerance is three standard errors or so.
    assert moments(found.posterior, "level") == pytest.approx((100, 1), abs=0.35)
    assert moments(found.posterior, "idle") == pytest.approx((0.5, 12**-0.5), abs=0.1)
    assert list(found.estimates["narrowed"]) == [True, False]
    # A new run has the posterior's variance and its own: 100 ± 1.96·√2.
    assert list(found.predictive.loc[0, ["low", "high"]]) == pytest.approx([97.2, 102.8], abs=1)


@pytest.mark.slow
def test_hypotheses_get_the_probabilities_of_their_marginal_likelihoods(fit_toy):
    found = fit_toy(LEVEL, scenarios={"free": {}, "exact": {"level": 100}}, samples=60, runs=700)
    exact = 1 / math.sqrt(2 * math.pi)  # the density of the data, against 1/20 over the range
    row = found.hypotheses.set_index("scenario").loc["exact"]
    assert row["probability"] == pytest.approx(exact / (exact + 1 / 20), abs=0.06)
    assert row["low"] < exact / (exact + 1 / 20) < row["high"]
    by_scenario = found.posterior.groupby("scenario")
    assert by_scenario["weight"].sum().to_dict() == pytest.approx({"free": 1, "exact": 1})
    assert by_scenario["level"].count()["exact"] == 0
    assert "do not show that the winner is true" in found.notes[-1]


@pytest.mark.slow
@pytest.mark.parametrize("truth", ["plain", "careful"])
def test_the_true_hypothesis_wins_and_its_interval_holds_the_truth(truth):
    scenarios = {"plain": {"behaviours": []}, "careful": {"behaviours": [Careful()]}}
    model = OutbreakModel(transmission_probability=0.08, rng=7, **SMALL, **scenarios[truth])
    ranges = {"transmission_probability": (0.01, 0.2), "care": (0.6, 1)}
    options = QUICK | {"runs": 160, "fixed": SMALL, "scenarios": scenarios}
    found = fit("outbreak", model.run(10), "new_cases", ranges, **options)
    assert found.hypotheses.set_index("scenario").loc[truth, "probability"] > 0.9
    estimates = found.estimates.set_index(["scenario", "parameter"])
    assert ("plain", "care") not in estimates.index
    low, high = estimates.loc[(truth, "transmission_probability"), ["low", "high"]]
    assert low < 0.08 < high


def test_a_share_reported_and_an_unknown_start_are_found():
    fixed = SMALL | {"behaviours": [], "transmission_probability": 0.15}
    cases = OutbreakModel(rng=2, **fixed).run(10)["new_cases"][3:]
    seen = np.random.default_rng(0).binomial(cases, 0.4)
    data = pd.DataFrame({"date": pd.date_range("2024-03-01", periods=len(seen)), "cases": seen})
    options = QUICK | {"fixed": fixed, "reported": (0.05, 1), "start": (0, 8)}
    estimates = fit("outbreak", data, {"new_cases": "cases"}, **options).estimates
    assert list(estimates["parameter"]) == ["reported_share", "data_start"]
    assert (estimates["low"] <= [0.4, 3]).all() and (estimates["high"] >= [0.4, 3]).all()
    assert estimates["narrowed"].all()


def test_a_whole_number_stays_whole(fit_toy):
    posterior = fit_toy({"count": (0, 4)}, observed=130).posterior
    assert posterior["count"].dtype.kind == "i" and set(posterior["count"]) == {3}


@pytest.mark.parametrize("observed", [118, 300])
def test_data_out_of_reach_are_named(fit_toy, observed):
    cautions = " ".join(fit_toy(LEVEL, observed=observed).cautions)
    assert "No setting comes near the data for y" in cautions
    assert "level piles up at the upper end of its range, 110" in cautions


@pytest.mark.slow
def test_a_seed_gives_one_fit_on_any_workers_and_after_a_stop(fit_toy, tmp_path, capfd):
    state = random.getstate(), np.random.get_state()[1].tolist()
    environment = {name: os.environ[name] for name in os.environ}
    expected = fit_toy(LEVEL)
    assert (random.getstate(), np.random.get_state()[1].tolist()) == state
    assert dict(os.environ) == environment and logging.getLogger("ABC").level == logging.INFO
    assert "ABC" not in capfd.readouterr().err

    def stop(done, total):
        if done == 75:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit_toy(LEVEL, out=tmp_path, workers=2, progress=stop)
    journal = tmp_path / "runs.jsonl"
    journal.write_bytes(journal.read_bytes()[:-20])  # as a kill in the middle of a line leaves it
    counts = []
    found = fit_toy(LEVEL, out=tmp_path, seed=None, progress=lambda *count: counts.append(count))
    assert (counts[0], counts[-1]) == ((74, 140), (140, 140))
    for name in ("posterior", "predictive"):
        assert_frame_equal(getattr(found, name), getattr(expected, name), check_exact=True)
    assert_frame_equal(pd.read_csv(tmp_path / "posterior.csv"), expected.posterior)
    results = load_results(tmp_path)
    assert (results.manifest["format_version"], results.manifest["kind"]) == (1, "fit")
    assert set(expected.posterior["level"]) <= set(results.runs["level"])
    with pytest.raises(ValueError, match="different experiment: data"):
        fit_toy(LEVEL, observed=101, out=tmp_path)


@pytest.mark.slow
def test_failed_runs_are_reported_and_tried_again(fit_toy, toy, tmp_path):
    flag = tmp_path / "broken"

    class Fragile(toy):
        def outcomes(self):
            if self.level > 104 and os.path.exists(flag):
                raise RuntimeError("too high")
            return super().outcomes()

    flag.touch()
    with pytest.warns(FailedRunsWarning, match="too high"):
        found = fit_toy(LEVEL, observed=104, model=Fragile, out=tmp_path / "fit")
    assert found.posterior["level"].max() <= 104 and "level" in found.failures["parameters"][0]
    with pytest.raises(ValueError, match=r"60 of 60 runs .* failed.*too high"):
        fit_toy({"level": (105, 110)}, model=Fragile)
    flag.unlink()
    mended = fit_toy(LEVEL, observed=104, model=Fragile, out=tmp_path / "fit")
    assert_frame_equal(mended.posterior, fit_toy(LEVEL, observed=104).posterior)


def test_a_parameter_may_be_named_weight(fit_toy, toy):
    class Weighty(toy):
        weight = 0.0

    posterior = fit_toy({"weight": (5, 6)}, model=Weighty, runs=80).posterior
    assert list(posterior) == ["weight", "sample_weight"]
    runs = replicate(Weighty, parameter_sets=posterior, days=0, workers=1).runs
    assert set(runs["weight"]) <= set(posterior["weight"])


@pytest.mark.parametrize(
    ("ranges", "options", "message"),
    [
        ({}, {}, "nothing to fit"),
        ({"levle": (0, 1)}, {}, "Did you mean 'level'"),
        ({"leaky_vaccine": (0, 1)}, {}, "no range to sample"),
        ({"count": (0.5, 3)}, {}, "whole number"),
        ({"initial_infected": (1, 9)}, {}, "has only 4 people"),
        (LEVEL, {"fixed": {"level": 1}}, "both sampled and fixed"),
        (LEVEL, {"scenarios": {"a": {"level": 1}, "b": {"level": 2}}}, "the scenarios set it"),
        (LEVEL, {"runs": 30}, "80 or more"),
        (LEVEL, {"start": (-2, 3)}, "introduction_day"),
        (LEVEL, {"start": "2024-03-01"}, "must be a number"),
        (LEVEL, {"reported": 0.5}, "none of the observed columns counts cases"),
        (LEVEL, {"reported": {"y": 50}}, "must be a share"),
        (LEVEL, {"people": 9}, "go in fixed="),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_saved(
    fit_toy, tmp_path, ranges, options, message
):
    with pytest.raises((ValueError, TypeError), match=message):
        fit_toy(ranges, out=tmp_path / "fit", **options)
    assert not (tmp_path / "fit").exists()


def test_a_full_disk_is_explained_and_the_fit_resumes(fit_toy, tmp_path):
    resource = pytest.importorskip("resource")
    expected = fit_toy(LEVEL)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (18_000, usual[1]))
    try:
        with pytest.raises(OSError, match=r"Could not write to .*runs\.jsonl"):
            fit_toy(LEVEL, out=tmp_path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert_frame_equal(fit_toy(LEVEL, out=tmp_path).posterior, expected.posterior)
