"""Random draws keyed by seed, purpose, day and person, so that call order does not matter."""

import zlib
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..compiled import formula, kernel


@lru_cache(maxsize=1024)
def purpose_key(purpose: str) -> int:
    """The number that stands for a named purpose."""
    if not isinstance(purpose, str):
        raise TypeError(f'A draw is named by text, as in person.draw("hears"), not by {purpose!r}.')
    return zlib.crc32(purpose.encode())


MOST_OTHERS = 2**30  # that `with_other` tells apart
ORDER = purpose_key("epichoice order")


@formula
def _mix(bits: np.uint64, key: int) -> np.uint64:
    """Fold `key` into `bits` with the SplitMix64 function (Steele, Lea & Flood 2014)."""
    bits = bits + np.uint64(key + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@formula
def uniform(seed: int, purpose: int, day: int, i: int) -> float:
    """Person `i`'s draw from 0 up to 1, for use inside kernels."""
    bits = _mix(_mix(_mix(np.uint64(seed), purpose), day), i)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@formula
def with_other(purpose: int, other: int) -> int:
    """The purpose of a draw that also depends on a second person."""
    return purpose + ((other + 1) << 32)


@kernel
def draw_one(seed: int, purpose: int, day: int, i: int) -> float:
    """`uniform`, for use from Python."""
    return uniform(seed, purpose, day, i)


@kernel
def draw_each(seed: int, purpose: int, day: int, draws: NDArray[np.float64]) -> None:
    """Fill `draws` with everyone's draw."""
    for i in range(len(draws)):
        draws[i] = uniform(seed, purpose, day, i)


@kernel
def draw_pairs(
    seed: int, purpose: int, day: int, pairs: NDArray[np.int64], draws: NDArray[np.float64]
) -> None:
    """Fill `draws` with the draw of each pair's first person with its second."""
    for k in range(len(draws)):
        draws[k] = uniform(seed, with_other(purpose, pairs[k, 1]), day, pairs[k, 0])


@kernel
def shuffle(seed: int, day: int, order: NDArray[np.uint32]) -> None:
    """Fill `order` with the day's random order of people (inside-out Fisher–Yates)."""
    for i in range(len(order)):
        j = np.uint32(uniform(seed, ORDER, day, i) * (i + 1))
        order[i] = order[j]
        order[j] = i
