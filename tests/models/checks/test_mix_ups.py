"""Parts that read a stale copy of each other, or share a name by accident."""

import pytest

from epichoice.behaviours import Behaviour, Memory, ThresholdVaccinator
from epichoice.models import EpidemicModel
from epichoice.policies import Closure, Policy
from epichoice.visualization.page.state.plan import RunPlan

pytestmark = pytest.mark.filterwarnings("error")
SMALL = {"people": 100, "rng": 1}


class Order(Policy):
    first_day = 2
    told = Memory(False)

    def start(self, model):
        self.is_on = False

    def begin_day(self, model):
        self.is_on = model.day >= self.first_day
        self.ask(model, self.tell)

    def tell(self, person):
        self.told[person] = self.is_on


class Obeys(Behaviour):
    def __init__(self, order):
        self.order = order

    def protection(self, person):
        return 1 if self.order.is_on else 0


class Listens(Behaviour):
    def __init__(self, order):
        self.order = order

    def protection(self, person):
        return 1 if self.order.told[person] else 0


def days_with_care(model):
    return (model.run(4).protection > 0).tolist()


def test_a_policy_that_is_read_directly_warns_once_the_model_has_a_copy():
    order = Order()
    model = EpidemicModel(**SMALL, behaviours=[Obeys(order)], policies=[order])
    assert days_with_care(model) == [False, False, True, True, True]
    with pytest.warns(UserWarning, match="Obeys reads Order's 'is_on', but the model runs a copy"):
        model.first_day = 9
    order = Order()
    with pytest.warns(UserWarning, match="Keep what others read in a Memory"):
        EpidemicModel(**SMALL, behaviours=[Obeys(order)], policies=[order], first_day=3)


def test_a_memory_of_a_policy_is_right_through_any_copy():
    order = Order()
    model = EpidemicModel(**SMALL, behaviours=[Listens(order)], policies=[order], first_day=3)
    assert days_with_care(model) == [False, False, False, True, True]


def test_the_app_keeps_what_a_behaviour_holds_and_warns_of_what_it_encloses():
    order = Order()
    plan = RunPlan(EpidemicModel, SMALL | {"behaviours": [Obeys(order)], "policies": [order]})
    assert days_with_care(plan.build()) == [False, False, True, True, True]

    class Encloses(Behaviour):
        def protection(self, person):
            return 1 if order.is_on else 0

    with pytest.warns(UserWarning, match="Encloses reads Order's 'is_on'"):
        RunPlan(EpidemicModel, SMALL | {"behaviours": [Encloses()], "policies": [order]}).build()


def test_a_behaviour_may_hold_another_as_a_helper_but_not_one_that_was_replaced():
    class Waits(Behaviour):
        def __init__(self, rule):
            self.rule = rule

        def refuses_vaccine(self, person):
            return person.day < 100 * self.rule.threshold

    rule = ThresholdVaccinator()
    EpidemicModel(**SMALL, behaviours=[rule, Waits(ThresholdVaccinator())], threshold=0.1)
    with pytest.warns(UserWarning, match="Waits reads ThresholdVaccinator's 'threshold'"):
        EpidemicModel(**SMALL, behaviours=[rule, Waits(rule)], threshold=0.1)


def test_a_name_that_is_ours_too_warns_when_it_is_set_and_the_defaults_differ():
    class Alarm(Behaviour):
        threshold = 0.987

        def protection(self, person):
            return 0.5 if person.infectious_neighbours > self.threshold else 0

    class Keen(ThresholdVaccinator):
        threshold = 0.01

    EpidemicModel(**SMALL, behaviours=[ThresholdVaccinator(), Alarm()])
    EpidemicModel(**SMALL, behaviours=[ThresholdVaccinator(), Keen()], threshold=0.2)
    with pytest.warns(UserWarning, match="threshold is set in both Alarm and ThresholdVaccinator"):
        EpidemicModel(**SMALL, behaviours=[ThresholdVaccinator(), Alarm()], threshold=0.2)


def test_a_class_removes_the_policies_of_its_subclasses():
    class Early(Closure):
        layer = "contacts"

    assert not Early().is_closed
    model = EpidemicModel(**SMALL, policies=[Early()])
    model.remove_policy(Closure)
    assert model.policies == ()
