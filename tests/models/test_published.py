"""The four models at the papers' sizes, against the papers and independent implementations."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from epichoice.models import (
    OutbreakModel,
    RingVaccinationModel,
    SeasonalFluModel,
    SocialLearningModel,
)
from epichoice.networks import city


def outcomes(model, runs, **keywords):
    found = []
    for seed in range(runs):
        running = model(rng=seed, **keywords)
        running.run()
        found.append(running.outcomes())
    return pd.DataFrame(found)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("preset", "size", "uptake"),
    [("combined", 0.179, 0.151), ("vaccine_only", 0.230, 0.269), ("npi_only", 0.236, 0)],
)
def test_outbreak_scenarios_match_an_independent_implementation(preset, size, uptake):
    means = outcomes(OutbreakModel, 40, preset=preset).mean()
    assert means.final_size == pytest.approx(size, abs=0.02)
    assert means.uptake == pytest.approx(uptake, abs=0.03)


@pytest.mark.slow
def test_the_outbreak_model_matches_plain_mesa():
    plain = runpy.run_path(Path(__file__).parents[2] / "benchmarks" / "plain_mesa.py")
    graph, theirs = city(200, 12), []
    for seed in range(40):
        model = plain["PlainOutbreak"](graph, beta=0.04, first_cases=8, rng=seed)
        model.run_model()
        theirs.append((model.cases, model.doses, model.steps))
    ours = outcomes(
        OutbreakModel, 300, network=graph, transmission_probability=0.04, initial_infected=8
    )[["ever_infected", "vaccinated", "last_day"]]
    assert stats.ttest_ind(ours, theirs, equal_var=False).pvalue.min() > 0.01


def test_the_three_regimes_of_ring_vaccination():
    contained, leaky, none = (
        outcomes(RingVaccinationModel, 5, preset=preset).mean()
        for preset in ("contained", "leaky_rings", "no_vaccination")
    )
    assert contained.ever_infected < 20 and 80 < contained.vaccinated < 160
    assert leaky.ever_infected > 1000 and leaky.vaccinated > 2000
    assert none.final_size > 0.9 and none.uptake < 0.001


def test_the_unknowingly_immune_vaccinate_like_anyone_else():
    found = outcomes(RingVaccinationModel, 5, prior_immunity=0.998)
    assert (found.ever_infected == 10).all()
    assert found.vaccinated.mean() == pytest.approx(100, rel=0.15)


@pytest.mark.parametrize(
    ("latent", "delay", "size", "vaccinated"),
    [  # Perisic & Bauch 2009: a mean from Table 3, and its standard deviation from Table 4
        (0, 0, (12.1, 1.37), (1226.56, 219.21)),
        (10, 30, (405.8, 67.78), (4890, 24.52)),
        (20, 20, (46.8, 9.18), (3166.8, 302.86)),
        (40, 10, (803.25, 47.22), (3918.5, 90.17)),
        (30, 0, (11.75, 1.64), (120.6, 24.81)),
    ],
)
def test_cells_of_table_3(latent, delay, size, vaccinated):
    cell = {"latent_days": latent, "vaccine_delay_days": delay, "latency_ratio": "floor"}
    means = outcomes(RingVaccinationModel, 10, look_ahead=True, **cell).mean()
    for ours, (theirs, deviation) in ((means.ever_infected, size), (means.vaccinated, vaccinated)):
        assert ours == pytest.approx(theirs, abs=max(2 * deviation, 0.1 * theirs))


def test_influenza_without_a_vaccine():
    model = SeasonalFluModel(preset="no_vaccine", rng=1)
    model.run()
    found = model.outcomes()
    assert 0.15 <= found["incidence"] <= 0.20
    assert found["peak_day_of_year"] >= 334 or found["peak_day_of_year"] <= 30
    assert found["incidence"] == pytest.approx(model.season_summary().incidence[20:].mean())
    assert (model.day, len(model.season_summary()), found["uptake"]) == (18_250, 50, 0)


def test_the_calendar_of_a_season():
    class Everyone(SeasonalFluModel.default_behaviours[0]):
        def wants_vaccine(self, person):
            return person.pos < 1000 or person.day >= 365 + 121

    model = SeasonalFluModel(
        people=2000,
        behaviours=[Everyone()],
        transmission_probability=0,
        first_vaccine_season=1,
        vaccine_efficacy=1,
        imported_cases=50,
        seasons=3,
        rng=1,
    )
    days = model.run(2 * 365)
    # Day 1 is day 285 of the year, so imports on days 330 to 360 come on days 46 to 76.
    assert list(days.index[days.ever_infected.diff() > 0][:4]) == [46, 56, 66, 76]
    assert days.recovered[366] / days.recovered[365] == pytest.approx(0.75, abs=0.08)
    # The offer runs until day 39 of the year, and opens again on day 281.
    assert list(days.index[days.vaccinated.diff() > 0]) == [366, 365 + 362]
    assert days.immunised[379] == 0 < days.immunised[380]
    assert model.season_summary().loc[0, ["incidence", "uptake"]].tolist() == [0.1, 0]
    assert model.run(1).immunised[731] / days.immunised[730] == pytest.approx(0.5, abs=0.06)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("protected", "social", "exposure", "forgetting"),
    [(0.1, 0, 0.25, 0), (0.6, 0.25, 0, 0), (0.1, 0.25, 0, 0), (0.3, 0.5, 0.25, 0.1)],
)
def test_the_agents_follow_the_consistent_pair_equations(protected, social, exposure, forgetting):
    peaks, sizes = [], []
    for seed in range(12):  # single runs scatter by 2% at the peak
        model = SocialLearningModel(
            protected_transmission_rate=protected,
            social_learning_rate=social,
            exposure_learning_rate=exposure,
            forgetting_rate=forgetting,
            initial_infected=100,
            protective_neighbours=4,
            rng=seed,
        )
        days = model.run(60)
        peaks.append(days.infectious.max())
        sizes.append(days.ever_infected[60])
    equations = model.pair_approximation().solve(60)
    assert np.mean(peaks) == pytest.approx(equations.infectious.max(), rel=0.07)
    assert np.mean(sizes) == pytest.approx(equations.ever_infected[60], rel=0.02)


def test_learning_can_start_before_the_infection_arrives():
    model = SocialLearningModel(people=2000, preset="head_start", rng=1)
    days = model.run()
    assert list(days.ever_infected[9:11]) == [0, 20]
    assert days.protective[0] == 100
    assert days.protective[4] == pytest.approx(
        model.pair_approximation().solve(4).protective[4], rel=0.2
    )
