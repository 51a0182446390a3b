# %% [markdown]
# # 7. Contacts and policies
#
# So far, everyone has met all their contacts every day. Real contacts happen in places, and follow
# a timetable. A network can have a **layer** for each kind of place. The network `town` is made up
# for teaching. It has homes, schools, workplaces and the community, and its schools and workplaces
# shut at weekends.
#
# We find the transmission probability that gives an R₀ of 2, and keep it in every scenario. Then we
# ask where people are infected when nobody does anything.

# %%
from epichoice.behaviours import Behaviour
from epichoice.experiments import replicate, run_scenarios, sweep
from epichoice.models import OutbreakModel
from epichoice.policies import Closure, TraceAndIsolate, VaccineRollout
from epichoice.visualization import plot_daily, show

town = {"network": "town", "people": 1000, "initial_infected": 10}
town["transmission_probability"] = OutbreakModel(**town, r0=2).transmission_probability
passive = town | {"behaviours": []}
repeats = {"runs": 12, "seed": 1, "workers": 1}

measures = {"people": OutbreakModel.people_table}
people = replicate(OutbreakModel, passive, measures=measures, **repeats).tables["people"]
places = people.infection_layer.value_counts(normalize=True)
print(places.round(2))

# %% [markdown]
# Over half of the infections happen in the community, and under a fifth at school.
#
# ## Policies
#
# A behaviour is what one person decides. A **policy** is what an authority does. `Closure` shuts a
# layer when over 2% of people are ill, and opens it when under 0.5% are. `TraceAndIsolate` finds
# cases, traces their contacts, and asks both to isolate. Each policy also counts what it costs.

# %%
scenarios = {
    "no policy": {},
    "close schools": {"policies": [Closure("school", close_above=0.02, reopen_below=0.005)]},
    "trace and isolate": {"policies": [TraceAndIsolate()]},
}
results = run_scenarios(OutbreakModel, scenarios, fixed=passive, **repeats)
columns = ["final_size", "peak_prevalence", "total_school_closed", "total_people_isolating"]
policies = results.runs.groupby("scenario", sort=False)[columns].mean()
print(policies.round(2).to_string())
show(plot_daily(results, ["infectious", "ever_infected"]), "results/lesson-7.png")

# %% [markdown]
# The schools stay shut for over a month. That lowers the peak, but most people still fall ill,
# since the infection has other routes. Tracing acts in every layer, and keeps the outbreak under a
# tenth of the town. It costs over a thousand person-days in isolation. These results belong to this
# made-up town, and are not advice about a real one.
#
# ## People can say no
#
# A policy only asks. Here a share of people always refuse to isolate.


# %%
class Defiant(Behaviour):
    defiant_share = 0.0

    def refuses_isolation(self, person):
        return person.trait("defies") < self.defiant_share


tracing = town | {"behaviours": [Defiant()], "policies": [TraceAndIsolate()]}
results = sweep(OutbreakModel, {"defiant_share": [0, 0.4, 0.8]}, fixed=tracing, **repeats)
by_defiance = results.runs.groupby("defiant_share").final_size.mean()
print(by_defiance.round(2))

# %% [markdown]
# The more people refuse, the larger the outbreak. A model that assumed obedience would promise too
# much. To step in yourself, run `epichoice app --network town`, play a few days, and tick a policy
# under **Settings**. It starts from the day shown.
#
# ## Exercises
#
# 1. With no policy, let people give up half of their community contacts while one of their
#    contacts is ill. The hook is `avoidance(person, layer)`. Does that do more than closing the
#    schools?
# 2. Everyone wants the vaccine, but there are only 15 doses a day. Compare giving them to the
#    oldest first with giving them to those who have the most contacts. Count the cases among all
#    people, and among those aged 65 or more.
#
# ## Answers
#
# 1\. Yes, because it acts in the layer where most infections happen.


# %%
class AvoidsCrowds(Behaviour):
    def avoidance(self, person, layer):
        return 0.5 if layer == "community" and person.infectious_neighbours > 0 else 0


avoiding = replicate(OutbreakModel, town | {"behaviours": [AvoidsCrowds()]}, **repeats).runs
print(f"Final size: {avoiding.final_size.mean():.2f}")

# %% [markdown]
# 2\. Starting with the well connected gives fewer cases in all. Starting with the oldest gives
# fewer cases among the old. The model cannot tell you which of those aims to choose.


# %%
class Willing(Behaviour):
    def wants_vaccine(self, person):
        return True


def old_cases(model):
    return model.people_table().query("age >= 65").infection_day.count()


orders = {
    "oldest": {"policies": [VaccineRollout(15, priority="age")]},
    "most contacts": {"policies": [VaccineRollout(15, priority=lambda person: person.degree)]},
}
willing = town | {"behaviours": [Willing()]}
results = run_scenarios(
    OutbreakModel, orders, fixed=willing, measures={"old_cases": old_cases}, **repeats
)
rollouts = results.runs.groupby("scenario")[["ever_infected", "old_cases"]].mean()
print(rollouts.round())
