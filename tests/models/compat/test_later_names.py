"""What is only shown or declared never switches a feature off, and a guess always says where."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from epichoice.agents import Health, Person
from epichoice.behaviours import Behaviour, SEUDecider, parameter
from epichoice.models import Disease, EpidemicModel
from epichoice.models.compat import later_names

pytestmark = pytest.mark.filterwarnings("error")

SMALL = {"people": 150, "network": "poisson", "mean_degree": 10, "rng": 1, "bulk": False}
SMALL |= {"transmission_probability": 0.06, "initial_infected": 5}
VALUES = {
    "immunity_days": 6,
    "vaccine_immunity_days": 4,
    "leaky_vaccine": True,
    "symptom_delay_days": 2,
    "illness_includes_infection_day": True,
}


class Keen(Behaviour):
    def wants_vaccine(self, person):
        return person.infectious_neighbours > 1


def days(disease=None, behaviours=(), cls=EpidemicModel, **more):
    stack = [Keen(), *behaviours]
    return cls(**SMALL, disease=disease, behaviours=stack, vaccine_efficacy=0.6, **more).run(30)


def written(name, text):
    names = {"Disease": Disease, "Behaviour": Behaviour, "Person": Person, "__name__": "mine"}
    names |= {"parameter": parameter, "EpidemicModel": EpidemicModel, "dataclass": dataclass}
    exec(text.replace("NAME", name).replace("VALUE", repr(VALUES[name])), names)
    return names


SHOWN = {
    "__repr__": "class Mine(Disease):\n NAME = VALUE\n def __repr__(self): return str(self.NAME)",
    "__str__": "class Mine(Disease):\n NAME = VALUE\n def __str__(self): return str(self.NAME)",
    "declared again": "class Mine(Disease):\n NAME = parameter(VALUE, 'w', 'In my words')",
    "a dataclass": "@dataclass\nclass Mine(Disease):\n NAME: type(VALUE) = VALUE",
    "set in __init__": (
        "class Mine(Disease):\n def __init__(self): self.NAME = VALUE\n"
        " def __repr__(self): return f'{self.NAME}'"
    ),
    "through a helper": (
        "def words(disease): return f'{disease.NAME}'\n"
        "class Mine(Disease):\n NAME = VALUE\n def __repr__(self): return self._title()\n"
        " def _title(self): return words(self)"
    ),
    "in a behaviour's explain": (
        "class Mine(Disease):\n NAME = VALUE\n"
        "class Shows(Behaviour):\n def protection(self, person): return 0\n"
        " def explain(self, person): return {'x': [person.disease.NAME for _ in 'a']}"
    ),
}


@pytest.mark.parametrize("how", SHOWN)
@pytest.mark.parametrize("name", VALUES)
def test_a_parameter_that_is_only_shown_or_declared_is_applied(name, how):
    mine = written(name, SHOWN[how])
    expected = days(**{name: VALUES[name]})
    assert not expected.equals(days())
    assert_frame_equal(days(mine["Mine"](), [mine["Shows"]()] if "Shows" in mine else []), expected)


def test_a_parameter_that_is_declared_again_keeps_its_words_and_our_limit():
    mine = written("immunity_days", SHOWN["declared again"])["Mine"]
    assert EpidemicModel.declared_parameters(disease=mine())["immunity_days"].symbol == "w"
    assert_frame_equal(days(mine(), immunity_days=2), days(immunity_days=2))
    with pytest.raises(ValueError, match="at least 0"):
        mine(immunity_days=-1)


@pytest.mark.parametrize("hook", ["susceptibility", "infectiousness", "death_probability"])
def test_a_hook_that_is_only_shown_is_applied(hook):
    risky = type("Risky", (Disease,), {hook: lambda self, person: 0.5})
    names = {"Behaviour": Behaviour, "Person": Person, "Risky": risky, "__name__": "mine"}
    exec(
        f"""
class Shows(Behaviour):
    def end_of_day(self, person):
        person.neighbours[:0].remove if person.degree < 0 else None
    def explain(self, person):
        return dict(risk=self._risk(person))
    def _risk(self, person):
        return person.disease.{hook}(person)
class Describes(Person):
    def __str__(self):
        return str(self.disease.{hook}(self))
""",
        names,
    )
    shown = days(risky(), [names["Shows"]()], person_class=names["Describes"])
    assert_frame_equal(shown, days(risky()))
    assert not shown.equals(days())


class Flu(Disease):
    immunity_days = 6

    def susceptibility(self, person):
        return 1


class Removes(Behaviour):
    def protection(self, person):
        others = person.neighbours
        if person.infected_by in others:
            others.remove(person.infected_by)
        return person.health is Health.SUSCEPTIBLE and person.disease.immunity_days > 1000  # 1


class SharesAHelper(Behaviour):
    def protection(self, person):
        return 1 - self._risk(person)

    def explain(self, person):
        return {"risk": self._risk(person)}

    def _risk(self, person):
        return person.disease.susceptibility(person)  # 2


class InWords(Disease):
    immunity_days = "for a while"  # 3


class Citizen(Person):
    leaky_vaccine = False  # 4


class Forgetful(EpidemicModel):
    def __init__(self, **keywords):
        super().__init__(**keywords)
        self.immunity_days = 99

    def step(self):
        assert self.immunity_days  # 5
        super().step()


class Moody(SEUDecider):
    def __init__(self):
        self.vaccine_valence = "low"  # 6


class Nervous(Behaviour):
    def avoidance(self, person, fear):  # 7
        return fear

    def protection(self, person):
        return self.avoidance(person, 0)


@pytest.mark.parametrize(
    ("mark", "keywords"),
    [
        (1, {"disease": Flu(), "behaviours": [Removes()]}),
        (1, {"disease": Flu(), "behaviours": [Removes()], "immunity_days": 6}),
        (2, {"disease": Flu(immunity_days=None), "behaviours": [SharesAHelper()]}),
        (3, {"disease": InWords()}),
        (4, {"person_class": Citizen, "leaky_vaccine": True}),
        (5, {"cls": Forgetful}),
        (6, {"behaviours": [Moody(), SharesAHelper()]}),
        (7, {"behaviours": [Nervous()]}),
    ],
)
def test_a_feature_that_stands_back_warns_once_and_names_the_line(mark, keywords):
    lines = Path(__file__).read_text().splitlines()
    number = next(n for n, line in enumerate(lines, 1) if line.endswith(f"  # {mark}"))
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = days(**keywords)
    assert [(each.filename, each.lineno) for each in caught] == [(__file__, number)]
    assert f"test_later_names.py, line {number}." in str(caught[0].message)
    assert found.new_cases.sum() == found.ever_infected.iloc[-1]


def test_the_cure_in_the_warning_works():
    assert_frame_equal(days(behaviours=[Removes()], immunity_days=6), days(immunity_days=6))


def test_the_list_never_grows():
    assert set(later_names.PARAMETERS) == {*VALUES, "vaccine_valence"}
    risks = {"susceptibility", "infectiousness", "death_probability"}
    assert {"avoidance", "refuses_isolation", *risks} == later_names.HOOKS
