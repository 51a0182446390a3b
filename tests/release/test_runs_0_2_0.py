"""Programs written for 0.2.0 give the runs that 0.2.0 gave.

`0.2.0/runs.json` is what this file prints when it is run as a script with 0.2.0 installed.
"""

import hashlib
import json
import warnings
from pathlib import Path

import networkx as nx
import pytest

from epichoice.agents import Health, Person
from epichoice.behaviours import Behaviour, Memory, SEUDecider, ThresholdVaccinator, parameter
from epichoice.models import MODELS, SCHEDULERS, Disease, OutbreakModel
from epichoice.networks import Layer
from epichoice.policies import Closure, IsolatePeople, Policy, TraceAndIsolate, VaccineRollout


class StaysHome(Behaviour):
    def avoidance(self, person, layer):
        return 0.7 if layer != "home" and person.infectious_neighbours else 0


class Defiant(Behaviour):
    def refuses_isolation(self, person):
        return person.trait("defies") < 0.3


class Rewires(Behaviour):
    def end_of_day(self, person):
        for friend in person.neighbours:
            if friend.health is Health.INFECTIOUS and person.draw("drops", friend) < 0.1:
                new = person.random_person("meets", Health.SUSCEPTIBLE, friend, stranger=True)
                if new:
                    person.drop_contact(friend)
                    person.add_contact(new)


class Gossip(Behaviour):
    heard = Memory(0, combine="sum")

    def end_of_day(self, person):
        if person.health is Health.INFECTIOUS:
            for friend in person.neighbours:
                self.heard[friend] += 1

    def wants_vaccine(self, person):
        return self.heard[person] > 8


class AgeMatters(Disease):
    def susceptibility(self, person):
        return 0.5 if person.attributes["age"] < 18 else 1

    def infectiousness(self, person):
        return 2 if person.day - person.infection_day <= 2 else 0.5

    def death_probability(self, person):
        return 0.3 if person.attributes["age"] >= 60 else 0.01


class Shielding(Policy):
    from_age = 60

    def begin_day(self, model):
        self.isolate(model, self.ask(model, self.is_old) > 0, share=0.8, except_in="home")

    def is_old(self, person):
        return person.attributes["age"] >= self.from_age


class Scared(Behaviour):
    def __init__(self):
        self.scared = set()

    def protection(self, person):
        if person.infectious_neighbours > 1:
            self.scared.add(person.pos)
        return 0.9 if person.pos in self.scared else 0


# These have names of their own that 0.2.0 also took up.
class OwnWaning(Disease):
    immunity_days = 10

    def end_day(self, model):
        super().end_day(model)
        for person in model.agents:
            if person.health is Health.RECOVERED and person.draw("x") < 0.1 / self.immunity_days:
                person.health = Health.SUSCEPTIBLE


class Waning(Disease):
    immunity_days = 10


class DeclaredWaning(Disease):
    immunity_days: float = parameter(10, "1/w", "Mean days immune", ge=0)


class Forgets(Behaviour):
    def end_of_day(self, person):
        if person.health is Health.RECOVERED and person.draw("x") < 0.1 / self.days(person):
            person.health = Health.SUSCEPTIBLE

    def days(self, person):
        return person.disease.immunity_days


class OwnDelay(Behaviour):
    symptom_delay_days = 1

    def precautions(self, person):
        return 0.8 if person.day - person.infection_day > self.symptom_delay_days else 0


class WaningModel(OutbreakModel):
    def __init__(self, **keywords):
        super().__init__(**keywords)
        self.immunity_days = 25

    def step(self):
        super().step()
        for person in self.agents if self.day == self.immunity_days else ():
            person.health = Health.SUSCEPTIBLE


class Hardy(Disease):
    def susceptibility(self, person):
        return 0.6

    def death_probability(self, person):
        return 0.2


class AppliesIt(Behaviour):
    def protection(self, person):
        return 1 - person.disease.susceptibility(person)


class Weighs(Behaviour):
    def wants_vaccine(self, person):
        return person.infectious_neighbours * person.disease.death_probability(person) > 0.5


class Kills(Behaviour):
    def end_of_day(self, person):
        is_ill = person.health is Health.INFECTIOUS
        if is_ill and person.draw("dies") < person.disease.death_probability(person) / 7:
            person.remove()


class OwnAvoidance(Behaviour):
    def avoidance(self, person, fear):
        return min(fear * person.infectious_neighbours, 1)

    def protection(self, person):
        return self.avoidance(person, 0.2)


class Shy(Person):
    def avoidance(self, other):
        return 0.5

    def protection(self):
        return self.avoidance(None) if self.infectious_neighbours else 0


class OwnValence(SEUDecider):
    def __init__(self):
        self.vaccine_valence = 0.3

    def protection(self, person):
        return self.vaccine_valence


def week():
    days = [nx.gnp_random_graph(300, 0.02, seed=day) for day in range(3)]
    for graph in days:
        nx.set_edge_attributes(graph, {pair: 1 + sum(pair) % 3 for pair in graph.edges}, "hours")
    return [Layer("home", nx.cycle_graph(300), strength=2), Layer("work", days, weight="hours")]


