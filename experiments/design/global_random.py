"""Repeatable runs for behaviours that draw from `random` or `np.random`."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import numpy as np

PYTHON_GENERATOR: random.Random = vars(random)["_inst"]
NUMPY_GENERATOR: np.random.RandomState = vars(np.random.mtrand)["_rand"]

# Dask's own threads draw from `random`, so code that is sent to a worker gets this twin of it.
_twin_generator = random.Random()
_twin = ModuleType("random")
for _name, _member in vars(random).items():
    _draws = getattr(_member, "__self__", None) is PYTHON_GENERATOR
    setattr(_twin, _name, getattr(_twin_generator, _name) if _draws else _member)

SHARED = (random, PYTHON_GENERATOR, NUMPY_GENERATOR)


def in_worker(place: int) -> Any:
    """What stands for `SHARED[place]` in a worker. A copy would not be seeded for each run."""
    return (_twin, _twin_generator, NUMPY_GENERATOR)[place]


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed the global generators for one run, and afterwards put them back as they were."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    for generator in (PYTHON_GENERATOR, _twin_generator):
        generator.seed(f"global {seed}")  # not the stream of the model's own `random`
    np.random.seed(divmod(seed, 2**32))
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)
