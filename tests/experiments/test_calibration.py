import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

from epichoice.experiments import calibrate, replicate
from epichoice.experiments.design.sampling import Range, draw


@pytest.fixture
def known():
    """A problem with a known answer: the measure is the parameter times a hundredth of N."""
    return {
        "model": "outbreak",
        "ranges": {"vaccine_efficacy": (0, 1), "initial_infected": (1, 3)},
        "accept": {"scaled": (0.8, 0.9)},
        "measures": {"scaled": lambda model: model.vaccine_efficacy * model.people / 100},
        "fixed": {"people": 100},
        "method": "latin_hypercube",
        "samples": 20,
        "days": 0,
        "seed": 1,
        "workers": 1,
    }


def test_triangular_samples_follow_the_distribution():
    values = draw({"x": Range(-12e-6, -3e-6, 0)}, 4000, "triangular", seed=1).x
    assert stats.kstest(values, stats.triang(0.75, -12e-6, 12e-6).cdf).pvalue > 0.01


def test_a_latin_hypercube_has_one_value_in_each_slice():
    ranges = {"x": Range(2, None, 4), "y": Range(0, 0, 1), "n": Range(1, None, 5, whole=True)}
    sets = draw(ranges, 50, "latin_hypercube", seed=1)
    assert sorted((sets.x - 2) * 25 // 1) == list(range(50))
    assert sorted((1 - (1 - sets.y) ** 2) * 50 // 1) == list(range(50))
    assert sets.n.value_counts().to_dict() == dict.fromkeys(range(1, 6), 10)


def test_exactly_the_sets_in_range_are_accepted_nearest_first(known):
    found = calibrate(**known)
    assert list(found.samples.accepted) == list(found.samples.vaccine_efficacy.between(0.8, 0.9))
    assert len(found.accepted) == 2
    np.testing.assert_allclose(found.accepted.distance, abs(found.accepted.scaled - 0.85) / 0.05)
    assert found.accepted.distance.is_monotonic_increasing
    again = replicate("outbreak", {"people": 100}, parameter_sets=found.parameter_sets, workers=1)
    assert list(again.runs.vaccine_efficacy) == list(found.accepted.vaccine_efficacy)


def test_rounds_narrow_towards_the_target(known):
    passed = calibrate(**known, rounds=2).samples.groupby("stage").accepted.sum()
    assert passed["round-2"] >= 3 * passed["round-1"]


def test_only_confirmed_survivors_are_accepted(known):
    found = calibrate(**known | {"samples": 40}, screen={"people": 95}, confirm_runs=2)
    screened, confirmed = (sets for _, sets in found.samples.groupby("stage", sort=False))
    assert set(confirmed["sample"]) == set(
        screened["sample"][screened.scaled.between(0.775, 0.925)]
    )
    assert 0 < len(found.accepted) < len(confirmed)
    assert found.accepted.vaccine_efficacy.between(0.8, 0.9).all()
    seeds = pd.concat(stage.runs.seed for stage in found.stages.values())
    assert seeds.nunique() == 40 + 2 * len(confirmed)


def test_nothing_accepted_is_an_answer(known):
    found = calibrate(**known | {"accept": {"scaled": (5, 6)}}, screen={"people": 95})
    assert found.parameter_sets == []


def test_a_calibration_resumes_and_refuses_another(known, tmp_path):
    known |= {"seed": None, "rounds": 2, "samples": 6}
    calls = []

    def stop_in_round_2(done, total):
        calls.append(done)
        if len(calls) == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        calibrate(**known, out=tmp_path, progress=stop_in_round_2)
    resumed = calibrate(**known, out=tmp_path, progress=stop_in_round_2)
    assert calls[10:] == [6, 2, 3, 4, 5, 6]
    assert_frame_equal(resumed.samples, calibrate(**known | {"seed": resumed.seed}).samples)
    with pytest.raises(ValueError, match="different experiment"):
        calibrate(**known | {"samples": 7}, out=tmp_path)
    with pytest.raises(ValueError, match="different experiment"):
        replicate("outbreak", {"people": 100}, out=tmp_path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ranges": {"vaccine_efficacy": (0.5, 2)}}, "from 0 to 1"),
        ({"ranges": {"vaccine_efficacy": (0.5, 0.1, 0.9)}}, "rising order"),
        ({"ranges": {"vacine_efficacy": (0, 1)}}, "Did you mean"),
        ({"ranges": {"people": (50, 90)}}, "both sampled and fixed"),
        ({"accept": {"uptak": (0, 1)}}, "Did you mean 'uptake'"),
        ({"method": "sobol"}, "latin_hypercube"),
        ({"samples": 10**9}, "more than 1,000,000 runs in a round"),
        ({"rounds": 10**9}, "more than 1,000 rounds"),
        ({"screen": {}, "confirm_runs": 10**9}, "runs to confirm"),
    ],
)
def test_mistakes_are_refused_at_once(known, tmp_path, change, message):
    with pytest.raises(ValueError, match=message):
        calibrate(**known | change, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
