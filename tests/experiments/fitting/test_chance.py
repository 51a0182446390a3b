"""Chance's share of the variance, on formulas whose share is known.

Run as a script, this prints the bias and the coverage that the manual gives.
"""

import numpy as np
import pytest
from scipy.special import ndtri

from epichoice.experiments.chance import share_of_chance
from epichoice.experiments.design.sampling import Range
from epichoice.experiments.sensitivity import CHANCE, _analyse, _design

# Each is its share, and a function of a uniform parameter x and a uniform draw u.
TOYS = {
    "line": (1 / 2, lambda x, u: 12**0.5 * x + ndtri(u)),
    "threshold": (1 / 2, lambda x, u: (x > 1 / 4) / (3 / 16) ** 0.5 + ndtri(u)),
    "skewed": (1 / 2, lambda x, u: 12**0.5 * x - np.log(u)),
    "takes off or dies out": (2 / 3, lambda x, u: 1.0 * (u < x)),
    "little chance": (1 / 10, lambda x, u: 3 * 12**0.5 * x + ndtri(u)),
    "mostly chance": (9 / 10, lambda x, u: 12**0.5 * x + 3 * ndtri(u)),
}


def measure(method, samples, seeds):
    """For each toy, the mean estimate and the share of the intervals that hold the truth."""
    found = []
    for seed in range(seeds):
        points, _ = _design(method, ["x", CHANCE], samples, seed)
        draws = np.random.default_rng(seed).random(4 * samples)[points[:, :, 1].astype(int)]
        outcomes = {name: toy(points[:, :, 0], draws) for name, (_, toy) in TOYS.items()}
        found.append(_analyse(method, {"x": Range(0, None, 1)}, points, outcomes, seed)[1])
    chance, low, high = np.transpose(found, (2, 0, 1))
    truth = [share for share, _ in TOYS.values()]
    return chance.mean(axis=0), ((low <= truth) & (truth <= high)).mean(axis=0)


def test_four_pairs_worked_by_hand():
    # The means are 1, 3, 5 and 7, so the mean squares are 40/3 between the pairs and 2 within.
    found = share_of_chance(np.array([[0, 2], [2, 4], [4, 6], [6, 8.0]]))
    assert found.chance == pytest.approx(2 / (1 + 20 / 3))
    # Without an outer pair the means' squares add up to 8, and without an inner one to 56/3.
    # With t = 3.1824, the jackknife's factor is 10.33, which is over the 9.98 of F(3, 4).
    factor = (7 / 3) ** (3.1824 * 3**0.5 / 2)
    assert (found.low, found.high) == pytest.approx((2 / (1 + 20 / 3 * factor), 1), abs=1e-5)


@pytest.mark.parametrize(
    ("pairs", "expected"),
    [
        ([[1, 1], [2, 2], [3, 3], [4, 4]], [0, 0, 0]),
        ([[0, 1], [1, 0], [0, 1], [1, 0]], [1, 0, 1]),
        ([[0, 1], [0, 0], [0, 0], [0, 0]], [1, 0, 1]),
        ([[1, 1]] * 4, [np.nan] * 3),
    ],
)
def test_pairs_with_little_to_tell(pairs, expected):
    assert share_of_chance(np.array(pairs, float)) == pytest.approx(expected, nan_ok=True)


@pytest.mark.slow
def test_a_morris_screen_finds_the_share_whatever_the_shape():
    means, coverage = measure("morris", samples=20, seeds=400)
    # An estimate's sd is up to 0.2, so these allow three standard errors. A share stops at 1,
    # which lowers the mean of the last toy.
    assert means[:-1] == pytest.approx([share for share, _ in TOYS.values()][:-1], abs=0.03)
    assert (coverage > 0.92).all()


if __name__ == "__main__":
    for setting in ("sobol", 256, 500), ("morris", 20, 2000), ("morris", 100, 2000):
        for name, mean, coverage in zip(TOYS, *measure(*setting), strict=True):
            print(*setting, f"{name}: {mean:.3f} for {TOYS[name][0]:.3f}, {coverage:.1%} covered")
