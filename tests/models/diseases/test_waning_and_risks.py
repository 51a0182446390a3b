"""Waning, leaky vaccines, hidden illness and risks by person, against closed forms."""

import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from epichoice.agents import Health, Memory, Person
from epichoice.behaviours import Behaviour, PerceptionImitationNPI
from epichoice.experiments import ComparisonWarning, replicate
from epichoice.models import (
    Disease,
    EpidemicModel,
    Influenza,
    MarkovDisease,
    SeasonalFluModel,
    SocialLearningModel,
    durations,
)
from epichoice.networks import ContactNetwork, poisson

SCHEDULERS = ["random_order", "synchronous", "continuous"]
N = 800
DENSE = ContactNetwork.of(nx.complete_graph(N))


class Lasting(Disease):
    days = 5

    def infectious_period(self):
        return durations.fixed(self.days)


class Keen(Behaviour):
    def wants_vaccine(self, person):
        return True


def pairs(count):
    return {
        "network": nx.Graph((i, i + 1) for i in range(0, 2 * count, 2)),
        "first_cases": range(0, 2 * count, 2),
    }


@pytest.mark.slow
@pytest.mark.parametrize("immunity", [0, 15])
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_sis_and_sirs_reach_the_endemic_level_of_theory(scheduler, immunity):
    rate, recovery = 0.25 / (N - 1), 0.1
    disease = MarkovDisease(transmission_rate=rate, recovery_rate=recovery, initial_infected=100)
    model = EpidemicModel(
        network=DENSE, disease=disease, immunity_days=immunity, scheduler=scheduler, rng=1
    )
    days = model.run(400)
    if scheduler == "continuous":
        ill, immune, force = 1 / recovery, immunity, lambda i: 0.25 * i
    else:  # each time is rounded up, and so is geometric
        ill, immune = (mean and -1 / math.expm1(-1 / mean) for mean in (1 / recovery, immunity))
        force = lambda i: -math.expm1(-0.25 * i)  # noqa: E731
    level = brentq(lambda i: (1 - i - i * immune / ill) * force(i) - i / ill, 0.01, 1)
    assert days.infectious[80:].mean() / N == pytest.approx(level, rel=0.025)
    assert days.new_cases.sum() == model.outcomes()["infections"] > 5 * N
    assert days.ever_infected.max() == N
    assert immunity or not days.recovered.any()


@pytest.mark.slow
@pytest.mark.parametrize("leaky", [False, True])
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_the_two_kinds_of_vaccine_give_their_own_final_sizes(scheduler, leaky):
    r0, efficacy, first = 5, 0.5, 20

    def final_size(seed):
        model = EpidemicModel(
            network=DENSE,
            disease=Lasting(transmission_probability=r0 / 5 / N, vaccine_efficacy=efficacy),
            behaviours=[Keen()],
            leaky_vaccine=leaky,
            scheduler=scheduler,
            rng=seed,
        )
        return model.run().ever_infected.iloc[-1] / N

    def reached(z):
        if leaky:
            return -math.expm1(-r0 * (1 - efficacy) * z)
        return (1 - efficacy) * -math.expm1(-r0 * z)

    size = brentq(lambda z: first / N + (1 - first / N) * reached(z) - z, 0.1, 1)
    assert size == pytest.approx(0.897 if leaky else 0.465, abs=0.002)
    assert np.mean([final_size(seed) for seed in range(12)]) == pytest.approx(size, abs=0.018)


@pytest.mark.parametrize("leaky", [False, True])
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_a_dose_wears_off_at_its_rate_and_a_booster_works(scheduler, leaky):
    class Twice(Behaviour):
        def wants_vaccine(self, person):
            return person.day in (1, 21)

    model = EpidemicModel(
        network=nx.empty_graph(4000),
        behaviours=[Twice()],
        vaccine_immunity_days=10,
        leaky_vaccine=leaky,
        initial_infected=0,
        scheduler=scheduler,
        rng=1,
    )
    days = model.run(21)
    if not leaky:
        assert days.immunised[10] / 4000 == pytest.approx(math.exp(-1), abs=0.025)
        assert days.immunised[21] / 4000 == pytest.approx(math.exp(-0.1), abs=0.02)
    assert (model.outcomes()["doses"] - 4000) / 4000 == pytest.approx(1 - math.exp(-2), abs=0.02)
    assert days.vaccinated[21] == 4000


