"""Seeded random contact networks, with people labelled 0, 1, 2, ..."""

import math
from collections.abc import Callable
from numbers import Integral, Real

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Edges = NDArray[np.int64]

# These three were fitted so that the outbreak model meets results of Andrews & Bauch 2016.
ACTIVITY_VARIATION = 0.85
PLACE_MIXING = 0.2
PLACE_SHARE = 0.88


def city(people: int = 10_000, mean_degree: float = 39.8, seed: int | None = 0) -> nx.Graph:
    """Households, places and casual contacts: a fitted stand-in for the Portland network.

    The mean number of contacts is roughly `mean_degree`, which must be above 2. Its nodes are 0, 1,
    2 and so on. The same `seed` gives the same network, and None gives a new one each time.
    """
    return as_graph(people, generate_edges("city", people, mean_degree, seed))


def poisson(people: int = 5_000, mean_degree: float = 10, seed: int | None = 0) -> nx.Graph:
    """Contacts between pairs chosen uniformly (Erdős & Rényi 1959), so degrees are Poisson.

    Its nodes are 0, 1, 2 and so on. The same `seed` gives the same network, and None gives a new
    one each time.

    Example:
        >>> poisson(people=100, mean_degree=6).number_of_edges()
        300
    """
    return as_graph(people, generate_edges("poisson", people, mean_degree, seed))


def regular(people: int = 40_000, mean_degree: float = 4, seed: int | None = 0) -> nx.Graph:
    """A random network in which everyone has exactly `mean_degree` contacts.

    `mean_degree` is a whole number, and `people` times it must be even. Its nodes are 0, 1, 2 and
    so on. The same `seed` gives the same network, and None gives a new one each time.

    Example:
        >>> {degree for _, degree in regular(people=100, mean_degree=4).degree}
        {4}
    """
    return as_graph(people, generate_edges("regular", people, mean_degree, seed))


def power_law(people: int = 10_000, mean_degree: float = 39.8, seed: int | None = 0) -> nx.Graph:
    """A network with hubs: the static model of Goh, Kahng & Kim 2001, with exponent 3.

    Its nodes are 0, 1, 2 and so on. The same `seed` gives the same network, and None gives a new
    one each time.
    """
    return as_graph(people, generate_edges("power_law", people, mean_degree, seed))


GENERATORS: dict[str, Callable[..., nx.Graph]] = {
    generator.__name__: generator for generator in (city, poisson, regular, power_law)
}


def generate_edges(name: str, people: int, mean_degree: float, seed: int | None) -> Edges:
    """The contacts of a named network, one pair a row, without the cost of a networkx graph."""
    makers = {"city": _city, "poisson": _poisson, "regular": _regular, "power_law": _power_law}
    if name not in makers:
        raise ValueError(
            f"No network is named {name!r}. Choose from {', '.join(makers)}, town, portland, "
            "or read a file with read_network(path)."
        )
    check_arguments(people, mean_degree, seed)
    return makers[name](int(people), mean_degree, np.random.default_rng(seed))


def check_arguments(people: int, mean_degree: float, seed: int | None) -> None:
    """Refuse what no generator can use."""
    if not isinstance(people, Integral) or people < 1:
        raise ValueError(f"people must be a whole number, 1 or more, not {people!r}.")
    if not isinstance(mean_degree, Real) or not 0 <= mean_degree <= people - 1:
        raise ValueError(
            f"mean_degree must be from 0 to {people - 1} among {people} people, "
            f"not {mean_degree!r}. Lower it, or add people."
        )
    if seed is not None and (not isinstance(seed, Integral) or seed < 0):
        raise ValueError(f"A network's seed must be a whole number, 0 or more, not {seed!r}.")


def as_graph(people: int, edges: Edges) -> nx.Graph:
    """The graph of everyone. One shared object a label keeps it small and quick to walk."""
    labels = np.arange(people).astype(object)
    graph = nx.Graph()
    graph.add_nodes_from(labels)
    graph.add_edges_from(zip(labels[edges[:, 0]], labels[edges[:, 1]], strict=True))
    return graph


def first_uses(pairs: Edges, people: int) -> Edges:
    """The rows of `pairs` that are neither a self-loop nor a repeat, in order."""
    low, high = np.minimum(*pairs.T), np.maximum(*pairs.T)
    _, first = np.unique(low * people + high, return_index=True)
    first.sort()
    return np.asarray(first[low[first] != high[first]], dtype=np.int64)


