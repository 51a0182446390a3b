"""Andrews & Bauch 2016: one outbreak, in which people adopt NPIs and vaccinate."""

from typing import ClassVar

from ..behaviours import PerceptionImitationNPI, ThresholdVaccinator
from .epidemic import EpidemicModel
from .scheduling.schedulers import RandomOrder
from .settings import Preset


class OutbreakModel(EpidemicModel):
    """One outbreak, with NPIs and vaccination from risk and imitation (Andrews & Bauch 2016).

    It takes the keywords of `EpidemicModel`.

    Example:
        >>> model = OutbreakModel(preset="npi_only", people=200, rng=1)
        >>> daily = model.run()
        >>> model.outcomes()["uptake"]
        0.0
    """

    default_behaviours = (PerceptionImitationNPI, ThresholdVaccinator)
    default_scheduler = RandomOrder(vaccinate_together=True)
    presets: ClassVar = {
        "combined": Preset("NPIs and the vaccine: the paper's baseline"),
        "npi_only": Preset("NPIs, and no vaccine", behaviours=[PerceptionImitationNPI]),
        "vaccine_only": Preset("The vaccine, and no NPIs", behaviours=[ThresholdVaccinator]),
    }
