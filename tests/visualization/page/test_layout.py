"""The layout shows structure that it was not told about, and hides nobody."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import block_diag, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from epichoice.networks import ContactNetwork
from epichoice.visualization.page.layout.communities import find_communities, is_clustered
from epichoice.visualization.page.layout.packing import pack_boxes, pack_discs
from epichoice.visualization.page.layout.positions import SMALL, lay_out


def matrix_of(graph):
    return ContactNetwork.from_graph(graph).matrix


def closest(points):
    return KDTree(points).query(points, 2)[0][:, 1].min()


def contact_length(matrix, points):
    """The median length of a contact, as a share of the median distance between any two."""
    first, second = matrix.nonzero()
    lengths = np.linalg.norm(points[first] - points[second], axis=1)
    return np.median(lengths) / np.median(pdist(points[:: 1 + len(points) // 500]))


def side_by_side(*graphs):
    return csr_array(block_diag([matrix_of(graph) for graph in graphs], format="csr"))


def discs_holding(layout):
    """A row a person and a column a disc."""
    positions, discs = layout
    return np.linalg.norm(positions[:, None] - discs[:, :2], axis=2) < discs[:, 2]


def gaps(low, high):
    """The clear distance between each two boxes, which is negative if they overlap."""
    first, second = np.triu_indices(len(low), 1)
    return np.maximum(low[first] - high[second], low[second] - high[first]).max(axis=1)


def test_planted_groups_are_found():
    graph = nx.planted_partition_graph(30, 20, 0.9, 0.003, seed=1)
    groups = find_communities(matrix_of(graph)).reshape(30, 20)
    assert (groups == groups[:, :1]).all()
    assert len(set(groups[:, 0])) == 30


@pytest.mark.parametrize("name", ["city", "poisson", "regular", "power_law"])
def test_only_the_city_has_groups(name):
    assert is_clustered(ContactNetwork.generate(name, 2000, 20, 0).matrix) == (name == "city")


def test_most_of_the_citys_contacts_lie_within_a_disc():
    matrix = ContactNetwork.generate("city", 3000, 39.8, 0).matrix
    inside = discs_holding(lay_out(matrix))
    np.testing.assert_array_equal(inside.sum(axis=1), matrix.sum(axis=1) > 0)
    disc, (first, second) = inside.argmax(axis=1), matrix.nonzero()
    assert (disc[first] == disc[second]).mean() > 0.8  # places hold 88% of 37.8 of 39.8 contacts
    assert np.bincount(disc).max() < 250


@pytest.mark.parametrize("side", [12, 40])
def test_a_lattice_is_unfolded(side):
    matrix = matrix_of(nx.grid_2d_graph(side, side))
    # On the true lattice the median distance is about half the side.
    assert contact_length(matrix, lay_out(matrix).positions) < 2 * (2 / side)


@pytest.mark.parametrize(
    "graph",
    [
        nx.empty_graph(1),
        nx.empty_graph(2),
        nx.empty_graph(700),
        nx.star_graph(60),
        nx.star_graph(900),
        nx.complete_graph(80),
        nx.caveman_graph(1, 520),
        nx.disjoint_union(nx.caveman_graph(1, 5), nx.empty_graph(600)),
        nx.caveman_graph(200, 3),
        nx.path_graph(400),
    ],
    ids=str,
)
def test_nobody_is_hidden_in_an_awkward_network(graph):
    positions = lay_out(matrix_of(graph)).positions
    assert positions.shape == (len(graph), 2)
    assert closest(positions) > 0.8


@settings(derandomize=True, max_examples=25, deadline=None, database=None)
@given(st.integers(1, 40), st.floats(0, 1), st.integers(0, 9))
def test_any_small_network_has_one_finite_layout(size, density, seed):
    matrix = matrix_of(nx.gnp_random_graph(size, density, seed=seed))
    positions = lay_out(matrix).positions
    assert np.isfinite(positions).all()
    assert closest(positions) > 0.8
    np.testing.assert_array_equal(positions, lay_out(matrix).positions)


@settings(derandomize=True, max_examples=25, deadline=None, database=None)
@given(st.lists(st.floats(1, 12), min_size=2, max_size=30))
def test_discs_never_overlap(radii):
    radii = np.array(radii)
    centres = pack_discs(np.random.default_rng(0).random((len(radii), 2)), radii)
    first, second = np.triu_indices(len(radii), 1)
    assert (pdist(centres) >= radii[first] + radii[second] - 1e-9).all()


@settings(derandomize=True, max_examples=25, deadline=None, database=None)
@given(st.lists(st.tuples(st.floats(1, 50), st.floats(1, 50)), min_size=2, max_size=30))
def test_boxes_never_overlap(sizes):
    sizes = np.array(sizes)
    centres = pack_boxes(sizes)
    assert gaps(centres - sizes / 2, centres + sizes / 2).min() > -1e-9


SHAPES = st.sampled_from([nx.empty_graph, nx.path_graph, nx.star_graph, nx.complete_graph])


@pytest.mark.parametrize(
    "rest",
    [nx.empty_graph(1), nx.path_graph(SMALL), nx.ring_of_cliques(SMALL // 20, 20)],
    ids=["small", "large", "large and clustered"],
)
@settings(derandomize=True, max_examples=8, deadline=None, database=None)
@given(st.lists(st.tuples(SHAPES, st.integers(1, 50)), min_size=1, max_size=5), st.integers(0, 9))
def test_components_never_overlap(rest, parts, seed):
    matrix = side_by_side(rest, *(shape(size) for shape, size in parts))
    order = np.random.default_rng(seed).permutation(matrix.shape[0])
    matrix = matrix[order][:, order]
    layout = lay_out(matrix)
    count, component = connected_components(matrix)
    points = [layout.positions[component == number] for number in range(count)]
    low, high = (np.array([end(each, axis=0) for each in points]) for end in (np.min, np.max))
    assert gaps(low, high).min() > 2
    assert all(len(set(component[inside])) == 1 for inside in discs_holding(layout).T)


@pytest.mark.parametrize("households", [0, 5, 150])
def test_people_with_no_contacts_stand_apart_with_no_disc(households):
    matrix = side_by_side(nx.empty_graph(40), *[nx.complete_graph(4)] * households)
    layout = lay_out(matrix)
    assert not discs_holding(layout)[:40].any()
    assert KDTree(layout.positions).query(layout.positions[:40], 2)[0][:, 1].min() > 2.5
    np.testing.assert_array_equal(layout.positions, lay_out(matrix).positions)


def test_each_separate_household_has_a_disc_and_together_they_fill_the_frame():
    layout = lay_out(matrix_of(nx.caveman_graph(200, 4)))
    np.testing.assert_array_equal(discs_holding(layout), np.repeat(np.eye(200), 4, axis=0))
    width, height = np.ptp(layout.positions, axis=0)
    assert 1 < width / height < 2


def test_a_component_keeps_its_shape_beside_others():
    lattice = nx.grid_2d_graph(25, 25)
    alone = lay_out(matrix_of(lattice)).positions
    beside = lay_out(side_by_side(lattice, nx.path_graph(3), nx.empty_graph(50))).positions
    np.testing.assert_allclose(beside[:625] - beside[0], alone - alone[0], atol=1e-9)
