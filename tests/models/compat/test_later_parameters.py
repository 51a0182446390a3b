"""`illness_includes_infection_day`, NPI practice by season, and names that a user had first."""

import networkx as nx
import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

from epichoice.agents import Person
from epichoice.behaviours import Behaviour, SEUDecider, parameter
from epichoice.models import (
    Disease,
    OutbreakModel,
    RingVaccinationModel,
    SeasonalFluModel,
    Smallpox,
    SocialLearningModel,
)

FLU = {"people": 200, "vaccine_threshold": 0.02, "initial_infected": 5, "rng": 1}


@pytest.mark.parametrize(("model", "mean"), [(OutbreakModel, 7), (SeasonalFluModel, 5)])
@pytest.mark.parametrize("includes", [False, True])
def test_the_day_of_infection_takes_one_day_off_the_poisson_draw(model, mean, includes):
    days = model(
        network=nx.empty_graph(4000),
        initial_infected=4000,
        illness_includes_infection_day=includes,
        rng=1,
    ).run(30)
    still_ill = 4000 * stats.poisson.sf(np.arange(1, 31) + includes, mean)
    assert days["infectious"].iloc[0] == 4000
    assert days["infectious"].iloc[1:].tolist() == pytest.approx(still_ill, abs=100)  # 3 sd


@pytest.mark.parametrize("model", [RingVaccinationModel, SocialLearningModel])
def test_a_disease_without_a_poisson_draw_refuses_it(model):
    with pytest.raises(ValueError, match="no parameter 'illness_includes_infection_day'"):
        model(people=100, illness_includes_infection_day=True)


def test_sampled_valences_compile_and_give_the_run_that_python_does():
    compiled, plain = (SeasonalFluModel(**FLU, bulk=bulk) for bulk in ("always", False))
    assert_frame_equal(days := compiled.run(400), plain.run(400))
    assert not compiled.asked_in_python
    assert not days.equals(SeasonalFluModel(**FLU, vaccine_valence="mean").run(400))


def test_npi_practice_by_season_weighs_each_season_alike():
    model = SeasonalFluModel(people=300, seasons=5, npi_utility=-1.2e-5, rng=1)
    model.run()
    seasons, found = model.season_summary()[2:], model.outcomes()
    for name in ("susceptible_npi", "infectious_npi"):
        assert found[f"{name}_by_season"] == pytest.approx(sum(seasons[name]) / 3)
    pooled = np.average(seasons["infectious_npi"], weights=seasons["incidence"])
    assert found["infectious_npi"] == pytest.approx(pooled)
    assert found["infectious_npi_by_season"] != pytest.approx(pooled)


class WithNumber(SEUDecider):
    vaccine_valence = 0.3


class WithDeclaration(SEUDecider):
    vaccine_valence: float = parameter(0.3, le=1)


class WithMethod(SEUDecider):
    def vaccine_valence(self, person):
        return self.valences(person)[0]


class WithAttribute(SEUDecider):
    def __init__(self):
        super().__init__()
        self.vaccine_valence = 0.3

    def explain(self, person):
        return {"valence": self.vaccine_valence}


class WithAnotherDefault(SEUDecider):
    vaccine_valence = "mean"


@pytest.mark.parametrize(
    "cls", [WithNumber, WithDeclaration, WithMethod, WithAttribute, WithAnotherDefault]
)
def test_a_subclass_keeps_its_own_vaccine_valence_and_its_run(cls):
    released = SeasonalFluModel(**FLU, vaccine_valence="mean").run(100)
    assert released["vaccinated"].any()
    assert_frame_equal(SeasonalFluModel(**FLU, behaviours=[cls()]).run(100), released)


def test_a_subclass_that_only_changes_the_default_still_has_ours():
    assert WithNumber(vaccine_valence=0.5).vaccine_valence == 0.5
    with pytest.raises(ValueError, match="'sampled' or 'mean'"):
        WithAnotherDefault(vaccine_valence="average")

    class Shorter(Disease):
        illness_includes_infection_day = True

    assert Shorter().transmissibility() < Disease().transmissibility()


@pytest.mark.parametrize("base", [Disease, Smallpox])
def test_a_disease_keeps_its_own_illness_includes_infection_day(base):
    class Mine(base):
        illness_includes_infection_day = False

        def days_off_work(self):
            return self.infectious_days + self.illness_includes_infection_day

    mine = Mine(illness_includes_infection_day=True)
    assert mine.days_off_work() == base.infectious_days + 1
    assert mine.transmissibility() == base().transmissibility()


def test_a_keyword_goes_to_the_users_part_that_had_its_name():
    class Mine(Behaviour):
        illness_includes_infection_day = False

        def protection(self, person):
            return 0

    class Citizen(Person):
        vaccine_valence = 0.3

    parts = {"behaviours": [SEUDecider(), Mine()], "person_class": Citizen}
    model = SeasonalFluModel(**FLU, **parts, vaccine_valence=1, illness_includes_infection_day=True)
    assert model.vaccine_valence == model.person(0).vaccine_valence == 1
    assert (
        model.illness_includes_infection_day and model.behaviours[1].illness_includes_infection_day
    )
    model.illness_includes_infection_day = True
    assert not model.disease.illness_includes_infection_day
    assert model.behaviours[0].vaccine_valence == "sampled"
