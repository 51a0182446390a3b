import pandas as pd
import pytest

from epichoice.experiments import fit
from epichoice.models import EpidemicModel


class Toy(EpidemicModel):
    """Its reporter `y` is `level` plus normal noise, so that its posteriors have closed forms."""

    default_network = "poisson"
    level = 100.0
    noise = 1.0
    idle = 0.0
    count: int = 0

    def __init__(self, **keywords):
        small = {"people": 4, "mean_degree": 2, "initial_infected": 0}
        reporters = {"y": lambda model: model.y()}
        super().__init__(**{"model_reporters": reporters, **small, **keywords})

    def y(self):
        return self.level + 10 * self.count + self.noise * self.rng.normal()


@pytest.fixture(scope="session")
def toy():
    return Toy


@pytest.fixture(scope="session")
def fit_toy():
    """A small fit to one value of `y`, on day 0."""

    def fit_toy(ranges, observed=100, model=Toy, **options):
        data = pd.DataFrame({"day": [0], "y": [observed]})
        usual = {"samples": 20, "runs": 120, "seed": 1, "workers": 1}
        return fit(model, data, "y", ranges, **usual | options)

    return fit_toy
