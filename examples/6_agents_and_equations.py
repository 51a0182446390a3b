# %% [markdown]
# # 6. Agents against equations
#
# Ringa & Bauch 2018 describe people who learn a protective habit from their neighbours, by
# differential equations for the numbers of people and of pairs. The equations assume that everyone
# has the same number of contacts, and that the network has no short loops. The agents assume
# neither, so they can tell us when the equations are right.

# %%
from matplotlib.figure import Figure

from epichoice.experiments import replicate, sweep
from epichoice.models import PairApproximation, SocialLearningModel, SusceptiblesExhaustedError
from epichoice.visualization import show

start = {"initial_infected": 100, "protective_neighbours": 2}
equations = PairApproximation(people=20_000, degree=4, **start).solve(days=30)

options = {"seed": 1, "workers": 1}
networks = ["regular", "poisson", "city"]
town = {"people": 20_000, **start}
results = sweep(SocialLearningModel, {"network": networks}, fixed=town, runs=5, days=30, **options)
agents = results.daily.query("quantity == 'infectious'").pivot_table("mean", "day", "network")

figure = Figure(figsize=(7, 4.5))
axes = figure.subplots(subplot_kw={"xlabel": "Day", "ylabel": "Infectious, mean of 5 runs"})
axes.plot(equations.infectious, "k--", label="pair equations", zorder=3)
for network in networks:
    axes.plot(agents[network], label=f"agents on {network}")
axes.legend()
show(figure, "results/lesson-6.png")

# %% [markdown]
# All three networks have about four contacts a person. On `regular` the equations hold: their peak
# is within a tenth of the agents'. On `poisson` the well connected are reached first, and the
# outbreak starts faster. On `city` the peak is lower. Many contacts there are shared within a
# household or a place, where they are wasted on people already ill.
#
# ## Exercises
#
# 1. Which does more good: learning from the sick, or from the careful? Use the equations.
# 2. With one first case, the equations always give an epidemic. Do the agents?
# 3. Equation 1 as printed lacks a term. What happens with `equations="published"` when social
#    learning is fast?
#
# ## Answers
#
# 1\. At equal rates, learning from the sick, which puts the habit where the risk is. Give social
# learning a head start (`initial_protective`, `introduction_day`) and it wins.

# %%
social = {"exposure_learning_rate": 0}
cases = {}
for name, learning in {
    "from the sick": {"social_learning_rate": 0},
    "from the careful": social,
    "from the careful, early": social | {"initial_protective": 100, "introduction_day": 15},
}.items():
    cases[name] = PairApproximation(**learning).solve(days=120).ever_infected[120]
    print(f"{name}: {cases[name]:.0f} cases")

# %% [markdown]
# 2\. No. A single case may recover before passing it on, and equations know nothing of luck.

# %%
sizes = replicate(SocialLearningModel, {"people": 500}, runs=100, **options).runs.ever_infected
fizzled = (sizes < 50).sum()
print(f"{fizzled} of {len(sizes)} outbreaks died out early")

# %% [markdown]
# 3\. Pairs no longer add up to the people they belong to, and the susceptible run out.

# %%
try:
    PairApproximation(equations="published", social_learning_rate=1).solve(days=60)
except SusceptiblesExhaustedError as error:
    complaint = str(error)
    print(complaint)