def stepping_in(model):
    model.run(5)
    model.add_policy(Closure("school", 0, 0))
    model.add_policy(IsolatePeople([17, 230]))
    model.threshold = 0.1
    model.run(10)
    model.remove_policy(Closure)
    model.layers["work"].strength = 0.5


def used():
    behaviour = Scared()
    OutbreakModel(**SMALL, behaviours=[behaviour]).run(20)
    return {"behaviours": [behaviour]}


SMALL = {"people": 300, "mean_degree": 10, "initial_infected": 6, "r0": 2.5, "rng": 1}
TOWN = {"network": "town", "mean_degree": None, "r0": 4}
FLU = {"model": "seasonal", "people": 150, "vaccine_threshold": 0.02, "days": 500}
FLU["vaccine_utility"] = -0.001
WRITTEN = {
    "seasonal": lambda: FLU,
    "SIS": lambda: {"immunity_days": 0},
    "SIRS": lambda: {"immunity_days": 8, "behaviours": []},
    "leaky doses that wane": lambda: (
        {"leaky_vaccine": True, "vaccine_efficacy": 0.6, "vaccine_immunity_days": 9}
    ),
    "late symptoms": lambda: {"symptom_delay_days": 2, "asymptomatic_share": 0.2},
    "shorter illness": lambda: {"illness_includes_infection_day": True},
    "layers by day": lambda: {"network": week(), "people": None, "mean_degree": None},
    "StaysHome": lambda: TOWN | {"behaviours": [StaysHome()]},
    "Rewires": lambda: {"behaviours": [Rewires()]},
    "Gossip": lambda: {"behaviours": [Gossip()]},
    "AgeMatters": lambda: TOWN | {"disease": AgeMatters()},
    "Closure": lambda: TOWN | {"policies": [Closure("school", 0.03, 0.02)]},
    "VaccineRollout": lambda: TOWN | {"policies": [VaccineRollout(3, "age")], "threshold": 0.1},
    "TraceAndIsolate": lambda: (
        {"policies": [TraceAndIsolate()], "behaviours": [ThresholdVaccinator(), Defiant()]}
    ),
    "Shielding": lambda: TOWN | {"policies": [Shielding()]},
    "stepping in": lambda: TOWN | {"first": stepping_in},
    "a used behaviour": used,
    "OwnWaning": lambda: {"disease": OwnWaning()},
    "Waning": lambda: {"disease": Waning(), "behaviours": []},
    "Waning, Forgets": lambda: {"disease": Waning(), "behaviours": [Forgets()]},
    "DeclaredWaning, Forgets": lambda: {"disease": DeclaredWaning(), "behaviours": [Forgets()]},
    "OwnDelay": lambda: {"behaviours": [OwnDelay()], "symptom_delay_days": 3},
    "WaningModel": lambda: {"model": WaningModel},
    "Hardy, AppliesIt": lambda: {"disease": Hardy(), "behaviours": [AppliesIt()]},
    "Hardy, Weighs": lambda: {"disease": Hardy(), "behaviours": [Weighs()]},
    "Hardy, Kills": lambda: {"disease": Hardy(), "behaviours": [Kills()]},
    "OwnAvoidance": lambda: {"behaviours": [OwnAvoidance()]},
    "Shy": lambda: {"person_class": Shy},
    "OwnValence": lambda: FLU | {"behaviours": [OwnValence()]},
}
RUNS = {
    f"{name}, {scheduler}": (keywords, scheduler)
    for name, keywords in WRITTEN.items()
    for scheduler in SCHEDULERS
}


def summary(name, bulk=False):
    written, scheduler = RUNS[name]
    with warnings.catch_warnings(action="ignore"):
        keywords = {key: x for key, x in (SMALL | written()).items() if x is not None}
        days, first = keywords.pop("days", 50), keywords.pop("first", lambda model: None)
        cls = keywords.pop("model", "outbreak")
        model = MODELS.get(cls, cls)(**keywords, scheduler=scheduler, bulk=bulk)
        first(model)
        frame = model.run(days).select_dtypes("integer")
    people = model.people_table()[["state", "infection_day", "infected_by", "vaccination_day"]]
    text = frame.to_csv(lineterminator="\n") + people.to_csv(lineterminator="\n")
    digest = hashlib.sha256(text.encode()).hexdigest()[:16]
    return f"{frame.new_cases.sum()} cases, {frame.vaccinated.max()} doses, {digest}"


@pytest.mark.slow
@pytest.mark.parametrize("bulk", [False, "always"])
@pytest.mark.parametrize("name", RUNS)
def test_a_seed_gives_the_released_run(name, bulk):
    released = json.loads((Path(__file__).with_name("0.2.0") / "runs.json").read_text())
    assert summary(name, bulk) == released[name]


if __name__ == "__main__":
    print(json.dumps({name: summary(name) for name in RUNS}, indent=1))
