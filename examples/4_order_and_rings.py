# %% [markdown]
# # 4. Why update order matters, and what C_AB shows about ring vaccination
#
# People stand in a line, and each vaccinates once a neighbour has. How far does that get in 20
# days? It depends on something that papers often leave unsaid.

# %%
import networkx as nx
from matplotlib.figure import Figure

from epichoice.behaviours import Behaviour
from epichoice.experiments import replicate, sweep
from epichoice.models import EpidemicModel, OutbreakModel, RingVaccinationModel
from epichoice.visualization import plot_daily, show


class Domino(Behaviour):
    def wants_vaccine(self, person):
        return person.pos == 0 or person.vaccinated_neighbours > 0


line = {"network": nx.path_graph(100), "behaviours": [Domino()], "initial_infected": 0}
options = {"seed": 1, "workers": 1}
orders = {"scheduler": ["synchronous", "random_order"]}
daily = sweep(EpidemicModel, orders, fixed=line, runs=30, days=20, **options).daily
reach = daily.query("quantity == 'vaccinated'").pivot_table("mean", "day", "scheduler")

figure = Figure(figsize=(6, 4))
axes = figure.subplots()
reach.plot(ax=axes, style=".-", xticks=range(0, 21, 5))
axes.set(xlabel="Day", ylabel="Vaccinated, mean of 30 runs")
axes.legend()
show(figure, "results/lesson-4-order.png")

# %% [markdown]
# Under `synchronous`, all decide from the morning's state, so the choice moves one link a day.
# Under `random_order`, people see what was done earlier that day, and it can run along several.
#
# ## Rings
#
# C_AB counts the contacts between people in states A and B, divided by the count if the states were
# dealt at random. C_VI above 1 means that the immunised stand beside the infectious: a ring.
# `local_weight` is how much people heed their neighbours, against the news.

# %%
weights = {"local_weight": [0.5, 1.0]}
results = sweep(OutbreakModel, weights, runs=8, days=50, daily=["vaccinated", "C_VI"], **options)
rings = results.daily.pivot_table("mean", "day", ["quantity", "local_weight"])
print(rings.loc[30::10].round(1))
show(plot_daily(results, ["vaccinated", "C_VI"]), "results/lesson-4-rings.png")

# %% [markdown]
# People who heed only their neighbours start to vaccinate sooner. At first so few are immunised
# that C_VI is mostly noise. From day 30 to day 50 it is above 1 under both settings, and it falls
# as the doses spread.
#
# ## Exercises
#
# 1. How many links a day does `Domino` move under random order, on average?
# 2. Does the scheduler change the outcome of the outbreak model itself?
# 3. In the ring model, how high does C_VI go when the rings hold, and when they leak?
#
# ## Answers
#
# 1\. The next k people come in the right order with chance 1/k!, and those add up to e − 1 = 1.72.

# %%
long_line = line | {"network": nx.path_graph(700)}
runs = replicate(
    EpidemicModel, long_line | {"scheduler": "random_order"}, runs=10, days=300, **options
).runs
links_a_day = runs.vaccinated.mean() / 300
print(f"{links_a_day:.2f} links a day")

# %% [markdown]
# 2\. Only a little: the final size and the uptake each move by under two percentage points, since
# opinions there change little within a day. Check this for any behaviour in which people copy.

# %%
results = sweep(OutbreakModel, orders, runs=8, **options)
found = results.differences().set_index("outcome")
print(found.loc[["final_size", "uptake"], ["difference", "low", "high"]])

# %% [markdown]
# 3\. While the rings hold, only the neighbours of cases vaccinate, and C_VI is in the tens. When
# they leak, doses end up everywhere and it sinks towards 1.

# %%
presets = {"preset": ["contained", "leaky_rings"]}
measures = {"C_VI": lambda model: model.datacollector.get_model_vars_dataframe().C_VI.median()}
results = sweep(RingVaccinationModel, presets, runs=5, measures=measures, **options)
by_preset = results.runs.groupby("preset").C_VI.mean()
print(by_preset.round(1))
