"""Indices of a sum of independent terms, whose variances are known."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from epichoice.experiments import ComparisonWarning, sensitivity

# y = level + 10·count + noise. The variances are 30²/12 = 75, 100/4 = 25 and 5² = 25.
RANGES = {"level": (0, 30), "count": (0, 1), "idle": (0, 1)}


@pytest.fixture
def analyse(toy):
    def analyse(ranges=RANGES, **options):
        usual = {"fixed": {"noise": 5}, "measures": {"y": toy.y}, "days": 0, "workers": 1}
        return sensitivity(toy, ranges, **{"seed": 1, **usual, **options})

    return analyse


def test_sobol_indices_are_the_shares_of_the_variance(analyse):
    found = analyse(samples=128)
    indices = found.indices.query("outcome == 'y'").set_index("parameter")
    assert list(indices.index) == [*RANGES, "(chance)"]
    for kind in ("first", "total"):
        assert list(indices[kind]) == pytest.approx([0.6, 0.2, 0, 0.2], abs=0.12)
        assert (indices[f"{kind}_low"] <= indices[kind]).all()
        assert (indices[kind] <= indices[f"{kind}_high"]).all()
    assert indices.loc["idle", "total_high"] == 0
    assert found.chance["y"] == pytest.approx(0.2, abs=0.08)
    interval = indices.loc["(chance)", ["total_low", "total_high"]]
    assert list(found.chance_interval.loc["y"]) == list(interval)
    assert found.indices.query("outcome == 'dead'")["total"].isna().all()


def test_morris_gives_the_slope_over_each_range(analyse):
    found = analyse({"level": (0, 30), "idle": (0, 1)}, method="morris", outcomes="y", samples=60)
    assert list(found.indices["mu_star"][:2]) == pytest.approx([30, 0], abs=1e-3)
    assert found.indices["sigma"][0] == pytest.approx(0, abs=1e-3)
    assert found.chance["y"] == pytest.approx(25 / 100, abs=0.1)
    assert found.chance_interval.loc["y", "low"] < 25 / 100 < found.chance_interval.loc["y", "high"]


@pytest.mark.parametrize(
    "limits", [(0, 1), (0, 2), (0, 3), (2, 9), (0, 100), (0, 0, 1), (0, 1, 1), (0, 2, 10)]
)
def test_morris_gives_the_change_over_whole_numbers_and_triangles(analyse, limits):
    ranges = {"count": limits, "level": (0, 3, 30)}
    found = analyse(ranges, method="morris", outcomes="y", samples=12).indices
    expected = [10 * (limits[-1] - limits[0]), 30]
    for column in ("mu_star", "mu_star_low", "mu_star_high", "mu"):
        assert list(found[column][:2]) == pytest.approx(expected)
    assert list(found["sigma"][:2]) == pytest.approx([0, 0], abs=1e-9)


def test_morris_gives_the_change_that_a_new_seed_makes(analyse):
    found = analyse({"idle": (0, 1)}, method="morris", outcomes="y", samples=4)
    paths = found.runs["y"].to_numpy()[:12].reshape(4, 3)  # each has two seeds, so two values
    assert found.indices["mu_star"][1] == pytest.approx(np.ptp(paths, axis=1).mean())


def test_a_whole_number_that_the_samples_never_change_is_named(analyse):
    with pytest.warns(UserWarning, match="Too few samples changed count"):
        found = analyse({"count": (0, 0, 1)}, method="morris", outcomes="y", samples=4, seed=3)
    assert np.isnan(found.indices["mu_star"][0])


def test_a_seed_gives_one_result_on_any_workers_and_after_a_stop(analyse, tmp_path):
    def stop(done, total):
        if done == 20:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        analyse(samples=8, out=tmp_path, workers=2, progress=stop)
    counts = []
    found = analyse(samples=8, out=tmp_path, progress=lambda done, total: counts.append(done))
    assert counts == list(range(20, 49))
    assert_frame_equal(found.indices, analyse(samples=8).indices, check_exact=True)
    assert_frame_equal(pd.read_csv(tmp_path / "indices.csv"), found.indices)
    with pytest.raises(ValueError, match="different experiment"):
        analyse({**RANGES, "level": (0, 31)}, samples=8, out=tmp_path)


def test_samples_with_no_value_are_left_out_with_a_warning(analyse):
    measures = {"low": lambda model: model.level if model.level < 25 else None}
    with pytest.warns(UserWarning, match=r"part of the samples count for low \(\d+ of 16\)"):
        found = analyse({"level": (0, 30)}, samples=16, measures=measures, outcomes=["low"])
    assert found.indices["total"][0] > 0.5 and found.chance["low"] == 0


def test_a_fixed_r0_that_hides_an_effect_is_named():
    # The default of 20 first cases would not fit among these people, but it is sampled.
    fixed = {"people": 15, "network": "poisson", "mean_degree": 6, "r0": 2, "behaviours": []}
    ranges = {"infectious_days": (2, 9), "initial_infected": (1, 3)}
    with pytest.warns(ComparisonWarning, match="r0=2 is fitted again"):
        sensitivity("outbreak", ranges, samples=4, fixed=fixed, days=0, seed=1, workers=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "sobel"}, "Did you mean 'sobol'"),
        ({"outcomes": ["finalsize"]}, "Did you mean 'final_size'"),
        ({"ranges": {}}, "Give a range"),
        ({"samples": 10**7}, "limit"),
        ({"runs": 100}, "Give samples"),
    ],
)
def test_a_bad_option_is_explained(analyse, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        analyse(**options)