def _match(stubs: Edges, rng: np.random.Generator) -> Edges:
    return rng.permutation(stubs)[: len(stubs) // 2 * 2].reshape(-1, 2)


def cut(people: int, size_at: Callable[[int], int]) -> Edges:
    """Cut a line into groups, each sized where it starts. Returns where each person's ends."""
    ends = np.empty(people, dtype=np.int64)
    start = 0
    while start < people:
        end = min(start + size_at(start), people)
        ends[start:end] = end
        start = end
    return ends


def cliques(line: Edges, ends: Edges) -> Edges:
    """Every pair within each group of a line of people that `cut` has divided."""
    later = ends - np.arange(len(line)) - 1
    first = np.repeat(np.arange(len(line)), later)
    gap = np.arange(len(first)) - np.repeat(np.cumsum(later) - later, later) + 1
    return np.column_stack([line[first], line[first + gap]])


def _city(people: int, mean_degree: float, rng: np.random.Generator) -> Edges:
    if mean_degree <= 2:
        raise ValueError("city needs a mean_degree above 2, which its households alone give.")
    shape = ACTIVITY_VARIATION**-2
    activity = rng.gamma(shape, (mean_degree - 2) / shape, people)
    households = cliques(rng.permutation(people), cut(people, lambda _: 1 + rng.poisson(1.5)))
    line = np.argsort(np.log(activity) + PLACE_MIXING * rng.standard_normal(people))
    ends = cut(people, lambda at: 1 + round(PLACE_SHARE * activity[line[at : at + 20]].mean()))
    stubs = np.repeat(np.arange(people), rng.poisson((1 - PLACE_SHARE) * activity))
    pairs = np.concatenate([cliques(line, ends), households, _match(stubs, rng)])
    # Number people place by place, in a random order of places: neighbours then lie side by
    # side in memory, and a label says nothing about how active someone is.
    labels = np.empty(people, dtype=np.int64)
    labels[line[np.argsort(rng.random(people + 1)[ends], kind="stable")]] = np.arange(people)
    return labels.take(pairs[first_uses(pairs, people)])


def _weighted_pairs(
    weights: NDArray[np.float64], mean_degree: float, rng: np.random.Generator
) -> Edges:
    """Draw both ends of each contact in proportion to `weights` until there are enough."""
    people = len(weights)
    wanted = round(people * mean_degree / 2)
    pairs = np.empty((0, 2), dtype=np.int64)
    while len(pairs) < wanted:
        more = rng.choice(people, (math.ceil(wanted * 1.05), 2), p=weights / weights.sum())
        pairs = np.concatenate([pairs, more])
        pairs = pairs[first_uses(pairs, people)]
    return pairs[:wanted]


def _poisson(people: int, mean_degree: float, rng: np.random.Generator) -> Edges:
    return _weighted_pairs(np.ones(people), mean_degree, rng)


def _power_law(people: int, mean_degree: float, rng: np.random.Generator) -> Edges:
    return _weighted_pairs(np.arange(1.0, people + 1) ** -0.5, mean_degree, rng)


def _regular(people: int, mean_degree: float, rng: np.random.Generator) -> Edges:
    degree = int(mean_degree)
    if degree != mean_degree or people * degree % 2:
        raise ValueError(
            "regular needs a whole mean_degree, and people × mean_degree must be even, "
            f"not {people} × {mean_degree}."
        )
    if degree > people / 10:  # too dense for rematching to settle
        sparse = min(degree, people - 1 - degree)
        graph = nx.random_regular_graph(sparse, people, seed=int(rng.integers(2**32)))
        graph = graph if sparse == degree else nx.complement(graph)
        return np.array(graph.edges, dtype=np.int64).reshape(-1, 2)
    pairs = _match(np.repeat(np.arange(people), degree), rng)
    while len(good := first_uses(pairs, people)) < len(pairs):
        # Match the stubs of loops and repeats again, along with as many sound contacts.
        again = np.ones(len(pairs), dtype=bool)
        again[good] = False
        again[rng.integers(len(pairs), size=len(pairs) - len(good))] = True
        pairs[again] = _match(pairs[again].ravel(), rng)
    return pairs
