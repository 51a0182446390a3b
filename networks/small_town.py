"""A made-up town for teaching. Its numbers are round ones of our own choosing, not measurements."""

import networkx as nx
import numpy as np

from .generators import Edges, as_graph, check_arguments, cliques, cut, first_uses
from .layers import Layer

TOWN = "town"

#: The shares of households with 1, 2, 3, 4 and 5 people.
HOUSEHOLD_SIZES = (0.3, 0.35, 0.15, 0.15, 0.05)
#: The share of households of one or two in which everyone is retired.
RETIRED_SHARE = 0.35
#: The share of people from 18 to 64 who go out to work.
WORKING_SHARE = 0.75
LARGEST_CLASS, LARGEST_WORKPLACE = 30, 20


def town(people: int = 10_000, mean_degree: float = 20, seed: int | None = 0) -> list[Layer]:
    """An illustrative town with ages, weekends, and layers for home, school, work and community.

    Everyone has the attribute "age", and day 1 is a Monday. `mean_degree` is the mean number of
    people whom a person meets in a week. The same `seed` gives the same network, and None gives a
    new one each time.

    Example:
        >>> [layer.name for layer in town(people=200)]
        ['home', 'school', 'work', 'community']
    """
    check_arguments(people, mean_degree, seed)
    people, rng = int(people), np.random.default_rng(seed)
    sizes = iter((1 + rng.choice(len(HOUSEHOLD_SIZES), people, p=HOUSEHOLD_SIZES)).tolist())
    households = cut(people, lambda _: next(sizes))
    ages = _ages(households, rng)
    home = cliques(np.arange(people), households)

    # What the homes leave of the mean degree sets the size of a class and of a workplace.
    spare = mean_degree - 2 * len(home) / people
    if spare < 0:
        raise ValueError(
            f"town needs a mean_degree of at least {np.ceil(20 * len(home) / people) / 10:g}, "
            f"which its households alone give, not {mean_degree:g}."
        )
    pupils = rng.permutation(np.flatnonzero((ages >= 5) & (ages < 18)))
    pupils = pupils[np.argsort(ages[pupils], kind="stable")]
    school = _groups(pupils, min(1 + int(spare), LARGEST_CLASS))
    works = (ages >= 18) & (ages < 65) & (rng.random(people) < WORKING_SHARE)
    work = _groups(rng.permutation(np.flatnonzero(works)), min(1 + int(spare), LARGEST_WORKPLACE))
    wanted = round(people * mean_degree / 2)
    community = _strangers(np.concatenate([home, school, work]), people, wanted, rng)

    graphs = [as_graph(people, pairs) for pairs in (home, school, work, community, home[:0])]
    for graph in graphs:
        nx.set_node_attributes(graph, dict(enumerate(ages.tolist())), "age")
    homes, classes, workplaces, streets, closed = graphs
    return [
        Layer("home", homes),
        Layer("school", [classes] * 5 + [closed] * 2),
        Layer("work", [workplaces] * 5 + [closed] * 2),
        Layer("community", streets),
    ]


def _ages(households: Edges, rng: np.random.Generator) -> Edges:
    """The first two people in a household are adults of about one age, and the rest children."""
    _, starts, home_of, sizes = np.unique(
        households, return_index=True, return_inverse=True, return_counts=True
    )
    count, people = len(sizes), len(households)
    retired = rng.random(count) < RETIRED_SHARE
    without_children = np.where(retired, rng.integers(67, 88, count), rng.integers(20, 63, count))
    adults = np.where(sizes > 2, rng.integers(28, 51, count), without_children)[home_of]
    adults += rng.integers(-2, 3, people)
    # A child is at least 18 years younger than either adult.
    children = rng.integers(0, np.clip(adults - 21, 1, 18))
    return np.where(np.arange(people) - starts[home_of] < 2, adults, children)


def _groups(line: Edges, size: int) -> Edges:
    return cliques(line, cut(len(line), lambda _: size))


def _strangers(known: Edges, people: int, wanted: int, rng: np.random.Generator) -> Edges:
    """Random pairs who do not meet elsewhere, enough to make `wanted` pairs in all."""
    pairs = known[first_uses(known, people)]
    start = len(pairs)
    while len(pairs) < wanted:
        pairs = np.concatenate([pairs, rng.integers(people, size=(wanted, 2))])
        pairs = pairs[first_uses(pairs, people)]
    return pairs[start:wanted]
