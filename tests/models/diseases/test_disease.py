import networkx as nx
import numpy as np
import pytest
from scipy import optimize, stats

from epichoice.behaviours import Behaviour
from epichoice.models import (
    Disease,
    EpidemicModel,
    OutbreakModel,
    RingVaccinationModel,
    SeasonalFluModel,
    SocialLearningModel,
    durations,
)
from epichoice.networks import regular


class Clockwork(Disease):
    def latent_period(self):
        return durations.fixed(2)

    def infectious_period(self):
        return durations.fixed(3)


class Keen(Behaviour):
    def wants_vaccine(self, person):
        return True


@pytest.mark.parametrize("beta", [0.02, 0.04])
def test_the_final_size_agrees_with_percolation(beta):
    days = np.arange(60)
    transmits = 1 - stats.poisson(7).pmf(days) @ (1 - beta) ** np.maximum(days, 1)
    expected = optimize.brentq(lambda z: 1 - 0.998 * np.exp(-12 * transmits * z) - z, 0.01, 1)
    setting = {"network": "poisson", "mean_degree": 12, "transmission_probability": beta}
    sizes = [
        OutbreakModel(**setting, behaviours=[], rng=seed).run().ever_infected.iloc[-1] / 10_000
        for seed in range(8)
    ]
    assert np.mean(sizes) == pytest.approx(expected, abs=0.015)


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous"])
def test_the_stages_keep_their_days(scheduler):
    model = EpidemicModel(
        network=nx.path_graph(2),
        disease=Clockwork(transmission_probability=1),
        scheduler=scheduler,
        first_cases=[0],
    )
    days = model.run()
    assert list(days.exposed) == [1, 1, 0, 1, 1, 0, 0, 0, 0]
    assert list(days.infectious) == [0, 0, 1, 1, 1, 1, 1, 1, 0]
    assert model.people_table().loc[1, ["infection_day", "infected_by"]].tolist() == [3, 0]


@pytest.mark.parametrize(("delay", "saved"), [(0, True), (2, True), (3, False)])
def test_a_dose_protects_from_its_delays_last_day(delay, saved):
    days = EpidemicModel(
        network=nx.path_graph(2),
        behaviours=[Keen()],
        disease=Clockwork(transmission_probability=1, vaccine_delay_days=delay),
        first_cases=[0],
    ).run()
    assert days.vaccinated[1] == days.vaccinated.iloc[-1] == 2  # the exposed case takes one too
    assert days.ever_infected.iloc[-1] == (1 if saved else 2)


def test_doses_fail_and_kill_at_their_rates_and_nobody_takes_two():
    days = EpidemicModel(
        network=nx.empty_graph(10_000),
        behaviours=[Keen()],
        initial_infected=0,
        vaccine_efficacy=0.6,
        vaccine_death_probability=0.1,
        vaccine_available_day=3,
        rng=1,
    ).run(5)
    assert list(days.vaccinated) == [0, 0, 0, 10_000, 10_000, 10_000]
    found = days.loc[5, ["dead", "immunised", "susceptible"]] / 10_000
    assert list(found) == pytest.approx([0.1, 0.54, 0.36], abs=0.015)


def moments(remaining):
    ended = -np.diff(remaining)
    days = np.arange(1, len(remaining))
    mean = np.average(days, weights=ended)
    return mean, np.average((days - mean) ** 2, weights=ended)


def test_durations_and_deaths_follow_their_distributions():
    alone = {"network": nx.empty_graph(10_000), "initial_infected": 10_000, "rng": 1}
    assert moments(OutbreakModel(**alone).run().infectious) == pytest.approx((7, 7), rel=0.04)
    days = RingVaccinationModel(**alone).run()
    rounding = 1 / 12
    assert moments(days.exposed) == pytest.approx((12, 4 + rounding), rel=0.04)
    ill = days.exposed + days.infectious
    assert moments(ill) == pytest.approx((31, 8 + 2 * rounding), rel=0.04)
    assert days.dead.iloc[-1] / 10_000 == pytest.approx(0.3, abs=0.015)

    class Wide(Disease):
        def infectious_period(self):
            return durations.rounded(stats.norm(20, 3))

    days = EpidemicModel(**alone, disease=Wide()).run()
    assert moments(days.infectious) == pytest.approx((20, 9 + rounding), rel=0.04)


@pytest.mark.parametrize(("model", "left"), [(OutbreakModel, 0.6 * 0.6), (SeasonalFluModel, 0.6)])
def test_care_on_both_sides_of_a_contact(model, left):
    class Careful(Behaviour):
        def protection(self, person):
            return 0.4

        precautions = protection

    forcing = {"seasonal_amplitude": 0} if model is SeasonalFluModel else {}
    days = model(
        network=nx.Graph((i, i + 1) for i in range(0, 10_000, 2)),
        behaviours=[Careful()],
        scheduler="synchronous",
        first_cases=range(0, 10_000, 2),
        transmission_probability=0.5,
        rng=1,
        **forcing,
    ).run(1)
    assert days.ever_infected[1] / 5000 - 1 == pytest.approx(0.5 * left, abs=0.02)


def test_r0_by_hand_and_in_place_of_transmission():
    graph = regular(100, 4)
    model = EpidemicModel(network=graph, disease=Clockwork(transmission_probability=0.1))
    assert model.estimate_r0() == pytest.approx(3 * (1 - 0.9**3))
    assert SocialLearningModel(network=graph).estimate_r0() == pytest.approx(3 * 0.8 / 1.05)
    model = EpidemicModel(network=graph, disease=Clockwork(), r0=0.813)
    assert model.transmission_probability == pytest.approx(0.1)
    assert SocialLearningModel(network=graph, r0=2).transmission_rate == pytest.approx(0.5)


@pytest.mark.parametrize("scheduler", ["synchronous", "continuous"])
def test_r0_is_the_growth_from_one_generation_to_the_next(scheduler):
    model = SocialLearningModel(
        behaviours=[], scheduler=scheduler, r0=0.6, initial_infected=400, rng=1
    )
    # Below the threshold, each first case leads to (4/3)·R₀ / (1 − R₀) more.
    assert model.run().ever_infected.iloc[-1] / 400 - 1 == pytest.approx(2, rel=0.2)
