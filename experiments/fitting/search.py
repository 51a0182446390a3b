"""pyABC's sequential Monte Carlo, with each round's runs done on an experiment's workers.

pyABC proposes and weighs the settings. It sees each unknown as a standard normal score, which is
turned into a quantile of the range. So no proposal falls outside a range, a whole number needs no
kernel of its own, and the weights give the chance that a run from the prior comes near the data.

Its database is only in memory. A fit resumes by proposing the same settings again, and finding
their runs already saved.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..design import global_random
from ..design.plan import run_seed
from . import extra
from .quantities import Floats

Evaluate = Callable[[Floats, int], Floats]
"""From a row of quantiles for each run, and the first run's number, to each run's distance."""

_RUNS_A_SAMPLE = 3  # at least, in an early round
# A proposal moves a kept run by twice the kept runs' covariance. With pyABC's usual, narrower
# kernel, a rare proposal in a tail can get much of the weight.
_KERNEL_SCALING = 2


class Round(NamedTuple):
    """How many runs a round does, and how many of the nearest it keeps."""

    runs: int
    kept: int


@dataclass(frozen=True)
class Nearest:
    """The runs of a round that came nearest the data. Any that tie with the last are kept too.

    Attributes:
        runs: Their numbers.
        quantiles: A row for each, with a column for each unknown.
        weights: Their sum estimates the chance that a run from the prior comes as near.
    """

    runs: np.typing.NDArray[np.intp]
    quantiles: Floats
    distances: Floats
    weights: Floats

    @property
    def tolerance(self) -> float:
        return float(self.distances.max())


class TooFewRunsError(ValueError):
    """Too few of a round's runs have a distance for the search to go on."""


def plan_rounds(runs: int, samples: int, unknowns: int) -> list[Round]:
    """Half the runs find where to look, in several rounds. The rest give the samples."""
    if not unknowns:
        return [Round(runs, samples)]
    count = int(np.clip(runs // 2 // (_RUNS_A_SAMPLE * samples), 1, 2 + 2 * unknowns))
    size = runs // 2 // count
    early = Round(size, min(max(samples // 2, 5 * unknowns, size // 20), size))
    return [early] * count + [Round(runs - count * size, samples)]


def search(unknowns: int, rounds: Sequence[Round], seed: int, evaluate: Evaluate) -> Nearest:
    """The nearest runs of the last round."""
    from scipy.special import ndtr

    pyabc = extra.load("pyabc")
    names = [f"score_{number}" for number in range(unknowns)]
    kept = [each.kept for each in rounds]
    found: list[Nearest] = []

    class OnWorkers(pyabc.sampler.Sampler):  # type: ignore[misc, name-defined]
        """Takes a whole round's proposals from pyABC, and has them run as one batch."""

        def sample_until_n_accepted(self, n: int, simulate_one: Any, t: int, **_: Any) -> Any:
            first, size = sum(each.runs for each in rounds[:t]), rounds[t].runs
            with global_random.seeded(run_seed(seed, 2**31 + t)):  # pyABC draws from np.random
                particles = [simulate_one() for _ in range(size)]
            scores = [[each.parameter[name] for name in names] for each in particles]
            quantiles = ndtr(np.reshape(scores, (size, unknowns)))
            distances = evaluate(quantiles, first)
            order = np.argsort(distances, kind="stable")
            if distances[order[n - 1]] == np.inf:
                raise TooFewRunsError(f"{np.isinf(distances).sum()} of {size} runs")
            near = order[distances[order] <= distances[order[n - 1]]]
            weights = np.array([particles[at].weight for at in near]) / size
            found.append(Nearest(first + near, quantiles[near], distances[near], weights))
            sample = self._create_empty_sample()
            for at in order[:n]:
                particles[at].distance = distances[at]
                sample.append(particles[at])
            self.nr_evaluations_ = size
            return sample

    with _quiet():
        # The model and the distance stand in for the runs, so that every proposal gets its weight.
        abc = pyabc.ABCSMC(
            models=lambda scores: {},
            distance_function=lambda run, data: 0,
            eps=pyabc.ConstantEpsilon(1),
            parameter_priors=pyabc.Distribution(**{name: pyabc.RV("norm") for name in names}),
            population_size=pyabc.populationstrategy.ListPopulationSize(kept),
            transitions=pyabc.MultivariateNormalTransition(_KERNEL_SCALING, lambda *_: 1),
            sampler=OnWorkers(),
        )
        abc.new("sqlite://")  # in memory
        abc.run(max_nr_populations=len(rounds))
    return found[-1]


@contextmanager
def _quiet() -> Iterator[None]:
    logger = logging.getLogger("ABC")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
