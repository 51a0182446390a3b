# %% [markdown]
# # 3. Subclass `Person`: sceptics, age groups and a mixed population
#
# The scheduler asks a person, and the person asks their behaviours. A subclass of `Person` can add
# traits and have the last word. Here some people never vaccinate, and children take half the care.
# `person.trait(name)` is a random number that the seed fixes for life, so with one seed the same
# people are sceptics in every scenario. `person.draw(name)` is new each day.

# %%
from matplotlib.figure import Figure

from epichoice.agents import Person
from epichoice.behaviours import (
    Behaviour,
    LifeYearPayoff,
    Memory,
    PerceptionImitationNPI,
    ThresholdVaccinator,
)
from epichoice.experiments import replicate, sweep
from epichoice.models import OutbreakModel
from epichoice.visualization import show


class Citizen(Person):
    sceptic_share = 0.3

    def __init__(self, model):
        super().__init__(model)
        self.sceptic = self.trait("sceptic") < self.sceptic_share
        self.child = self.trait("age") < 0.25

    def wants_vaccine(self):
        return not self.sceptic and super().wants_vaccine()

    def protection(self):
        return super().protection() * (0.5 if self.child else 1)


# %% [markdown]
# Who falls ill? A town of 2,000 has only about 150 sceptical children, so in one run luck can hide
# the effect of a trait, or even reverse it. We therefore measure each group in 60 runs.


# %%
def share_ill(model):
    people = model.people_table()
    people["ill"] = people.infection_day.notna()
    people["age"] = ["child" if person.child else "adult" for person in model.agents]
    people["view"] = ["sceptic" if person.sceptic else "willing" for person in model.agents]
    return people.groupby(["age", "view"], as_index=False).ill.mean()


town = {"people": 2000, "person_class": Citizen}
options = {"seed": 1, "workers": 1}
results = replicate(OutbreakModel, town, runs=60, measures={"groups": share_ill}, **options)
groups = results.tables["groups"]
shares = groups.pivot_table("ill", "age", "view", aggfunc="mean")
margins = 2 * groups.pivot_table("ill", "age", "view", aggfunc="sem")  # two standard errors
print(shares.round(3))

figure = Figure(figsize=(6, 4))
axes = figure.subplots(subplot_kw={"title": "Means of 60 runs, with 95% intervals"})
shares.plot.bar(ax=axes, yerr=margins, capsize=4, rot=0, xlabel="", ylabel="Share infected")
axes.legend(loc="upper left", ncols=2)
show(figure, "results/lesson-3.png")

# %% [markdown]
# Children are infected more often than adults, and sceptics more often than the willing.
#
# People can also differ in how they decide. Give the model a function from a person to their
# behaviours. Here 30% imitate, and 70% weigh life-years as in Perisic & Bauch 2009.


# %%
def mixed(person):
    if person.trait("kind") < 0.3:
        return [PerceptionImitationNPI(), ThresholdVaccinator()]
    return [LifeYearPayoff()]


print(OutbreakModel(behaviours=mixed, rng=1).run().iloc[-1][["ever_infected", "vaccinated"]])

# %% [markdown]
# ## Exercises
#
# 1. What happens to the willing as the share of sceptics grows?
# 2. Let scepticism spread: a rumour that starts with 1% of people, and passes from each believer to
#    each neighbour with a small daily chance. Believers veto the vaccine (`refuses_vaccine`).
#
# ## Answers
#
# 1\. They do not make up for it. They see more cases but fewer doses to copy, so their uptake
# moves by less than five percentage points, and the outbreak grows.

# %%


def willing_uptake(model):
    willing = [person.vaccinated for person in model.agents if not person.sceptic]
    return sum(willing) / len(willing)


vary, measures = {"sceptic_share": [0, 0.4, 0.8]}, {"willing_uptake": willing_uptake}
results = sweep(OutbreakModel, vary, fixed=town, runs=12, measures=measures, **options)
by_sceptics = results.runs.groupby("sceptic_share")[["final_size", "willing_uptake"]].mean()
print(by_sceptics.round(3))

# %% [markdown]
# 2\. Two epidemics now race on one network. The faster the rumour, the lower the uptake, and a
# fast rumour cuts it by more than half.


# %%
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


rumoured = {"people": 600, "behaviours": [ThresholdVaccinator(), Rumour()]}
results = sweep(OutbreakModel, {"persuasion": [0, 0.003, 0.01]}, fixed=rumoured, runs=10, **options)
by_persuasion = results.runs.groupby("persuasion")[["uptake", "final_size"]].mean()
print(by_persuasion.round(3))