def test_a_failed_dose_wears_off_too_and_waning_can_start_late():
    model = EpidemicModel(
        network=nx.empty_graph(500), behaviours=[Keen()], vaccine_efficacy=0.5, rng=1
    )
    days = model.run(30)
    assert (days.recovered[30], days.vaccinated[30]) == (20, 480)
    model.immunity_days = model.vaccine_immunity_days = 2
    days = model.run(40)
    assert (days.recovered[70], days.vaccinated[70]) == (0, 500)
    assert min(person.vaccination_day for person in model.agents) > 30


def test_a_booster_by_hand_after_immunity_was_ended_by_hand():
    model = EpidemicModel(network=nx.empty_graph(3), initial_infected=0)
    person = model.person(0)
    model.population.vaccinate(person)
    person.health = Health.SUSCEPTIBLE
    model.population.vaccinate(person)
    assert (person.health, model.population.vaccinated_share) == (Health.IMMUNISED, 1 / 3)


def test_an_endemic_run_stops_at_its_limit_and_says_so():
    model = EpidemicModel(network=poisson(60, 10), immunity_days=0, r0=5, rng=1)
    with pytest.warns(match="limit of 3,650 days"):
        assert model.run().index[-1] == 3650
    assert model.running
    slow = EpidemicModel(network=nx.path_graph(2), disease=Lasting(days=3700), first_cases=[0, 1])
    assert slow.run().index[-1] == 3700


class Counts(Behaviour):
    seen = Memory(None)

    def protection(self, person):
        counts = person.infectious_neighbours, person.ever_infected_neighbours
        self.seen[person] = [*(self.seen[person] or []), counts]
        return 1


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_a_case_is_noticed_only_after_the_delay(scheduler):
    disease = Lasting(days=4, symptom_delay_days=2)
    model = EpidemicModel(**pairs(1), disease=disease, behaviours=[Counts()], scheduler=scheduler)
    assert list(model.run(5).infectious) == [1, 1, 1, 1, 0, 0]
    assert Counts.seen[model.person(1)] == [(0, 0), (0, 0), (1, 1), (1, 1), (0, 1)]


@pytest.mark.parametrize("delay", [0, 3.5, 4, 9])
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_the_delay_changes_nothing_where_nobody_reacts(scheduler, delay):
    def days(**more):
        disease = Lasting(days=4, transmission_probability=0.1, **more)
        model = EpidemicModel(network=poisson(300, 6), disease=disease, scheduler=scheduler, rng=1)
        return model.run().ever_infected, model.population.ever_infected_share

    (usual, _), (delayed, known) = days(), days(symptom_delay_days=delay)
    assert known == (delayed.iloc[-1] / 300 if delay < 4 else 0)
    if scheduler != "continuous":  # where each event draws the neighbours' times again
        pd.testing.assert_series_equal(delayed, usual)


