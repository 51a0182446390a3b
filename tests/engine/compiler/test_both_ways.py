"""Compiled and Python hooks give one run, and no override is skipped."""

import itertools

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from epichoice.agents import Health, Person
from epichoice.behaviours import (
    BEHAVIOURS,
    Behaviour,
    LifeYearPayoff,
    Memory,
    PerceptionImitationNPI,
    SEUDecider,
    SocialLearningNPI,
    ThresholdVaccinator,
    bulk,
)
from epichoice.models import MODELS, SCHEDULERS, OutbreakModel, SeasonalFluModel

SMALL = {"people": 100, "mean_degree": 8, "initial_infected": 6, "r0": 2.5, "rng": 1}
STATES = [state.name.lower() for state in Health]


def both_forms(model, days=40, **keywords):
    fast, slow = (model(**SMALL | keywords, bulk=in_bulk) for in_bulk in ("always", False))
    frame = fast.run(days)
    assert_frame_equal(frame, slow.run(days), check_exact=True)
    assert_frame_equal(fast.people_table(), slow.people_table())
    assert (frame[STATES].sum(axis=1) == 100).all()
    assert slow.asked_in_python
    return fast, frame


@pytest.mark.parametrize(
    ("behaviour", "model", "scheduler"), list(itertools.product(BEHAVIOURS, MODELS, SCHEDULERS))
)
def test_every_behaviour_acts_in_every_model_alike_in_both_forms(behaviour, model, scheduler):
    fast, days = both_forms(
        MODELS[model], behaviours=[BEHAVIOURS[behaviour]()], scheduler=scheduler
    )
    assert days.vaccinated.any() or days.protection.any()
    assert not fast.asked_in_python


@pytest.mark.slow
@pytest.mark.parametrize(("model", "scheduler"), list(itertools.product(MODELS, SCHEDULERS)))
def test_stacked_and_mixed_populations(model, scheduler):
    def mixed(person):
        if person.draw("kind") < 0.3:
            return [PerceptionImitationNPI(), ThresholdVaccinator()]
        return [LifeYearPayoff(look_ahead=True, act_probability=0.1)]

    for behaviours in ([behaviour() for behaviour in BEHAVIOURS.values()], mixed):
        fast, days = both_forms(
            MODELS[model], 20, behaviours=behaviours, scheduler=scheduler, asymptomatic_share=0.2
        )
        assert days.vaccinated.any()
        assert days.protection.any()
        assert not fast.asked_in_python


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous"])
@pytest.mark.parametrize("deciders", ["not_infected", "truly_susceptible"])
def test_both_forms_remember_seasons_alike(scheduler, deciders):
    fast, _ = both_forms(
        SeasonalFluModel,
        3 * 365,
        scheduler=scheduler,
        vaccine_threshold=0.02,
        vaccine_utility=-0.001,
        natural_waning=0.8,
        vaccine_deciders=deciders,
    )
    assert fast.season_summary().uptake.iloc[1:].min() > 0


def test_equal_behaviours_made_for_each_person_stay_in_bulk():
    model = OutbreakModel(
        **SMALL, behaviours=lambda _: [PerceptionImitationNPI(), ThresholdVaccinator()]
    )
    assert_frame_equal(model.run(), OutbreakModel(**SMALL).run())
    assert not model.asked_in_python


def test_stacked_protection_multiplies_the_risk_left():
    class Mask(Behaviour):
        share = 0.5

        def protection(self, person):
            return self.share

    days = OutbreakModel(**SMALL, behaviours=[Mask(), Mask(share=0.2)]).run(1)
    assert days.protection[1] == pytest.approx(1 - 0.5 * 0.8)


class Never(ThresholdVaccinator):
    def wants_vaccine(self, person):
        return False


class Fearless(ThresholdVaccinator):
    def perceived_risk(self, person):
        return 0


class Refuser(Person):
    def wants_vaccine(self):
        return False


class Blind(Person):
    @property
    def ever_infected_neighbours(self):
        return 0


def on_behaviour(name, replacement):
    return lambda model: setattr(model.behaviours[1], name, replacement)


def on_people(model):
    for person in model.agents:
        person.wants_vaccine = lambda: False


def take_it_away(model):
    for person in model.agents:
        person.behaviours.pop()


