"""For each model: what it is, things to notice, and things to try."""

import inspect
import re
from typing import NamedTuple

from ....models import EpidemicModel
from ...first_scene import FIRST


class Notes(NamedTuple):
    """The text of the page's Notes tab."""

    title: str
    about: str
    notice: tuple[str, ...] = ()
    attempt: tuple[str, ...] = ()


NOTES = {
    FIRST: Notes(
        "Start small",
        "Fifty people, one case and one rule: take the vaccine once enough of your contacts are "
        "ill. Each dot is a person, and each line joins two people who meet every day.",
        (
            "The infection moves only along the lines.",
            "People decide from what they see nearby, so the vaccine follows the cases.",
        ),
        (
            "Press Step, and watch one day at a time. Who will vaccinate next?",
            "Click someone, and read the rule that they follow.",
            "Fork on day 2, and in B isolate a case. Then play both futures.",
            "Set the ill contacts needed to 1, and press Many seeds. Was the first run typical?",
        ),
    ),
    "outbreak": Notes(
        "Outbreak",
        "One outbreak, in which people take up non-pharmaceutical interventions (NPIs) and the "
        "vaccine from the risk that they see and by imitation (Andrews & Bauch 2016). The city "
        "network is a stand-in for the paper's, fitted to some of its results.",
        (
            "The infection runs through one crowded place, then jumps to another.",
            "NPIs spread ahead of the cases, since people also watch the whole population.",
            "Doses come in bursts: a few vaccinate, and the rest of their place follows.",
            "C_SI rises at first, then falls as cases use up their susceptible neighbours.",
        ),
        (
            "Compare Combined with Vaccine only. Do NPIs crowd out the vaccine?",
            "Lower ε to 0.5. Do more people vaccinate, or fewer?",
            "Switch to the poisson network, which has no places, and watch uptake.",
            "Click someone grey in a place with cases. How near are they to vaccinating?",
        ),
    ),
    "ring": Notes(
        "Ring vaccination",
        "A smallpox-like infection. People vaccinate when that promises more years of life than "
        "waiting does (Perisic & Bauch 2009).",
        (
            "Nothing happens while the first cases are latent.",
            "Once a case is infectious, their contacts vaccinate: a ring that nobody organised.",
            "A few doses end the outbreak, and nearly everyone else rides free.",
        ),
        (
            "Choose Leaky rings. Why does a milder disease infect so many more?",
            "Lower ρ, so that people put off a dose that they want. When do the rings fail?",
            "Click a contact of a case, and set their risk against the break-even risk.",
        ),
    ),
    "seasonal": Notes(
        "Seasonal flu",
        "Influenza, winter after winter. People weigh the vaccine and NPIs by expected utility, "
        "and remember past seasons (Andrews & Bauch 2015).",
        (
            "The first season is the worst, since nobody is immune or expects it.",
            "In later seasons people vaccinate before any case, because of past winters.",
            "Large and small seasons tend to alternate, as immunity builds up and wanes.",
        ),
        (
            "Raise the speed, and compare Table 1 with No NPIs. What happens to uptake?",
            "Choose Late vaccine, and see what its arrival in season 10 changes.",
            "Click someone in the autumn, and step as their preference moves.",
        ),
    ),
    "learning": Notes(
        "Learning",
        "People learn NPIs from protective and from infectious neighbours, in continuous time. "
        "The dotted curves are the pair approximation of Ringa & Bauch 2018.",
        (
            "Two contagions race on one network: the infection, and the habit that slows it.",
            "From one first case, chance moves the agents' peak away from the equations'.",
            "From 100 first cases, the agents follow the equations closely.",
        ),
        (
            "Compare Social learning with Exposure learning. Which lowers the peak more?",
            "Choose Head start, and watch the habit spread before the infection arrives.",
            "Switch to the city network. Why do the equations now miss?",
        ),
    ),
}


def notes_on(name: str, cls: type[EpidemicModel]) -> Notes:
    """A published model's notes, or a user's docstring, which may end in things to try."""
    about, _, listed = inspect.cleandoc(cls.__doc__ or "").partition("Things to try:")
    items = (" ".join(item.split()) for item in re.split(r"(?m)^\s*(?:\d+\.|-) ", listed))
    return NOTES.get(name) or Notes(name, about.strip(), attempt=tuple(filter(None, items)))
