# %% [markdown]
# # 5. Test a hypothesis on paired seeds, on your own network
#
# The hypothesis: an outbreak is smaller if people vaccinate when a third of their friends have been
# ill or vaccinated, than under the paper's rule.
#
# First a network. This lesson makes up a school of 20 classes and saves it as a file. Point `FILE`
# at your own contact data in its place: an edge list, a Gephi export, a spreadsheet.

# %%
from pathlib import Path

import networkx as nx

from epichoice.behaviours import Behaviour, PerceptionImitationNPI
from epichoice.experiments import compare
from epichoice.models import OutbreakModel
from epichoice.networks import describe_network, read_network
from epichoice.visualization import plot_differences, show

made_up = Path("results/made-up-school.csv")
made_up.parent.mkdir(exist_ok=True)
school = nx.planted_partition_graph(20, 25, 0.5, 0.005, seed=1)
nx.to_pandas_edgelist(school).to_csv(made_up, index=False)

FILE = made_up
network = read_network(FILE)
print(describe_network(network).line())  # check that it was read as you meant

# %% [markdown]
# The paper's transmission probability suits the paper's network. On another, ask for an R₀.

# %%
print(f"R₀ at the paper's β: {OutbreakModel(network=network).estimate_r0():.2f}")
setting = {"network": network, "r0": 3, "initial_infected": 5}

# %% [markdown]
# `compare` gives run i of each scenario the same seed: the same first cases, and the same luck for
# each person on each day. If an interval leaves out 0, chance is a poor explanation.


# %%
class CopyMyFriends(Behaviour):
    def wants_vaccine(self, person):
        return person.ever_infected_neighbours + person.vaccinated_neighbours > person.degree / 3


scenarios = {"paper": {}, "mine": {"behaviours": [PerceptionImitationNPI(), CopyMyFriends()]}}
comparison = compare(OutbreakModel, scenarios, fixed=setting, runs=100, seed=1, workers=1)
found = comparison.differences.set_index("outcome")
print(found.loc[["final_size", "uptake"], ["difference", "low", "high"]])
show(plot_differences(comparison.differences, ["final_size", "uptake"]), "results/lesson-5.png")

# %% [markdown]
# On the made-up school, the hypothesis holds: the whole interval for the final size is below 0. The
# new rule also uses more doses.
#
# For real work, raise `runs`, and leave out `workers=1` to use every core. That is safe in a script
# on Windows and macOS too. With `out="results/mine"`, finished runs are saved as they come, and the
# same call resumes after a crash. In the app, **Compare** and **Many seeds** also pair the seeds.
#
# ## Exercises
#
# 1. How much did pairing help? Compare the spread of the differences with that of unpaired runs.
# 2. How many runs would pin the difference in final size to within 0.2 percentage points?
#
# ## Answers
#
# 1\. Unpaired, the two variances would add. Paired, the luck that the two runs share cancels, so
# the spread is smaller.

# %%
paired = found.sd["final_size"]
unpaired = comparison.results.runs.groupby("scenario").final_size.var().sum() ** 0.5
print(f"Standard deviation of a difference: {paired:.3f} paired, {unpaired:.3f} unpaired")

# %% [markdown]
# 2\. A 95% interval reaches about 2·sd/√runs to each side.

# %%
print(f"About {(2 * paired / 0.002) ** 2:.0f} runs")
