# %% [markdown]
# # 0. Build an epidemic from nothing
#
# An agent-based model gives rules to individuals, and then watches what the population does. In
# this lesson you build one with Mesa alone, check it against theory, and write it again in
# epichoice. First, say the rules in words.
#
# - There are 500 people. Contacts join random pairs of them, and each person has 10 on average.
# - A person is susceptible, infectious or recovered. Ten people are infectious at the start.
# - Each day, a case infects each susceptible contact with probability β.
# - A case is infectious for the four days after the day of infection, and is then immune.
#
# ## In plain Mesa
#
# An **agent** holds one person's state and rules. A day has two steps: all the cases pass the
# infection on, and only then does anyone's state change. So it does not matter who goes first.

# %%
import mesa
import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from epichoice.experiments import sweep
from epichoice.models import Disease, EpidemicModel, durations
from epichoice.visualization import show

PEOPLE, CONTACTS, FIRST_CASES, DAYS_ILL = 500, 10, 10, 4


class Villager(mesa.Agent):
    def __init__(self, model):
        super().__init__(model)
        self.state = "susceptible"
        self.contacts = []
        self.caught_it = False
        self.days_ill = 0

    def spread(self):
        if self.state == "infectious":
            for other in self.contacts:
                if self.random.random() < self.model.beta:
                    other.caught_it = True

    def update(self):
        if self.state == "infectious":
            self.days_ill += 1
            if self.days_ill == DAYS_ILL:
                self.state = "recovered"
        elif self.state == "susceptible" and self.caught_it:
            self.state = "infectious"


# %% [markdown]
# The **model** makes the agents, says what happens in a day, and keeps the records. All its chance
# comes from `self.random`, so the same seed, `rng`, gives the same run.


# %%
class Village(mesa.Model):
    def __init__(self, beta, rng=None):
        super().__init__(rng=rng)
        self.beta = beta
        people = [Villager(self) for _ in range(PEOPLE)]
        network = self.make_network()
        for node, person in enumerate(people):
            person.contacts = [people[other] for other in network[node]]
        for person in self.random.sample(people, FIRST_CASES):
            person.state = "infectious"
        self.datacollector = mesa.DataCollector({"infectious": lambda m: m.count("infectious")})
        self.datacollector.collect(self)

    def make_network(self):
        return nx.gnm_random_graph(PEOPLE, PEOPLE * CONTACTS // 2, seed=self.random)

    def count(self, state):
        return sum(person.state == state for person in self.agents)

    def step(self):
        self.agents.do("spread")
        self.agents.do("update")
        self.datacollector.collect(self)

    def run(self):
        while self.count("infectious"):
            self.step()
        curve = self.datacollector.get_model_vars_dataframe().infectious
        return {"final_size": self.count("recovered") / PEOPLE, "peak_day": curve.idxmax()}


print(Village(beta=0.05, rng=1).run())

# %% [markdown]
# ## Check it against theory
#
# A program with a mistake in it still prints numbers, so try it where the answer is known. A case
# infects one given contact with probability T = 1 − (1 − β)⁴. On this network, an early case
# therefore infects R₀ = 10·T people on average.
#
# The **final size** z is the share of people who are ever infected. A person escapes if they are
# not among the share i of first cases, and if none of their contacts infects them. In a large
# population, that gives the final-size equation of Kermack and McKendrick (1927):
#
# 1 − z = (1 − i)·exp(−R₀·z)
#
# One run is partly luck, so we take the mean of 20 runs at each R₀, each on a new network.


# %%
def beta_for(r0):
    return 1 - (1 - r0 / CONTACTS) ** (1 / DAYS_ILL)


def final_size_in_theory(r0):
    z = 1
    for _ in range(500):  # put z into the equation again and again, until it settles
        z = 1 - (1 - FIRST_CASES / PEOPLE) * np.exp(-r0 * z)
    return z


seeds = np.random.default_rng(seed=1).integers(1_000_000, size=20).tolist()


def mean_of_runs(model_class, r0):
    return pd.DataFrame(model_class(beta_for(r0), rng=seed).run() for seed in seeds).mean()


r0s = [0.5, 1.5, 2, 3]
in_mesa = pd.DataFrame({r0: mean_of_runs(Village, r0) for r0 in r0s}).T
sizes = pd.DataFrame({"theory": final_size_in_theory(np.array(r0s)), "Mesa": in_mesa.final_size})
print(sizes.round(3))

# %% [markdown]
# The model and the equation agree to within 0.05. Below R₀ = 1 the outbreak stays small, and above
# it a large share of the village falls ill. No rule mentions that threshold: it **emerges**.
#
# ## The same in epichoice
#
# epichoice is built on Mesa, and already has the people, the network, the day and the records. You
# write only what is special to your model. `sweep` does the runs for each β.


# %%
class FourDayIllness(Disease):
    def infectious_period(self):
        return durations.fixed(DAYS_ILL)


village = {
    "network": "poisson",  # contacts join random pairs
    "people": PEOPLE,
    "mean_degree": CONTACTS,
    "initial_infected": FIRST_CASES,
    "disease": FourDayIllness(),
    "behaviours": [],
    "scheduler": "synchronous",
}
betas = {"transmission_probability": [beta_for(r0) for r0 in r0s]}
networks = [{"network_seed": seed} for seed in seeds]
results = sweep(EpidemicModel, betas, fixed=village, parameter_sets=networks, seed=1, workers=1)
sizes["epichoice"] = results.runs.groupby("transmission_probability").final_size.mean().to_numpy()
print(sizes.round(3))

figure = Figure(figsize=(6, 4))
axes = figure.subplots(subplot_kw={"xlabel": "R₀", "ylabel": "Share ever infected"})
every_r0 = np.linspace(0, 3.2, 100)
axes.plot(every_r0, final_size_in_theory(every_r0), "k-", label="the final-size equation")
axes.plot(sizes.Mesa, "o", markersize=11, fillstyle="none", label="plain Mesa, mean of 20 runs")
axes.plot(sizes.epichoice, "x", markersize=7, label="epichoice, mean of 20 runs")
axes.legend(loc="lower right")
show(figure, "results/lesson-0.png")

# %% [markdown]
# It agrees with the equation too. The two programs draw different random numbers, so compare their
# means, and not their single runs. In the other lessons, `behaviours` is no longer empty.
#
# ## Exercises
#
# 1. Make a common mistake: let each person spread and update before the next person starts. Does
#    the check against theory find it?
# 2. Stand the people in a circle, each in contact with the ten nearest. Does the equation hold?
#
# ## Answers
#
# 1\. No. Someone who is infected after their turn now waits a day longer to become infectious, so
# the peak comes later. But each case still has four days in which to spread, so the final size is
# the same. Always check more than one result.


# %%
class HastyVillage(Village):
    def step(self):
        for person in self.agents:
            person.spread()
            person.update()
        self.datacollector.collect(self)


hasty = mean_of_runs(HastyVillage, 3)
print(pd.DataFrame({"right": in_mesa.loc[3], "hasty": hasty}).round(2))

# %% [markdown]
# 2\. No. With the same β, fewer than two thirds as many fall ill. Neighbours in a circle share most
# of their contacts, so a case often meets people who have been infected already. The equation
# assumes that this is rare. An agent-based model is useful where such assumptions fail.


# %%
class CircleVillage(Village):
    def make_network(self):
        return nx.watts_strogatz_graph(PEOPLE, CONTACTS, p=0)


circle = mean_of_runs(CircleVillage, 2)
print(f"Final size: {circle.final_size:.2f} in a circle, {sizes.theory[2]:.2f} in theory")
