"""Find a network's close-knit groups from its contacts alone."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Indices = NDArray[np.int64]

CLUSTERED = 0.15  # the least transitivity, above chance, at which groups are worth drawing
ROUNDS = 24
SAMPLES = 4_000


def is_clustered(matrix: csr_array) -> bool:
    """Whether two of a person's contacts know each other much more often than strangers do."""
    rng = np.random.default_rng(0)
    degree = np.diff(matrix.indptr).astype(np.int64)
    if not (candidates := np.flatnonzero(degree >= 2)).size:
        return False
    people = rng.choice(candidates, SAMPLES)
    first = rng.integers(degree[people])
    second = (first + rng.integers(1, degree[people])) % degree[people]
    starts = matrix.indptr[people].astype(np.int64)
    closed = matrix[matrix.indices[starts + first], matrix.indices[starts + second]]
    return bool(closed.mean() - degree.mean() / len(degree) > CLUSTERED)


def find_communities(matrix: csr_array) -> Indices:
    """A group for each person, numbered from 0. No group spans two components.

    People join the group that raises modularity most, as in the first phase of the Louvain
    method (Blondel et al. 2008). A random half move at once, which lets NumPy do the work.
    """
    rng = np.random.default_rng(0)
    size = matrix.shape[0]
    degree = np.diff(matrix.indptr).astype(np.int64)
    group = np.arange(size)
    for _ in range(ROUNDS):
        movers = np.flatnonzero((rng.random(size) < 0.5) & (degree > 0))
        if not movers.size:
            continue
        links = matrix[movers] @ membership(group)
        row = np.repeat(np.arange(len(movers)), np.diff(links.indptr))
        person, offered = movers[row], links.indices
        stays = offered == group[person]
        volume = np.bincount(group, degree, size)[offered] - stays * degree[person]
        gain = links.data - degree[person] * volume / matrix.nnz + 1e-6 * rng.random(len(row))
        best = gain == np.maximum.reduceat(gain, links.indptr[:-1])[row]
        group[person[best]] = offered[best]
    return np.unique(group, return_inverse=True)[1].astype(np.int64)


def membership(group: Indices) -> csr_array:
    """A row a person, with a 1 in the column of their group."""
    size = len(group)
    return csr_array((np.ones(size), group, np.arange(size + 1)), shape=(size, group.max() + 1))
