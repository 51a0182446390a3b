"""Perisic & Bauch 2009: voluntary ring vaccination against a smallpox-like infection."""

from typing import ClassVar

from ..behaviours import LifeYearPayoff
from .diseases.smallpox import Smallpox
from .epidemic import EpidemicModel
from .settings import Preset


class RingVaccinationModel(EpidemicModel):
    """Smallpox, with vaccination when it promises more life-years (Perisic & Bauch 2009).

    It takes the keywords of `EpidemicModel`.

    Example:
        >>> RingVaccinationModel(preset="leaky_rings", people=200).infection_death_probability
        0.04
    """

    default_network = "poisson"
    people = 5_000
    mean_degree = 10
    default_disease = Smallpox
    default_behaviours = (LifeYearPayoff,)
    default_scheduler = "synchronous"
    presets: ClassVar = {
        "contained": Preset("Rings of vaccination stop the outbreak: the paper's baseline"),
        "leaky_rings": Preset(
            "A milder disease: one sick neighbour is not enough",
            {"infection_death_probability": 0.04},
        ),
        "no_vaccination": Preset(
            "A disease so mild that the vaccine never pays", {"infection_death_probability": 0.005}
        ),
        "look_ahead": Preset(
            "The extended model: a slow vaccine, and fear of cases two steps away",
            {"look_ahead": True, "latent_days": 10, "vaccine_delay_days": 20},
        ),
    }
