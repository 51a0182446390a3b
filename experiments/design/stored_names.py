"""The names under which a stored experiment knows our own classes, functions and modules.

They are part of the stored format, so they stay as they are when the code moves.
"""

import json
import sys
from pathlib import Path
from typing import Any

from ...models.scheduling import stages

_MODULES = {
    "agents.health": "Health",
    "agents.memory": "Memory",
    "agents.people": "People",
    "agents.person": "Person",
    "agents.population": "Population",
    "behaviours.behaviour": "Behaviour",
    "behaviours.bulk": "bulk",
    "behaviours.life_year_payoff": "LifeYearPayoff",
    "behaviours.parameters": "Parameter parameter probability",
    "behaviours.perception_imitation": "PerceptionImitationNPI",
    "behaviours.seu_decider": "SEUDecider",
    "behaviours.social_learning": "SocialLearningNPI",
    "behaviours.threshold_vaccinator": "ThresholdVaccinator",
    "models": "durations stages",
    "models.disease": "Disease",
    "models.durations": "exponential fixed gamma poisson rounded",
    "models.epidemic": "EpidemicModel",
    "models.learning": "MarkovDisease SocialLearningModel",
    "models.learning_r0": "r0_from_configuration r0_from_correlations r0_special_case",
    "models.outbreak": "OutbreakModel",
    "models.pair_approximation": "PairApproximation SusceptiblesExhaustedError",
    "models.ring": "RingVaccinationModel Smallpox",
    "models.schedulers": "ContinuousTime RandomOrder Scheduler Synchronous",
    "models.seasonal": "Influenza SeasonalFluModel",
    "models.settings": "Preset",
    "models.stages": "in_turn run_events spread together vaccinate_and_spread_in_turn",
    "networks.contacts": "ContactNetwork",
    "networks.generators": "city poisson power_law regular",
    "networks.reading.reader": "read_network",
    "networks.summary": "describe_network",
}


def stored_name(module: str, name: str) -> str:
    """The stored name of `module.name`. One of ours that is not listed keeps only its folder."""
    package, *folders = module.split(".")
    if package != "epichoice" or not folders:
        return f"{module}.{name}"
    homes = [home for home, names in _MODULES.items() if name.partition(".")[0] in names.split()]
    if len(homes) != 1:  # `poisson` is a duration and a network, which their folders tell apart
        homes = [home for home in homes if home.startswith(folders[0])] or folders
    return f"{package}.{homes[0]}.{name}"


def stored_stage(stage: stages.Stage) -> Any:
    """The description of a built-in stage, or None for any other.

    0.2.0 described a stage by its code, which differs with the version of Python. Those
    descriptions are kept, so that its folders resume.
    """
    if not any(stage is each for each in vars(stages).values()):
        return None
    released = json.loads(Path(__file__).with_name("stored_stages.json").read_bytes())
    return released.get(f"3.{sys.version_info.minor}", {}).get(stage.hook.name, stage.hook.name)
