"""The general model, diseases, schedulers, the four published models and the pair equations."""

# ruff: noqa: F401, since modules such as `schedulers` can be reached from here too
from . import settings, spreadsheet
from .diseases import disease, durations, transmissibility
from .diseases.disease import Disease
from .diseases.influenza import Influenza
from .diseases.markov import MarkovDisease
from .diseases.smallpox import Smallpox
from .epidemic import EpidemicModel
from .learning import SocialLearningModel
from .outbreak import OutbreakModel
from .pairs import approximation, equations, r0
from .pairs.approximation import PairApproximation, SusceptiblesExhaustedError
from .pairs.r0 import r0_from_configuration, r0_from_correlations, r0_special_case
from .ring import RingVaccinationModel
from .scheduling import schedulers, stages
from .scheduling.schedulers import SCHEDULERS, ContinuousTime, RandomOrder, Scheduler, Synchronous
from .seasonal import SeasonalFluModel
from .settings import Preset

# Earlier releases had the modules of the pair equations under these names.
learning_r0, pair_approximation, pair_equations = r0, approximation, equations

MODELS: dict[str, type[EpidemicModel]] = {
    "outbreak": OutbreakModel,
    "ring": RingVaccinationModel,
    "seasonal": SeasonalFluModel,
    "learning": SocialLearningModel,
}

__all__ = [
    "MODELS",
    "SCHEDULERS",
    "ContinuousTime",
    "Disease",
    "EpidemicModel",
    "Influenza",
    "MarkovDisease",
    "OutbreakModel",
    "PairApproximation",
    "Preset",
    "RandomOrder",
    "RingVaccinationModel",
    "Scheduler",
    "SeasonalFluModel",
    "Smallpox",
    "SocialLearningModel",
    "SusceptiblesExhaustedError",
    "Synchronous",
    "durations",
    "r0_from_configuration",
    "r0_from_correlations",
    "r0_special_case",
    "stages",
]
