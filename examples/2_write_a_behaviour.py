# %% [markdown]
# # 2. Write a behaviour in ten lines, and see it in the app
#
# In the paper, people never tire of taking care. Suppose that they do: each careful day wears them
# down, and rest restores them.
#
# A behaviour is a class with a few hooks. `protection` returns the share by which a person's risk
# falls today. Plain class attributes are its parameters, and a `Memory` holds a value for each
# person.

# %%
from epichoice.behaviours import Behaviour, Memory, PerceptionImitationNPI
from epichoice.experiments import run_scenarios, sweep
from epichoice.models import OutbreakModel
from epichoice.visualization import EpidemicApp, plot_daily, show


class Fatigue(Behaviour):
    stamina = 10  # careful days that halve a person's effort
    tiredness = Memory(0.0)

    def protection(self, person):
        if person.infectious_neighbours == 0:
            self.tiredness[person] *= 0.9
            return 0
        self.tiredness[person] += 1
        return 0.8 * 0.5 ** (self.tiredness[person] / self.stamina)


# %% [markdown]
# The model hands `stamina` to whichever behaviour has it, so it can be swept at once.

# %%
town = {"people": 1000, "behaviours": [Fatigue()]}
repeats = {"runs": 10, "seed": 1, "workers": 1}
results = sweep(OutbreakModel, {"stamina": [3, 10, 100]}, fixed=town, daily=True, **repeats)
by_stamina = results.runs.groupby("stamina").final_size.mean()
print(by_stamina)
show(plot_daily(results, ["infectious", "protection"]), "results/lesson-2.png")

# %% [markdown]
# The sooner people tire, the more of them fall ill.
#
# In a notebook, the next cell shows the app, with a control for `stamina`. From a terminal, use
# `solara run examples/2_write_a_behaviour.py`. For a file that holds just your class, use
# `epichoice app --behaviour my_file.py:Fatigue`.

# %%
page = EpidemicApp(OutbreakModel, **town)
page  # noqa: B018

# %% [markdown]
# Try these in the app.
#
# - **Colour by a `Memory`.** Choose `tiredness` in the second list above the network, and press
#   **Play**. It gets a chart of its own too.
# - **Step in.** Pause, press **Fork**, and raise `stamina` in B. The change counts from the day
#   shown, and **Settings** lists it with **Undo**. You can also click someone, and infect,
#   vaccinate or isolate them.
# - **Tell chance from cause.** **Many seeds** runs A and B, with your changes, on the same 20, 50
#   or 200 seeds, and shows the medians and their bands.
#
# ## Exercises
#
# 1. Give `Fatigue` an `explain`, so that a click on someone in the app says how tired they are.
# 2. Write self-isolation: after `delay` days of illness, a case cuts their risk to others by 90%.
#    The hook is `precautions`. What does each day's delay cost?
# 3. Make the paper's own NPI behaviour fade with time. Subclass it, and call `super()`.
#
# ## Answers
#
# 1\. `explain` returns named numbers, and must change nothing.


# %%
class ExplainedFatigue(Fatigue):
    def explain(self, person):
        return {"tiredness": self.tiredness[person], "stamina": self.stamina}


model = OutbreakModel(people=1000, behaviours=[ExplainedFatigue()], rng=1)
model.run(days=20)
print(max(model.agents, key=lambda person: Fatigue.tiredness[person]).explain())


# %% [markdown]
# 2\. Prompt isolation keeps the outbreak under a tenth of the town, and each delay adds cases. By
# six days most of the illness is over, and over half of the benefit is gone.


# %%
class SelfIsolation(Behaviour):
    delay = 2

    def precautions(self, person):
        days_ill = person.day - person.infection_day
        return 0.9 if days_ill > self.delay and not person.asymptomatic else 0


isolating = {"people": 1000, "behaviours": [SelfIsolation()]}
delays = {"delay": [0, 2, 4, 6, 100]}  # with 100, nobody ever isolates
results = sweep(OutbreakModel, delays, fixed=isolating, **repeats)
by_delay = results.runs.groupby("delay").final_size.mean()
print(by_delay)

# %% [markdown]
# 3\. More people fall ill when care fades. Your hook is compiled just as the built-in one is.


# %%
class FadingNPI(PerceptionImitationNPI):
    half_life = 20

    def protection(self, person):
        return super().protection(person) * 0.5 ** (person.day / self.half_life)


rules = {"lasting": {"preset": "npi_only"}, "fading": {"behaviours": [FadingNPI()]}}
results = run_scenarios(OutbreakModel, rules, fixed={"people": 1000}, **repeats)
by_rule = results.runs.groupby("scenario").final_size.mean()
print(by_rule)
