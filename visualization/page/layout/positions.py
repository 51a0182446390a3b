"""Where each person is drawn. Distances are in units of the room that one person needs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path
from scipy.spatial import KDTree

from .communities import Indices, find_communities, is_clustered, membership
from .packing import ASPECT, Points, fill_frame, pack_boxes, pack_discs, sunflower

SMALL = 500  # up to this many people, every distance is fitted
PIVOTS = 24
WORK = 6_000_000  # contacts visited in spreading people out
GAP = 0.5  # around each group
COMPONENT_GAP = 1.5  # the least distance between components
SMALL_COMPONENT_GAP = 4  # the same in a small network, whose people stand further apart
MINOR_SHARE = 0.05  # a component with no more of the people than this is tiny on the page


class Layout(NamedTuple):
    """`positions` has x and y for each person, and `discs` has x, y and radius for each group."""

    positions: Points
    discs: NDArray[np.float64]


def lay_out(matrix: csr_array) -> Layout:
    """Place everyone, from a symmetric adjacency matrix. The same network always looks the same.

    Each connected component has a box to itself, and the tallest come first. People with no
    contacts come last, in widely spaced rows with no disc.
    """
    component = connected_components(_indexed(matrix), connection="strong")[1]
    (positions, discs), disc_component = _each_component(matrix, component)
    low = np.full((component.max() + 1, 2), np.inf)
    high = -low
    for owner, centres, radii in (
        (component, positions, 0.5),
        (disc_component, discs[:, :2], discs[:, 2:]),
    ):
        np.minimum.at(low, owner, centres - radii)
        np.maximum.at(high, owner, centres + radii)
    gap = SMALL_COMPONENT_GAP if len(component) <= SMALL else COMPONENT_GAP
    shifts = pack_boxes(1.08 * (high - low) + gap) - (low + high) / 2  # more room around the large
    discs[:, :2] += shifts[disc_component]
    return Layout(positions + shifts[component], discs)


def _each_component(matrix: csr_array, component: Indices) -> tuple[Layout, Indices]:
    """Every component around its own origin, and the component that each disc belongs to.

    A large network may have thousands of minor components, so each is simply drawn as one group.
    """
    people, sizes = len(component), np.bincount(component)
    has_groups = people > SMALL and is_clustered(matrix)
    is_minor = sizes <= (1 if people <= SMALL else min(SMALL, MINOR_SHARE * people))
    positions = _around_centres(matrix, component)
    owners = [np.flatnonzero(is_minor & (sizes > 1) & has_groups)]
    discs = [_discs(np.zeros((len(owners[0]), 2)), sizes[owners[0]])]
    for number in np.flatnonzero(~is_minor):
        members = np.flatnonzero(component == number)
        part = matrix if len(members) == people else matrix[members][:, members]
        if people <= SMALL:
            positions[members] = _fit_distances(part)
        elif has_groups:
            positions[members], groups = _in_groups(part)
            discs.append(groups)
            owners.append(np.full(len(groups), number))
        else:
            positions[members] = _spread(part, WORK * part.nnz // matrix.nnz)
    return Layout(positions, np.concatenate(discs)), np.concatenate(owners)


def _in_groups(matrix: csr_array) -> Layout:
    """Each group is a disc, near the groups that it meets."""
    group = find_communities(matrix)
    sizes = np.bincount(group)
    members = membership(group)
    wanted = _spread(csr_array(members.T @ matrix @ members), WORK)
    centres = pack_discs(wanted, _radii(sizes) + GAP)
    return Layout(centres[group] + _around_centres(matrix, group), _discs(centres, sizes))


def _around_centres(matrix: csr_array, group: Indices) -> Points:
    """Each person's place from the centre of their group, with the busiest people inside."""
    sizes = np.bincount(group)
    order = np.lexsort((-np.diff(matrix.indptr).astype(np.int64), group))
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return sunflower(rank) * (sizes[group] > 1)[:, None]


def _radii(sizes: Indices) -> NDArray[np.float64]:
    return np.sqrt(sizes / np.pi) + 0.2


def _discs(centres: Points, sizes: Indices) -> NDArray[np.float64]:
    return np.column_stack([centres, _radii(sizes) + GAP / 2])


def _spread(matrix: csr_array, work: int) -> Points:
    """Fill the frame evenly, with everyone drawn towards their nearest contacts."""
    rng = np.random.default_rng(0)
    size = matrix.shape[0]
    rows = np.repeat(np.arange(size), np.diff(matrix.indptr))
    points = fill_frame(_pivot_scaling(matrix, rng), 0)
    best, shortest = points, np.inf
    for _ in range(min(30, work // matrix.nnz)):
        x, y = points.T
        squares = (x[rows] - x[matrix.indices]) ** 2 + (y[rows] - y[matrix.indices]) ** 2
        if (
            length := (matrix.data * np.log1p(squares)).sum()
        ) < shortest:  # a lattice is best as it starts
            best, shortest = points, length
        weights = matrix.data * (rows != matrix.indices) / (squares + size / 400)
        pull = csr_array((weights, matrix.indices, matrix.indptr), shape=matrix.shape)
        total = (pull @ np.ones(size))[:, None]
        towards = np.divide(pull @ points, total, out=points.copy(), where=total > 0)
        points = fill_frame(0.3 * points + 0.7 * towards, rng.uniform(0, np.pi))
    return best


def _pivot_scaling(matrix: csr_array, rng: np.random.Generator) -> Points:
    """Classical scaling of the distances to a few people (Brandes & Pich 2007)."""
    size = matrix.shape[0]
    pivots = rng.choice(size, min(PIVOTS, size), replace=False)
    squares = shortest_path(_indexed(matrix), "D", unweighted=True, indices=pivots).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(squares.T @ squares)[1][:, ::-1][:, :2]
    points: Points = squares @ axes + 1e-3 * rng.standard_normal((size, 2))
    return points


def _fit_distances(matrix: csr_array) -> Points:
    """Stress majorisation (Gansner, Koren & North 2005). Shared friends shorten a contact."""
    size = matrix.shape[0]
    circles = matrix.toarray() + np.eye(size)
    shared, known = circles @ circles, circles.sum(axis=1)
    lengths = matrix.toarray() * (1.15 - shared / (known[:, None] + known - shared))
    if is_clustered(matrix):
        group = find_communities(matrix)
        lengths[group[:, None] == group] /= 2.5
    wanted = shortest_path(_indexed(csr_array(lengths)), "D")
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / size)
    points = _pivot_scaling(matrix, np.random.default_rng(0))
    for _ in range(80):
        x, y = points.T
        push = weights * wanted / np.maximum(np.hypot(x[:, None] - x, y[:, None] - y), 1e-9)
        points = inverse @ (push.sum(axis=1)[:, None] * points - push @ points)
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1] * [ASPECT, 1]
    return _apart(points * 3 * np.sqrt(size) / np.ptp(points, axis=0).max())


def _apart(points: Points) -> Points:
    """Nudge people until no dot hides another."""
    points = points + 1e-3 * np.random.default_rng(0).standard_normal(points.shape)
    for _ in range(100):
        first, second = KDTree(points).query_pairs(1.2, output_type="ndarray").T
        if not first.size:
            break
        between = points[first] - points[second]
        nudge = between * (1.3 / np.linalg.norm(between, axis=1, keepdims=True) - 1) / 3
        np.add.at(points, first, nudge)
        np.add.at(points, second, -nudge)
    return points


def _indexed(matrix: csr_array) -> csr_array:
    """The matrix with the 32-bit indices that SciPy's graph routines need."""
    parts = matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return csr_array(parts, shape=matrix.shape)
