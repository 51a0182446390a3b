"""News that fades, after Funk, Gilad, Watkins & Jansen 2009."""

import math
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from epichoice.agents import Health
from epichoice.behaviours import Behaviour, Memory, probability
from epichoice.models import Disease, EpidemicModel, durations
from epichoice.networks import Layer, poisson
from epichoice.visualization import EpidemicApp, show


class WordOfMouth(Behaviour):
    trust = probability(0.5, "ρ", "Share of its effect that news keeps at each hand")
    telling = probability(0.5, "α", "Chance a day of hearing what one contact knows")
    fading = probability(0.3, "λ", "Chance a day that news ages by one hand")
    news_layer = "contacts"
    heard = Memory(math.inf)  # the hands through which their news has passed

    def hands(self, person):
        return 0 if person.health is Health.INFECTIOUS else self.heard[person]

    def end_of_day(self, person):
        best = self.hands(person) + (person.draw("fades") < self.fading)
        for other in person.neighbours_in(self.news_layer):
            if self.hands(other) + 1 < best and person.draw("hears", other) < self.telling:
                best = self.hands(other) + 1
        self.heard[person] = best

    def protection(self, person):
        return self.trust ** self.heard[person] if self.heard[person] < math.inf else 0

    def explain(self, person):
        return {"hands": self.hands(person), "protection": self.protection(person)}


class Fever(Disease):
    transmission_probability = probability(0.08, "β", "Chance a day of infection", up_to=0.2)
    infectious_days = 6
    initial_infected = 10

    def infectious_period(self):
        return durations.fixed(round(self.infectious_days))


class FadingNews(EpidemicModel):
    """News of each case passes from person to person, and counts for less at each hand.

    Things to try:
    1. Raise ρ to 0.9, and watch the violet run ahead of the cases.
    2. Keep that, and change the news layer from contacts to strangers. Why does it help less?
    3. Go back to contacts, and lower α. How slowly can news travel and still stop the outbreak?
    """

    default_disease = Fever
    default_behaviours = (WordOfMouth,)
    default_scheduler = "synchronous"


def contacts_and_strangers(people):
    strangers = Layer("strangers", poisson(people, 6, seed=2), transmits=False)
    return [Layer("contacts", poisson(people, 6, seed=1)), strangers]


def bounds(model):
    """The final sizes if a case's contacts hear only from that case, and if they hear at once."""
    beta, days = model.transmission_probability, round(model.infectious_days)
    effect = model.trust ** np.arange(1, days + 1)
    untold, told = 1.0, np.zeros(days)  # the chances of being still healthy, by hand from 1
    for _ in range(days):
        hearing = model.telling * (untold + told.sum())
        told = (1 - model.telling) * (told + model.fading * (np.roll(told, 1) - told))
        told[0] += hearing
        untold, told = untold * (1 - model.telling) * (1 - beta), told * (1 - beta * (1 - effect))
    escape = np.array([untold + told.sum(), (1 - beta * (1 - model.trust)) ** days])
    r0, size = model.mean_degree * (1 - escape), 1.0
    for _ in range(1000):  # the final-size equation of a Poisson network
        size = 1 - (1 - model.initial_infected / model.people) * np.exp(-r0 * size)
    return size


def final_size(runs, **settings):
    """The mean share who are ever infected."""
    models = (FadingNews(rng=seed, **settings) for seed in range(runs))
    return np.mean([model.run().ever_infected.iloc[-1] / model.people for model in models])


def draw(people=2000, runs=10, points=11):
    figure = Figure(figsize=(7, 4))
    axes = figure.subplots()
    network, trusts = contacts_and_strangers(people), np.linspace(0, 1, points)
    fine = np.linspace(0, 1, 10 * points - 9)
    most, least = np.transpose([bounds(FadingNews(network=network, trust=x)) for x in fine])
    print("ρ, then the theory's bounds:", np.round([trusts, most[::10], least[::10]], 3), sep="\n")
    axes.fill_between(fine, least, most, color="0.85", label="Theory's bounds, for contacts")
    for layer, marker in (("contacts", "o"), ("strangers", "s")):
        found = [final_size(runs, network=network, news_layer=layer, trust=x) for x in trusts]
        print(f"News from {layer}:", np.round(found, 3))
        axes.plot(trusts, found, marker, label=f"Agents, with news from {layer}")
    axes.set(xlabel="Effect that news keeps at each hand, ρ", ylabel="Share ever infected")
    axes.legend(loc="lower left")
    return figure


page = EpidemicApp(FadingNews, network=contacts_and_strangers(1000))

# Solara also runs a file as "__main__", so the second test tells a script from a page.
if __name__ == "__main__" and Path(sys.argv[0]).name == Path(__file__).name:
    show(draw(), "results/fading_news.png")
