"""A bulk form is checked against its hook."""

import numpy as np
import pytest

from epichoice.agents import Health
from epichoice.behaviours import Behaviour, Memory, bulk
from epichoice.models import OutbreakModel

TOWN = {"people": 2000, "mean_degree": 10, "r0": 3, "scheduler": "synchronous", "rng": 1}


def with_form(hook, form=None, compiles=True):
    class Rule(Behaviour):
        def wants_vaccine(self, person):
            return hook(person)

        @bulk("wants_vaccine")
        def everyone(self, people):
            return (form or hook)(people)

    class InPython(Behaviour):
        def wants_vaccine(self, person):
            return np.all(hook(person))

        everyone = Rule.everyone

    return [Rule() if compiles else InPython()]


def by_identity(person):
    return (person.health is Health.SUSCEPTIBLE) & (person.infectious_neighbours > 0)


def by_sum(person):
    return (person.infectious_neighbours > 0) + (person.degree > 12) >= 2


def rarely(person):
    return person.infectious_neighbours >= 4


@pytest.mark.parametrize("compiles", [True, False])
@pytest.mark.parametrize(
    ("hook", "form"),
    [
        (by_identity, None),
        (by_sum, None),
        (rarely, lambda people: people.infectious_neighbours > 4),
    ],
)
def test_a_form_that_differs_is_refused(hook, form, compiles):
    model = OutbreakModel(**TOWN, behaviours=with_form(hook, form, compiles))
    with pytest.raises(ValueError, match=r"differs from the hook.*Delete the form"):
        model.run()
    assert not any(model.agents.get("vaccinated"))  # on the first day on which they differed


def test_a_right_form_spares_a_hook_that_cannot_compile():
    model = OutbreakModel(**TOWN, behaviours=with_form(rarely, compiles=False))
    plain = OutbreakModel(**TOWN, behaviours=with_form(rarely), bulk=False)
    assert model.run().equals(plain.run()) and plain.run().vaccinated.any()
    assert not model.asked_in_python


def test_what_a_form_remembers_is_checked_too():
    class Counting(Behaviour):
        days = Memory(0)

        def end_of_day(self, person):
            self.days[person] += 1

        @bulk("end_of_day")
        def everyone(self, people):
            self.days[people] += 2

    with pytest.raises(ValueError, match="gives 2 as days where the hook gives 1"):
        OutbreakModel(**TOWN, behaviours=[Counting()]).run(1)


def test_a_form_with_its_own_random_numbers_is_used_with_a_warning():
    rule = with_form(lambda p: p.random.random() < 0.1, lambda p: p.model.rng.random(len(p)) < 0.1)
    with pytest.warns(UserWarning, match="cannot be checked"):
        days = OutbreakModel(**TOWN, behaviours=rule).run(1)
    assert days.vaccinated[1] == pytest.approx(198, abs=40)


def test_a_form_is_left_aside_once_a_method_is_overridden():
    class Never(type(with_form(lambda person: person.degree >= 0)[0])):
        def wants_vaccine(self, person):
            return False

    assert not OutbreakModel(**TOWN, behaviours=[Never()]).run(2).vaccinated.any()