@pytest.mark.parametrize("scheduler", [None, "random_order", "synchronous"])
@pytest.mark.parametrize(
    ("keywords", "change"),
    [
        ({"behaviours": [PerceptionImitationNPI(), Never()]}, None),
        ({"behaviours": [PerceptionImitationNPI(), Fearless()]}, None),
        ({"person_class": Refuser}, None),
        ({}, on_behaviour("wants_vaccine", lambda person: False)),
        ({}, on_behaviour("preference", lambda person: 0)),
        ({}, on_behaviour("threshold", 1)),
        ({}, on_people),
        ({}, take_it_away),
    ],
)
def test_an_override_takes_effect_and_slows_only_its_own_stage(scheduler, keywords, change):
    assert OutbreakModel(**SMALL, scheduler=scheduler).run().vaccinated.any()
    model = OutbreakModel(**SMALL, scheduler=scheduler, bulk="always", **keywords)
    if change:
        change(model)
    while model.running:
        model.step()
    assert_frame_equal(
        model.run(), OutbreakModel(**SMALL, scheduler=scheduler, preset="npi_only").run()
    )
    assert model.asked_in_python <= {"wants_vaccine"}


def test_an_override_of_what_a_person_sees_takes_effect():
    assert not OutbreakModel(**SMALL, person_class=Blind).run().vaccinated.any()


def test_a_patched_class_takes_effect(monkeypatch):
    model = OutbreakModel(**SMALL)
    monkeypatch.setattr(ThresholdVaccinator, "preference", lambda self, person: 0)
    assert not model.run().vaccinated.any()


def test_a_subclass_of_a_built_in_behaviour_is_compiled_too():
    class Same(SEUDecider):
        def precautions(self, person):
            return super().precautions(person)

    model = SeasonalFluModel(**SMALL, behaviours=[Same()], vaccine_threshold=0.005, bulk="always")
    assert_frame_equal(model.run(100), SeasonalFluModel(**SMALL, vaccine_threshold=0.005).run(100))
    assert not model.asked_in_python


def test_an_override_takes_effect_in_continuous_time():
    class Useless(SocialLearningNPI):
        def protection(self, person):
            return 0

    days = MODELS["learning"](**SMALL, behaviours=[Useless()]).run()
    assert days.protective.any()
    assert not days.protection.any()


class Copying(Behaviour):
    worry = Memory(0.0)

    def wants_vaccine(self, person):
        return person.ever_infected_neighbours + person.vaccinated_neighbours > person.degree / 3

    def protection(self, person):
        self.worry[person] += person.infectious_neighbours * person.draw("worry")
        return self.worry[person] / (1 + self.worry[person])

    def end_of_day(self, person):
        self.worry[person] = 0.5 * any(self.worry[other] > 1 for other in person.neighbours)

    @bulk("wants_vaccine")
    def all_want(self, people):
        return self.wants_vaccine(people)

    @bulk("protection")
    def all_protect(self, people):
        return self.protection(people)

    @bulk("end_of_day")
    def all_talk(self, people):
        self.worry[people] = 0.5 * (people.sum_over_neighbours(self.worry[people] > 1) > 0)


@pytest.mark.parametrize("scheduler", ["synchronous", "random_order"])
def test_a_users_bulk_forms_give_the_same_run(scheduler):
    fast, days = both_forms(OutbreakModel, behaviours=[Copying()], scheduler=scheduler)
    assert days.vaccinated.any()
    assert not fast.asked_in_python


@pytest.mark.parametrize(
    ("answer", "cause"), [(np.zeros(3), "one answer for each"), (np.full(100, 2.0), "0 to 1")]
)
def test_a_bulk_forms_answers_are_checked(answer, cause):
    class Wrong(Behaviour):
        def protection(self, person):
            return 0

        @bulk("protection")
        def everyone(self, people):
            return answer

    with pytest.raises(ValueError, match=cause):
        OutbreakModel(**SMALL, behaviours=[Wrong()]).run()


@pytest.mark.parametrize("behaviour", BEHAVIOURS.values())
def test_explaining_changes_nothing(behaviour):
    asked, left = (SeasonalFluModel(**SMALL, behaviours=[behaviour()]) for _ in range(2))
    for _ in range(5):
        for person in asked.agents:
            numbers = person.explain()[behaviour.__name__]
            assert np.isfinite(list(numbers.values())).all()
        asked.step()
    assert_frame_equal(asked.run(30), left.run(35))
