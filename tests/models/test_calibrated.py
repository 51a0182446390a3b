"""The seasonal model's calibrated sets, against Tables 2 and 3 of Andrews & Bauch 2015."""

from importlib.resources import files

import pandas as pd
import pytest

from epichoice.models import SeasonalFluModel

SAMPLED = {
    "vaccine_threshold": (0.01, 0.2),
    "npi_threshold": (0.01, 0.2),
    "preference_retention": (0.8, 0.99),
    "recency_weight": (0.3, 0.7),
    "seasonal_risk_scale": (0.1, 0.4),
    "daily_risk_scale": (0.036, 0.054),
    "npi_utility": (-12e-6, 0),
    "saving_utility": (0, 13e-4),
    "harming_utility": (-18e-4, 0),
}
ACCEPTED = {
    "uptake": (0.3, 0.4),
    "susceptible_npi_by_season": (0.5, 0.75),
    "infectious_npi_by_season": (0.7, 0.9),
}
PRESETS = ["calibrated", "calibrated_portland", "calibrated_mean"]


def outside(values, ranges):
    return [name for name, (low, high) in ranges.items() if not low <= values[name] <= high]


@pytest.mark.slow
def test_the_preset_passes_table_3_on_a_fresh_seed():
    model = SeasonalFluModel(preset="calibrated", rng=7)
    model.run()
    assert (model.people, len(model.season_summary())) == (10_000, 50)
    assert outside(model.outcomes(), ACCEPTED) == []


@pytest.mark.parametrize("preset", PRESETS)
def test_every_set_lies_in_table_2_and_is_recorded_as_passing_table_3(preset):
    sets = SeasonalFluModel.calibrated_sets(preset)
    with files("epichoice.models").joinpath(f"seasonal_{preset}.csv").open() as file:
        recorded = pd.read_csv(file)
    if preset == "calibrated_mean":  # its NPI rates were pooled
        recorded = recorded.rename(columns=lambda name: name + "_by_season" * name.endswith("_npi"))
    assert len(sets) == len(recorded.drop_duplicates(list(SAMPLED))) >= 10
    assert recorded["distance"].is_monotonic_increasing
    for values, outcomes in zip(sets, recorded.to_dict("records"), strict=True):
        assert outside(values, SAMPLED) + outside(outcomes, ACCEPTED) == []


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_is_its_first_set_whatever_a_caller_does_to_the_list(preset):
    SeasonalFluModel.calibrated_sets(preset)[0].clear()
    first = SeasonalFluModel.calibrated_sets(preset)[0]
    used = SeasonalFluModel(preset=preset, people=100).parameters
    assert first.keys() >= SAMPLED.keys()
    assert {name: used[name] for name in first} == first
    assert used["illness_includes_infection_day"] == (preset == "calibrated_portland")


def test_a_network_is_not_the_name_of_a_preset():
    with pytest.raises(ValueError, match=r"Choose from .*'calibrated_portland'"):
        SeasonalFluModel.calibrated_sets("portland")
