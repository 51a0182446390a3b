"""A posterior as `parameter_sets=`."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epichoice.experiments import replicate
from epichoice.experiments.design.parameter_sets import resample


def levels(model, sets, **options):
    results = replicate(model, parameter_sets=sets, days=0, seed=1, workers=1, **options)
    return list(results.runs["level"])


def test_sets_are_taken_by_weight_and_a_posteriors_other_columns_are_passed_over(toy, tmp_path):
    others = {"scenario": "mine", "theirs": math.nan, "reported_share": 0.5, "data_start": 2}
    posterior = pd.DataFrame({"level": [1.0, 2.0, 3.0], "weight": [0.9, 0.1, 0], **others})
    first = levels(toy, posterior, out=tmp_path)
    taken = levels(toy, posterior, runs=50, out=tmp_path)
    assert taken[:3] == first
    assert taken.count(2) == pytest.approx(5, abs=1) and taken.count(3) == 0


@given(st.lists(st.integers(0, 9), min_size=1, max_size=6).filter(any), st.integers(50, 400))
def test_any_number_of_draws_is_near_the_weights(weights, count):
    counts = np.bincount(resample(weights, count, seed=count), minlength=len(weights))
    assert counts == pytest.approx(count * np.array(weights) / sum(weights), abs=4)
    assert not counts[np.equal(weights, 0)].any()


def test_a_models_own_weight_is_still_a_parameter(toy):
    class Weighty(toy):
        weight = 0.0

    sets = [{"level": 1.0, "weight": 0.0}, {"level": 2.0, "weight": 7.0}]
    assert levels(Weighty, sets) == [1, 2]
    with pytest.warns(UserWarning, match="rename it sample_weight"):
        levels(Weighty, [{"level": 1.0, "weight": 0.05}] * 20, runs=1)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"weight": [1, -1]}, "weight of parameter set 2"),
        ({"weight": [0, 0]}, "weight of 0"),
        ({"weight": 1, "scenario": ["a", "b"]}, "samples of 2 scenarios"),
        ({"weight": 1, "nosie": 1}, "Did you mean 'noise'"),
    ],
)
def test_bad_sets_are_explained(toy, columns, message):
    with pytest.raises(ValueError, match=message):
        levels(toy, pd.DataFrame({"level": [1.0, 2.0], **columns}))
