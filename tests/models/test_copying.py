"""Experiments and the app start from a user's parts as they were given, whatever holds them."""

import threading
from functools import partial

import pytest

from epichoice.behaviours import Behaviour
from epichoice.experiments import replicate
from epichoice.models import OutbreakModel
from epichoice.models.copying import fresh_copies
from epichoice.visualization.page.session import Session

SMALL = {"network": "poisson", "mean_degree": 12, "people": 150, "bulk": False}
SMALL["transmission_probability"] = 0.04


class Wary(Behaviour):
    def __init__(self):
        self.scared = set()

    def protection(self, person):
        if person.infectious_neighbours > 1:
            self.scared.add(person.pos)
        return 0.9 if person.pos in self.scared else 0


class Wraps(Behaviour):
    def __init__(self, inner):
        self.parts = {"inner": (inner,)}

    def protection(self, person):
        return self.parts["inner"][0].protection(person)


def give(behaviour, person):
    return [behaviour]


HOLDERS = {
    "a list": lambda wary: [wary],
    "a tuple": lambda wary: (wary,),
    "another behaviour": lambda wary: [Wraps(wary)],
    "a partial": lambda wary: partial(give, wary),
    "a closure": lambda wary: lambda person: [wary],
}


def used():
    wary = Wary()
    OutbreakModel(**SMALL, behaviours=[wary], rng=5).run(30)
    assert len(wary.scared) > 20
    return wary


def cases(behaviours, **options):
    options = {"runs": 2, "seed": 1, "days": 30, "workers": 1} | options
    found = replicate("outbreak", SMALL | {"behaviours": behaviours}, **options)
    return found.runs.ever_infected.tolist()


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.slow)])
@pytest.mark.parametrize("holder", HOLDERS)
def test_an_experiment_starts_from_what_was_given(holder, workers):
    wary = used()
    before = set(wary.scared)
    assert cases(HOLDERS[holder](wary), workers=workers) == cases([Wary()])
    assert wary.scared == before


@pytest.mark.parametrize("holder", HOLDERS)
def test_an_experiment_resumes_after_its_part_has_been_used(holder, tmp_path):
    wary = Wary()
    behaviours = HOLDERS[holder](wary)
    cases(behaviours, out=tmp_path)
    OutbreakModel(**SMALL, behaviours=[wary], rng=5).run(30)
    assert cases(behaviours, out=tmp_path, runs=3) == cases([Wary()], runs=3)


@pytest.mark.parametrize("holder", HOLDERS)
def test_the_app_starts_from_what_was_given(holder):
    session = Session("outbreak", SMALL | {"behaviours": HOLDERS[holder](used()), "rng": 2})
    assert session.answer("open", {})[0]["problem"] == ""
    while session.answer("day", {"day": 15})[0]["day"] < 15:
        pass
    expected = OutbreakModel(**SMALL, behaviours=[Wary()], rng=2).run(15)
    assert session.bench.runs[0].model.run(0).equals(expected)


def test_what_was_shared_is_still_shared_and_a_lock_is_passed_on():
    wary, lock = used(), threading.Lock()
    fresh = fresh_copies({"behaviours": [wary, Wraps(wary)], "mine": {1: wary}, "lock": lock})
    first, second = fresh["behaviours"]
    assert first is second.parts["inner"][0] is fresh["mine"][1] is not wary
    assert first.scared == set() and fresh["lock"] is lock
