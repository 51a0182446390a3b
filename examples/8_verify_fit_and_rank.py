# %% [markdown]
# # 8. Verify a model, fit it, and find what matters
#
# Before anyone trusts your model, they will ask three questions.
#
# - **Verification:** does the program do what you meant it to do?
# - **Validation:** is the model close enough to the real world for your purpose?
# - **Sensitivity:** which of your uncertain assumptions change the answer?
#
# This lesson needs the `fit` extra: `pip install ".[fit]"`. In its model, people take care while
# one of their contacts is ill.

# %%
from epichoice.behaviours import Behaviour, probability
from epichoice.experiments import fit, replicate, sensitivity
from epichoice.models import OutbreakModel
from epichoice.visualization import plot_predictive, plot_sensitivity, show


class Careful(Behaviour):
    care = probability(0.3, "c", "Fall in risk while a contact is ill")

    def protection(self, person):
        return self.care if person.infectious_neighbours > 0 else 0


village = {"network": "poisson", "people": 500, "mean_degree": 10, "behaviours": [Careful()]}
options = {"seed": 1, "workers": 1}

# %% [markdown]
# ## Verify
#
# Lesson 0 verified a model against an equation. Where there is no equation, try extreme cases whose
# answers you know before you run them. With perfect care, only the 20 first cases should fall ill.
# With no care, each run should be the same as the run with no behaviour at all. Write such checks
# with `assert`, and run them again after every change.

# %%
spreading = village | {"transmission_probability": 0.05}
perfect, careless, plain = (
    replicate(OutbreakModel, spreading | change, runs=5, **options).runs.ever_infected
    for change in ({"care": 1}, {"care": 0}, {"behaviours": []})
)
assert (perfect == 20).all()
assert careless.equals(plain)

# %% [markdown]
# ## Fit
#
# To **fit** a model is to find the parameters with which it gives something like your data. Try the
# method first on data that you made yourself, since you then know the right answer. We make an
# outbreak with β = 0.05, and show `fit` only the new cases of its first 10 days.
#
# The **prior** is the range that we believe before we see the data. `fit` tries many values from
# it, and keeps those whose runs come nearest to the data. The kept values are the **posterior**.

# %%
outbreak = OutbreakModel(**spreading, rng=1).run()
data = outbreak.loc[:10]
prior = {"transmission_probability": (0.01, 0.15)}
search = {"samples": 30, "runs": 300, **options}
found = fit(OutbreakModel, data, ["new_cases"], prior, fixed=village, **search)
estimate = found.estimates.iloc[0]
print(f"β is about {estimate['median']:.3f}, from {estimate.low:.3f} to {estimate.high:.3f}")
show(plot_predictive(found), "results/lesson-8-fit.png")

# %% [markdown]
# The estimate is within a third of the true value, and its 95% interval is under half as wide as
# the prior. It is not exact, since one outbreak is partly luck.
#
# ## Validate
#
# A model that matches the data that it was fitted to has shown very little. Ask it for something
# that the fit did not see. Here that is the number of cases at the end of the outbreak.

# %%
forecast = replicate(OutbreakModel, village, parameter_sets=found.posterior, **options).runs
predicted, observed = forecast.ever_infected.median(), outbreak.ever_infected.iloc[-1]
print(f"By day 10: {data.ever_infected[10]} cases.")
print(f"At the end: {predicted:.0f} predicted, and {observed} observed.")

# %% [markdown]
# The prediction is within a quarter of what happened. That was an easy test, because the model made
# the data. Real validation needs real records, and several patterns at once. In
# [the manual's boarding school](../docs/fitting.md#the-boarding-school-1978), a model follows the
# daily curve well, and yet infects far more boys than fell ill.
#
# ## Find what matters
#
# `sensitivity` varies all the uncertain parameters together. Morris's method changes one at a time,
# from many starting points. `mu_star` is the mean size of the change in an outcome, over the
# parameter's whole range. We add `latent_days`, the wait before a case becomes infectious.

# %%
ranges = {"transmission_probability": (0.04, 0.06), "care": (0, 0.8), "latent_days": (1, 8)}
screening = {"method": "morris", "samples": 12, "fixed": village, **options}
screen = sensitivity(OutbreakModel, ranges, **screening)
effects = screen.indices.pivot(index="parameter", columns="outcome", values="mu_star")
print(effects[["final_size", "peak_day"]].round(2))
show(plot_sensitivity(screen, ["final_size", "peak_day"]), "results/lesson-8-sensitivity.png")

# %% [markdown]
# For the final size, `care` matters most, so it is the parameter that is most worth measuring. The
# latent period changes the final size about as little as a new seed does, but it moves the day of
# the peak by over a week. What matters depends on the question.
#
# ## Describe it
#
# Others can check your model only if they can build it again. The usual form for a description is
# **ODD**, which stands for Overview, Design concepts and Details (Grimm and others 2006, 2020). It
# has seven parts in a fixed order. [The outbreak model's page](../docs/models/outbreak.md) is an
# example that you can follow.
#
# ## Exercises
#
# 1. Fit `care` and β together. Can the data tell them apart?
# 2. Suppose that a survey puts `care` between 0.25 and 0.35. What matters most now?
# 3. Write the ODD part "Process overview and scheduling" for this lesson's model.
#
# ## Answers
#
# 1\. No. Whoever is at risk has an ill contact, and so is taking care. The data therefore show only
# the product β·(1 − care), and in the posterior a higher β goes with more care. The two parameters
# are not **identifiable**. More days of cases would not help, but a survey of care would. `fit` may
# warn that the data do not narrow a parameter.

# %%
both = fit(OutbreakModel, data, ["new_cases"], prior | {"care": (0, 0.8)}, fixed=village, **search)
together = both.posterior.transmission_probability.corr(both.posterior.care, method="spearman")
print(f"Rank correlation of β and care among the kept values: {together:.2f}")

# %% [markdown]
# 2\. Now β matters most. A ranking holds only for the ranges that you gave, so always report them.

# %%
surveyed = sensitivity(OutbreakModel, ranges | {"care": (0.25, 0.35)}, **screening).indices
narrow = surveyed.query("outcome == 'final_size'").set_index("parameter").mu_star
print(narrow.round(2))

# %% [markdown]
# 3\. A day has three steps. First, each susceptible person takes care if one of their contacts is
# infectious. Second, those who were infectious that morning infect their contacts, each with
# probability β, or β·(1 − care) if the contact takes care. Third, cases whose illness is over
# recover. The run ends when no case is left. A good answer says who acts, in what order, and what
# they can see when they do.