class Uneven(Lasting):
    transmission_probability, days = 0.1, 2

    def susceptibility(self, person):
        return (0, 1, 3, 40)[person.pos // 2 % 4]

    def infectiousness(self, person):
        return 0.5 if person.day - person.infection_day == 1 else 0

    def death_probability(self, person):
        return 0.6 if person.pos % 4 == 0 else 0


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_risks_by_person_and_day_are_as_worked_by_hand(scheduler):
    model = EpidemicModel(**pairs(12_000), disease=Uneven(), scheduler=scheduler, rng=1)
    model.run(2)
    table = model.people_table()
    caught = table.infection_day[1::2].notna().groupby(lambda i: i // 2 % 4).mean()
    x = np.array([0, 0.5, 1.5, 20])
    expected = 1 - 0.9**x if scheduler == "continuous" else np.minimum(0.1 * x, 1)
    assert list(caught) == pytest.approx(expected, abs=0.02)
    assert (caught[0], table.infection_day.max()) == (0, 1)
    dead = table.state == "dead"
    assert dead[::4].mean() == pytest.approx(0.6, abs=0.02) and dead.sum() == dead[::4].sum()


class ByTrait(Influenza):
    """Its cases transmit within the day on which they fall ill, in turn or in continuous time."""

    initial_infected, transmission_probability, vaccine_delay_days = 10, 0.06, 2

    def susceptibility(self, person):
        return 2 * person.trait("frail") / (1 + person.infections)

    def infectiousness(self, person):
        return 0 if person.pos % 2 else 3 + 1 / (1 + person.day - person.infection_day)

    def death_probability(self, person):
        return 0.2 if person.pos % 3 == 0 else 0


class Meddles(Behaviour):
    def wants_vaccine(self, person):
        if person.draw("imports") < 0.003:
            person.population.infect(person)
        return person.draw("dose") < 0.03

    def precautions(self, person):
        return 0 if person.asymptomatic else 0.3

    def protection(self, person):
        return 0.1 * min(person.infectious_two_away, 3)


@pytest.mark.slow
@given(
    scheduler=st.sampled_from(SCHEDULERS),
    seed=st.integers(0, 99),
    settings=st.fixed_dictionaries(
        {
            "immunity_days": st.sampled_from([None, 0, 4]),
            "vaccine_immunity_days": st.sampled_from([None, 0, 5]),
            "leaky_vaccine": st.booleans(),
            "symptom_delay_days": st.sampled_from([0, 1.5]),
            "asymptomatic_share": st.sampled_from([0, 0.3]),
            "latent_days": st.sampled_from([0, 1]),
        }
    ),
)
def test_any_mixture_compiles_to_pythons_run_and_keeps_its_counts(scheduler, seed, settings):
    compiled, plain = (
        EpidemicModel(
            network=poisson(80, 8),
            disease=ByTrait(**settings),
            rng=seed,
            behaviours=[Meddles()],
            scheduler=scheduler,
            bulk=bulk,
        )
        for bulk in ("always", False)
    )
    compiled.run(5)
    compiled = pickle.loads(pickle.dumps(compiled))
    days = compiled.run(20)
    pd.testing.assert_frame_equal(days, plain.run(25))
    assert not compiled.why_in_python
    assert days.new_cases.sum() == sum(person.infections for person in compiled.agents)
    noticed = {x for x in compiled.agents if x.health is Health.INFECTIOUS and not x.asymptomatic}
    assert compiled.population.noticeably_infectious_share == len(noticed) / 80
    for person in compiled.agents:
        assert person.infectious_neighbours == len(noticed & set(person.neighbours))
        assert person.vaccinated_neighbours == sum(x.vaccinated for x in person.neighbours)
        assert person.infected_by is None or person.infected_by.pos % 2 == 0
        assert person.health is not Health.DEAD or person.pos % 3 == 0


def test_nobody_imitates_a_susceptibility():
    class Half(Disease):
        def susceptibility(self, person):
            return 0.5

    settings = {"network": poisson(500, 20), "behaviours": [PerceptionImitationNPI()], "rng": 1}
    pd.testing.assert_frame_equal(
        EpidemicModel(**settings, disease=Half(), transmission_probability=0.04).run(),
        EpidemicModel(**settings, transmission_probability=0.02).run(),
    )
    with pytest.warns(match="R₀ does not allow for Half's susceptibility"):
        EpidemicModel(**settings, disease=Half(), r0=2)


def test_a_leaky_dose_wanes_between_seasons():
    model = SeasonalFluModel(people=1000, behaviours=[Keen()], leaky_vaccine=True, imported_cases=0)
    model.run(365)
    model.vaccine_available_day = 10_000
    model.run(1)
    assert np.mean(model.population.columns.leak < 1) == pytest.approx(0.5, abs=0.07)


@pytest.mark.parametrize("bulk", ["always", False])
@pytest.mark.parametrize("answer", [-1, math.nan, math.inf, None])
def test_a_bad_multiplier_is_named(answer, bulk):
    class Bad(Disease):
        def infectiousness(self, person):
            return answer

    with pytest.raises((ValueError, TypeError), match=r"Bad\.infectiousness must return a finite"):
        EpidemicModel(people=100, disease=Bad(), bulk=bulk).run()


def test_a_method_that_would_not_be_applied_says_so():
    class Misspelt(Disease):
        def suceptibility(self, person):
            return 2

    class Number(Disease):
        susceptibility = 2

    class NoPerson(Disease):
        def infectiousness(self):
            return 2

    class Misplaced(Keen):
        def susceptibility(self, person):
            return 2

    class Frail(Person):
        def susceptibility(self):
            return 2

    class OtherWord(Disease):
        def infectivity(self, person):
            return 2

    class ForOne(Disease):
        def infectious_period(self, person):
            return durations.fixed(2)

    with pytest.raises(TypeError, match="infectious_period takes no person"):
        EpidemicModel(people=100, disease=ForOne())
    for keywords, message in (
        ({"person_class": Frail}, "belongs in a subclass of Disease"),
        ({"disease": OtherWord()}, "Did you mean 'infectiousness'"),
        ({"disease": Misspelt()}, "Did you mean 'susceptibility'"),
        ({"disease": Number()}, r"write susceptibility\(self, person\)"),
        ({"disease": NoPerson()}, r"write infectiousness\(self, person\)"),
        ({"behaviours": [Misplaced()]}, "belongs in a subclass of Disease"),
    ):
        with pytest.warns(match=message):
            EpidemicModel(people=100, **keywords)


class Forgets(Behaviour):
    immunity_days = 1

    def end_of_day(self, person):
        if person.health is Health.RECOVERED and person.draw("x") < 0.01 / self.immunity_days:
            person.health = Health.SUSCEPTIBLE


class ReadsDisease(Behaviour):
    def end_of_day(self, person):
        days = person.disease.immunity_days
        if person.health is Health.RECOVERED and person.draw("x") < 0.01 / days:
            person.health = Health.SUSCEPTIBLE


class HasOwnDays(Disease):
    immunity_days = 2


@pytest.mark.parametrize(
    "keywords",
    [
        {"behaviours": [Forgets()], "immunity_days": 2},
        {"behaviours": lambda person: [Forgets()], "immunity_days": 2},
        {"behaviours": [ReadsDisease()], "disease": HasOwnDays()},
    ],
)
def test_a_users_own_immunity_days_stays_theirs(keywords):
    settings = {"network": poisson(200, 10), "r0": 3, "rng": 1}
    with pytest.warns(match=r"immunity_days .* See test_waning_and_risks.py, line \d+") as caught:
        model = EpidemicModel(**settings, **keywords)
    assert len(caught) == 1
    expected = EpidemicModel(**settings, behaviours=[Forgets(immunity_days=2)]).run(60)
    pd.testing.assert_frame_equal(model.run(60), expected)
    assert model.immunity_days == 2 and expected.recovered[60] > 50


def test_a_subclass_may_change_the_default_of_waning():
    model = EpidemicModel(network=nx.empty_graph(30), disease=HasOwnDays(), rng=1)
    assert model.run(60).susceptible[60] == 30


def test_a_helper_that_a_behaviour_applies_is_not_applied_again():
    class Aged(Disease):
        def susceptibility(self, person):
            return 0.5

    class AsProtection(Behaviour):
        def protection(self, person):
            return 1 - person.disease.susceptibility(person)

    settings = {"network": poisson(300, 20), "transmission_probability": 0.04, "rng": 1}
    with pytest.warns(match="taken for a helper"):
        model = EpidemicModel(**settings, disease=Aged(), behaviours=[AsProtection()])
    once = EpidemicModel(**settings, disease=Aged())
    assert model.run().ever_infected.equals(once.run().ever_infected)


def test_a_users_own_new_cases_stays_theirs():
    model = EpidemicModel(people=100, model_reporters={"new_cases": lambda model: 7})
    assert set(model.run(3).new_cases) == {7}


def test_the_pair_equations_refuse_what_they_leave_out():
    with pytest.raises(ValueError, match="do not allow for waning"):
        SocialLearningModel(people=100, immunity_days=5).pair_approximation()


def test_an_experiment_says_when_its_runs_met_the_limit():
    fixed = {"network": poisson(60, 10), "immunity_days": 0, "r0": 5}
    with pytest.warns(ComparisonWarning, match="2 runs were stopped after 3,650 days"):
        replicate(EpidemicModel, fixed, runs=2, seed=1, workers=2)


def test_waning_is_never_switched_off_in_silence():
    class Weighs(Behaviour):
        def wants_vaccine(self, person):
            return person.health is Health.SUSCEPTIBLE and person.disease.immunity_days < 5

    with pytest.warns(match="HasOwnDays.immunity_days is taken to be your own"):
        EpidemicModel(people=100, disease=HasOwnDays(), behaviours=[Weighs()])


def test_a_later_name_that_a_model_sets_for_its_own_code_stays_its_own():
    class Mine(EpidemicModel):
        def __init__(self):
            super().__init__(network=nx.empty_graph(30), rng=1)
            self.immunity_days = 1

        def step(self):
            super().step()
            for person in self.agents if self.day == 50 * self.immunity_days else ():
                person.health = Health.SUSCEPTIBLE

    assert list(Mine().run(50).recovered[49:]) == [20, 20]


def test_only_a_call_makes_a_method_a_helper():
    class Frail(Person):
        susceptibility = 0

    class ByPerson(Disease):
        def susceptibility(self, person):
            return person.susceptibility

        def death_probability(self, person):
            return 1

        @property
        def infectiousness(self):
            return self.not_there_yet

    class Weighs(Behaviour):
        def precautions(self, person):
            return person.disease.death_probability(person) / 2

    with pytest.warns(match="ByPerson.infectiousness is never used") as caught:
        model = EpidemicModel(
            people=200, disease=ByPerson(), person_class=Frail, behaviours=[Weighs()], rng=1
        )
    assert len(caught) == 1
    assert list(model.run().iloc[-1][["ever_infected", "dead"]]) == [20, 20]


class AlwaysKeen(Behaviour):
    def wants_vaccine(self, person):
        return True


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous", "continuous"])
def test_a_dose_given_during_natural_immunity_protects_when_that_ends(scheduler):
    model = EpidemicModel(
        people=200,
        behaviours=[AlwaysKeen()],
        scheduler=scheduler,
        prior_immunity=0.5,
        immunity_days=5,
        initial_infected=0,
        rng=1,
    )
    days = model.run(100)
    assert days.susceptible[1:].max() == 0
    assert days.immunised.iloc[-1] == sum(model.datacollector.new_doses) == 200


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous", "continuous"])
@pytest.mark.parametrize("efficacy", [1, 0.6])
def test_an_illness_changes_neither_whether_a_dose_works_nor_when_it_wears_off(scheduler, efficacy):
    def immunised(falls_ill):
        model = EpidemicModel(
            network=nx.empty_graph(200),
            scheduler=scheduler,
            initial_infected=0,
            infectious_days=3,
            immunity_days=0,
            vaccine_delay_days=2,
            vaccine_efficacy=efficacy,
            vaccine_immunity_days=40,
            rng=1,
        )
        for person in model.agents:
            model.population.vaccinate(person)
            if falls_ill:
                model.population.infect(person)
        model.run(40)
        return [person.pos for person in model.agents if person.health is Health.IMMUNISED]

    assert immunised(True) == immunised(False)
    assert len(immunised(True)) == pytest.approx(200 * efficacy / math.e, rel=0.3)
