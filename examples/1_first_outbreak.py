# %% [markdown]
# # 1. A first outbreak, and reading its curves
#
# Twenty people in a town of 10,000 fall ill. Everyone else watches their neighbours and the news,
# takes more care as cases mount, and vaccinates once they are worried enough. This is the model of
# Andrews & Bauch 2016. The first run pauses to compile; later ones do not.

# %%
from epichoice.experiments import replicate, sweep
from epichoice.models import OutbreakModel
from epichoice.visualization import plot_run, show

model = OutbreakModel(rng=1)  # rng is the seed: the same one gives the same run
days = model.run()
print(days.loc[::15, ["susceptible", "infectious", "recovered", "immunised", "protection"]])
show(plot_run(model), "results/lesson-1.png")

# %% [markdown]
# Read the four panels in order.
#
# - **The epidemic.** The number infectious peaks while most people are still susceptible. It is
#   not running out of people: they are getting out of its way.
# - **Uptake** starts late. Nobody vaccinates until they have seen enough cases.
# - **Protection** starts at once. It is the share by which a person's care cuts their risk.
# - **Correlations** are 1 when two states are neighbours as often as chance would have it.
#   Lesson 4 returns to them.
#
# One run could be an accident, so see whether other seeds tell the same story. `replicate` repeats
# a model, and its `daily` table has the mean of the runs on each day. A measure keeps more of each
# run: here, its table of people.

# %%
repeats = {"runs": 6, "seed": 1, "workers": 1}
measures = {"people": OutbreakModel.people_table}
usual = replicate(OutbreakModel, daily=True, measures=measures, **repeats)
mean_days = usual.daily.pivot(index="day", columns="quantity", values="mean")
peak_day = mean_days.infectious.idxmax()
print(mean_days.loc[[1, 5, peak_day], ["infectious", "susceptible", "vaccinated", "protection"]])

# %% [markdown]
# Everyone is a Mesa agent, and can be asked why they did what they did.

# %%
undecided = model.agents.select(lambda person: not person.ever_infected and not person.vaccinated)
closest = max(undecided, key=lambda person: person.explain()["ThresholdVaccinator"]["preference"])
print(closest, closest.explain()["ThresholdVaccinator"])

# %% [markdown]
# ## Exercises
#
# 1. How many fall ill if nobody reacts at all (`behaviours=[]`)?
# 2. The vaccine arrives on day 60. Does that cost more when people take care, or when they do not?
#    Use the presets `"combined"` and `"vaccine_only"`. The paper calls such care
#    non-pharmaceutical interventions, or NPIs.
# 3. Who infected the most people, and how many contacts do they have? See `model.people_table()`.
#
# ## Answers
#
# 1\. More than twice as many.

# %%
careless = replicate(OutbreakModel, {"behaviours": []}, **repeats)
print(careless.runs.ever_infected.mean(), "cases against", usual.runs.ever_infected.mean())

# %% [markdown]
# 2\. It costs over twice as many cases without NPIs, because NPIs buy time. `sweep` repeats the
# model for each combination of settings.

# %%
settings = {"preset": ["combined", "vaccine_only"], "vaccine_available_day": [0, 60]}
runs = sweep(OutbreakModel, settings, **repeats).runs
cases = runs.pivot_table("ever_infected", "preset", "vaccine_available_day")
extra_cases = cases[60] - cases[0]
print(extra_cases)

# %% [markdown]
# 3\. Those who infect the most have, on average, well over the usual 40 contacts: 70 or more.

# %%
people = usual.tables["people"].set_index(["run", "label"])
people["infected"] = people.groupby("run").infected_by.value_counts().rename_axis(["run", "label"])
spreaders = people.sort_values("infected", ascending=False).groupby("run").head(3)
print(spreaders.loc[0, ["degree", "infection_day", "infected"]])
print(f"Over all the runs, the top three have {spreaders.degree.mean():.0f} contacts on average.")
