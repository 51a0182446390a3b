from pathlib import Path

import networkx as nx
import pytest

from epichoice.agents import Person
from epichoice.behaviours import Behaviour, SEUDecider, SocialLearningNPI, ThresholdVaccinator
from epichoice.models import Disease, OutbreakModel, SocialLearningModel, Synchronous

GRAPH = nx.karate_club_graph()


class Misspelt(ThresholdVaccinator):
    def want_vaccine(self, person):
        return True


class Hookless(Behaviour):
    def decide(self, person):
        return True


class Seasonal(Behaviour):
    def end_of_season(self, person):
        pass


class Stepping(ThresholdVaccinator):
    def step(self, person):
        pass


class Shadowed(Behaviour):
    protection = 0.5


class Initialised(ThresholdVaccinator):
    def __init__(self):
        self.share = 0.3


class Hasty(Person):
    def __init__(self, model):
        super().__init__(model)
        self.friend = self.neighbours[0]


class Careless(Person):
    def wants_vacine(self):
        return False


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        (
            {"transmission_probability": 1.5},
            "transmission_probability must be a number from 0 to 1",
        ),
        ({"threshold": float("nan")}, "threshold must be .* not nan"),
        ({"infectious_days": float("inf")}, "infectious_days"),
        ({"initial_infected": 2.5}, "whole number"),
        ({"initial_infected": True}, "whole number"),
        ({"initial_infected": 35}, "only 34 people"),
        ({"treshold": 0.2}, "Did you mean 'threshold'"),
        ({"behaviors": []}, "Did you mean 'behaviours'"),
        ({"behaviours": [], "threshold": 0.2}, "unused: it belongs to ThresholdVaccinator"),
        ({"people": 50}, "people is unused"),
        ({"network": nx.Graph()}, "empty"),
        ({"network": "village"}, "Choose from city"),
        ({"network": Path("a.csv")}, "read_network"),
        ({"behaviours": [ThresholdVaccinator]}, r"Write ThresholdVaccinator\(\)"),
        ({"behaviours": ThresholdVaccinator}, r"Write \[ThresholdVaccinator\(\)\]"),
        ({"behaviours": ThresholdVaccinator()}, "must be a list"),
        ({"behaviours": lambda person: None}, "must be a list"),
        ({"behaviours": ["vaccinate"]}, "not a Behaviour"),
        ({"behaviours": [Misspelt()]}, "want_vaccine is not a hook. Did you mean 'wants_vaccine'"),
        ({"behaviours": [Stepping()]}, "Did you mean 'end_of_day'"),
        ({"behaviours": [Shadowed()]}, "must be a method"),
        ({"behaviours": [Initialised()], "share": 0.5}, "`share = 0.3` in the class body"),
        ({"person_class": Hasty}, "Use them in start"),
        ({"infectious_days": 1e300}, "too long"),
        ({"behaviours": [Hookless()]}, "would do nothing"),
        ({"behaviours": [Seasonal()]}, "has no seasons"),
        ({"behaviours": [SEUDecider(), SEUDecider()]}, "both keep"),
        ({"behaviours": [SocialLearningNPI(protected_transmission_rate=1)]}, "raise the risk"),
        ({"behaviours": [SocialLearningNPI(initial_protective=50)]}, "only 34"),
        ({"person_class": Careless}, "Did you mean 'wants_vaccine'"),
        ({"person_class": object}, "subclass of Person"),
        ({"disease": Disease}, "instance"),
        ({"scheduler": "random"}, "'random_order'"),
        ({"scheduler": Synchronous}, "instance"),
        ({"preset": "both"}, "'combined'"),
        ({"scenario": "npi_only"}, "Write preset="),
        ({"rng": -1}, "whole number"),
        ({"first_cases": ["0"]}, "Nobody has the label '0'"),
        ({"first_cases": [0], "initial_infected": 1}, "leave initial_infected out"),
        ({"correlations": ["SX"]}, "not a pair"),
        ({"model_reporters": {"dead": "day"}}, "already a daily column"),
        ({"r0": 50}, "at most 6.77"),
        ({"r0": 2, "transmission_probability": 0.1}, "only one"),
    ],
)
def test_bad_input_names_its_cause(keywords, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        OutbreakModel(**{"network": GRAPH} | keywords)


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous"])
@pytest.mark.parametrize(
    ("hook", "answer"),
    [
        *[("wants_vaccine", answer) for answer in (None, "yes", 0.5, 2, [True])],
        *[("protection", answer) for answer in (None, "0.5", 1.5, -0.1, float("nan"), [0.1, 0.2])],
        ("precautions", 2),
        ("switch_rate", float("inf")),
    ],
)
def test_a_nonsensical_answer_names_the_hook(hook, answer, scheduler):
    odd = type("Odd", (Behaviour,), {hook: lambda self, person: answer})
    with pytest.raises((ValueError, TypeError), match=f"Odd.{hook} must return"):
        OutbreakModel(network=GRAPH, behaviours=[odd()], scheduler=scheduler).run()


def test_a_helper_may_be_named_like_a_hook():
    class Tidy(Behaviour):
        def protection(self, person):
            return self.protection_level()

        def protection_level(self):
            return 1

    assert OutbreakModel(network=GRAPH, behaviours=[Tidy()]).run().ever_infected.iloc[-1] == 20


def test_runs_that_cannot_end_and_days_that_cannot_be():
    model = SocialLearningModel(network=GRAPH, recovery_rate=0)
    with pytest.raises(ValueError, match="never end"):
        model.run()
    with pytest.raises(ValueError, match="whole number"):
        model.run(-1)
    assert len(model.run(3)) == 4


def test_a_parameter_that_the_disease_replaces_is_refused():
    with pytest.raises(ValueError, match="Did you mean 'transmission_rate'"):
        SocialLearningModel(network=GRAPH, transmission_probability=0.1)


def test_a_step_that_forgets_super_does_not_run_for_ever():
    class Forgetful(OutbreakModel):
        def step(self):
            pass

    with pytest.raises(RuntimeError, match="does not call super"):
        Forgetful(network=GRAPH).run()


def test_a_day_cut_short_is_not_passed_off_as_whole():
    class Faulty(Behaviour):
        def protection(self, person):
            return 0 / (person.day - 2)

    model = OutbreakModel(network=GRAPH, behaviours=[Faulty()])
    with pytest.raises(ZeroDivisionError):
        model.run()
    with pytest.raises(RuntimeError, match="Day 2 was cut short"):
        model.run()
    assert len(model.run(0)) == 2
