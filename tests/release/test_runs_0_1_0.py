"""Programs written for 0.1.0 give the runs that 0.1.0 gave.

`0.1.0/runs.json` is what this file prints when it is run as a script with 0.1.0 installed.
"""

import hashlib
import json
from pathlib import Path

import pytest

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
)
from epichoice.models import MODELS, SCHEDULERS


class Fatigue(Behaviour):
    stamina = 10
    tiredness = Memory(0.0)

    def protection(self, person):
        if person.infectious_neighbours == 0:
            self.tiredness[person] *= 0.9
            return 0
        self.tiredness[person] += 1
        return 0.8 * 0.5 ** (self.tiredness[person] / self.stamina)


class SelfIsolation(Behaviour):
    delay = 2

    def precautions(self, person):
        days_ill = person.day - person.infection_day
        return 0.9 if days_ill > self.delay and not person.asymptomatic else 0


class FadingNPI(PerceptionImitationNPI):
    half_life = 20

    def protection(self, person):
        return super().protection(person) * 0.5 ** (person.day / self.half_life)


class Citizen(Person):
    sceptic_share = 0.3

    def __init__(self, model):
        super().__init__(model)
        self.sceptic = self.draw("sceptic") < self.sceptic_share
        self.child = self.draw("age") < 0.25

    def wants_vaccine(self):
        return not self.sceptic and super().wants_vaccine()

    def protection(self):
        return super().protection() * (0.5 if self.child else 1)


def mixed(person):
    if person.draw("kind") < 0.3:
        return [PerceptionImitationNPI(), ThresholdVaccinator()]
    return [LifeYearPayoff()]


class Rumour(Behaviour):
    persuasion = 0.01
    believes = Memory(False)

    def start(self, person):
        self.believes[person] = person.draw("starts the rumour") < 0.01

    def end_of_day(self, person):
        if not self.believes[person]:
            tellers = sum(self.believes[neighbour] for neighbour in person.neighbours)
            self.believes[person] = person.draw("hears") > (1 - self.persuasion) ** tellers

    def refuses_vaccine(self, person):
        return self.believes[person]


class Domino(Behaviour):
    def wants_vaccine(self, person):
        return person.pos == 0 or person.vaccinated_neighbours > 0


class CopyMyFriends(Behaviour):
    def wants_vaccine(self, person):
        return person.ever_infected_neighbours + person.vaccinated_neighbours > person.degree / 3


class Whim(Behaviour):
    """Mesa's own generator, whose numbers depend on the order in which people are asked."""

    def wants_vaccine(self, person):
        return person.random.random() < 0.01


class Meddler(Behaviour):
    def end_of_day(self, person):
        if person.health is Health.RECOVERED and person.draw("wanes") < 0.05:
            person.health = Health.SUSCEPTIBLE


SMALL = {"people": 300, "mean_degree": 10, "initial_infected": 6, "r0": 2.5, "rng": 1}
FLU = {"people": 150, "vaccine_threshold": 0.02, "vaccine_utility": -0.001, "days": 800}
WRITTEN = {
    "Fatigue": {"behaviours": [Fatigue()]},
    "SelfIsolation": {"behaviours": [SelfIsolation()]},
    "FadingNPI": {"behaviours": [FadingNPI()]},
    "Citizen": {"person_class": Citizen},
    "mixed": {"behaviours": mixed},
    "Rumour": {"behaviours": [ThresholdVaccinator(), Rumour(persuasion=0.05)]},
    "Domino": {"behaviours": [Domino()]},
    "CopyMyFriends": {"behaviours": [PerceptionImitationNPI(), CopyMyFriends()]},
    "Whim": {"behaviours": lambda p: [Whim(), Whim()] if p.pos % 2 else [Whim()]},
    "Meddler": {"behaviours": [ThresholdVaccinator(), Meddler()]},
    "every behaviour": {
        "behaviours": [behaviour() for behaviour in list(BEHAVIOURS.values())[:5]],
        "act_probability": 0.03,
        "r0": 7,
    },
    "flu, three behaviours": FLU
    | {
        "r0": 6,
        "model": "seasonal",
        "behaviours": [SEUDecider(), SelfIsolation(), SocialLearningNPI(forgetting_rate=0.2)],
    },
}
SETTINGS = {name: {"model": name} | (FLU if name == "seasonal" else {}) for name in MODELS}
SETTINGS["learning"] |= {"people": 600, "r0": 6}
RUNS = {
    f"{name}, {scheduler}": {"scheduler": scheduler} | keywords
    for name, keywords in (SETTINGS | WRITTEN).items()
    for scheduler in (None, *SCHEDULERS)
    if scheduler or name in MODELS
} | {
    f"{name}, {preset}": SETTINGS[name] | {"preset": preset}
    for name, model in MODELS.items()
    for preset in model.presets
}


RELEASED = json.loads((Path(__file__).with_name("0.1.0") / "runs.json").read_text())


def summary(name, **more):
    keywords = SMALL | RUNS[name] | more
    days = keywords.pop("days", 60)
    model = MODELS[keywords.pop("model", "outbreak")](**keywords)
    frame = model.run(days)
    if more.get("bulk") and not name.startswith("Whim"):
        assert model.why_in_python == {}
    columns = [state.name.lower() for state in Health] + ["ever_infected", "vaccinated"]
    columns += ["protective"] * ("protective" in frame)
    people = model.people_table()[["state", "infection_day", "infected_by", "vaccination_day"]]
    text = frame[columns].to_csv(lineterminator="\n") + people.to_csv(lineterminator="\n")
    digest = hashlib.sha256(text.encode()).hexdigest()[:16]
    return f"{frame.ever_infected.max()} cases, {frame.vaccinated.max()} doses, {digest}"


def as_released(name):
    """What docs/compatibility.md says to add, where a result has been corrected."""
    if name == "seasonal, calibrated":
        return {"preset": "calibrated_mean"}
    weighs_utilities = name.startswith(("seasonal", "flu", "every behaviour"))
    return {"vaccine_valence": "mean"} if weighs_utilities else {}


@pytest.mark.slow
@pytest.mark.parametrize("bulk", [False, "always"])
@pytest.mark.parametrize("name", RELEASED)
def test_a_seed_gives_the_released_run(name, bulk):
    assert summary(name, bulk=bulk, **as_released(name)) == RELEASED[name]


if __name__ == "__main__":
    print(json.dumps({name: summary(name) for name in RUNS}, indent=1))
