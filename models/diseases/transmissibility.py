"""The R₀ that a disease gives on a network, and the transmission that gives a chosen R₀."""

import copy
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ...engine.state.structs import Numbers
from ...networks.contacts import ContactNetwork
from ...networks.layers import MOST_DAYS
from .disease import Disease

_AT_ONCE = 1_000_000  # exponents in memory
_NEGLIGIBLE = 1e-12
_NEARLY_CERTAIN = 0.99


def excess_degree(network: ContactNetwork) -> float:
    """⟨k(k − 1)⟩ / ⟨k⟩: the further contacts of someone who was reached along a contact."""
    degree = network.degree.astype(float)
    return float((degree * (degree - 1)).sum() / degree.sum()) if degree.any() else 0.0


def estimate_r0(disease: Disease, network: ContactNetwork, continuous: bool = False) -> float:
    """R₀ with no behaviours, immunity or clustering.

    It is Σᵢ(sᵢ² − Σⱼ Tᵢⱼ²) / Σᵢ sᵢ, where Tᵢⱼ is the chance that a case infects one contact and
    sᵢ = Σⱼ Tᵢⱼ. With one T for all, that is T·⟨k(k − 1)⟩/⟨k⟩ (Newman 2002).
    """
    if network.layers is None:
        return disease.transmissibility(continuous) * excess_degree(network)
    pairs = _pairs(network)
    step = max(1, _AT_ONCE // pairs.on_day.shape[1])
    chances = [
        _chances(disease, (pairs.kinds[k : k + step] @ pairs.on_day).toarray(), continuous)
        for k in range(0, pairs.kinds.shape[0], step)
    ]
    each = np.concatenate([*chances, []])[pairs.kind_of]
    sums = np.bincount(pairs.person, each)
    return float((sums @ sums - each @ each) / sums.sum()) if sums.any() else 0.0


class _Pairs(NamedTuple):
    """The ordered pairs of people, in kinds that meet alike."""

    person: NDArray[np.int64]
    kind_of: NDArray[np.int64]
    kinds: csr_array  # [kind, graph]: the weight
    on_day: csr_array  # [graph, day]: the strength, on the days of that graph


@lru_cache(maxsize=1)
def _pairs(network: ContactNetwork) -> _Pairs:
    table, size = network.layers, len(network)
    assert table
    lengths = [len(days) for days in table.days]
    period = math.lcm(*lengths) if math.lcm(*lengths) <= MOST_DAYS else max(lengths)
    graphs = np.concatenate([np.resize(days, period) for days in table.days])
    strengths = np.repeat(np.multiply(table.strengths, table.transmits), period)
    on_day = csr_array(
        (strengths, (graphs, np.arange(len(graphs)) % period)),
        shape=(len(table.layer_of_graph), period),
    )
    graph, other = np.divmod(table.keys.astype(np.int64), size)
    person = np.repeat(np.arange(size), np.diff(table.starts))
    pairs, pair_of = np.unique(person * size + other, return_inverse=True)
    weights = csr_array((table.weights, (pair_of, graph)), shape=(len(pairs), on_day.shape[0]))
    # Pairs whose weights give one sum with random factors have the same weights.
    sums = weights @ np.random.default_rng(0).random(weights.shape[1])
    _, firsts, kind_of = np.unique(sums, return_index=True, return_inverse=True)
    return _Pairs(pairs // size, kind_of, weights[firsts], on_day)


def _chances(disease: Disease, exponents: Numbers, continuous: bool) -> Numbers:
    """T for each row of daily exponents, as the mean over the day on which the illness starts."""
    period, days = disease.infectious_period(), exponents.shape[1]
    is_certain = not continuous and disease.transmission_on(disease.introduction_day) == 1
    rates = exponents * disease.transmission_rate_on(disease.introduction_day)
    escapes = (exponents == 0) * 1.0 if is_certain else np.exp(-rates)
    caught = 1 - escapes if is_certain else -np.expm1(-rates)
    if period.exponential_mean:
        recovery = 1 / period.exponential_mean
        still_ill = np.exp(-recovery * np.arange(days + 1))
        if continuous and recovery:  # within a day, transmission races recovery
            caught = -np.expm1(-rates - recovery) * rates / (rates + recovery)
    else:
        still_ill = np.concatenate([np.ones(period.shortest), 1 - period.cumulative, [0]])
    total, escaped = np.zeros_like(rates), np.ones_like(rates)
    for day, share in enumerate(still_ill[:-1][still_ill[:-1] > _NEGLIGIBLE]):
        total += share * escaped * np.roll(caught, -day, axis=1)
        escaped *= np.roll(escapes, -day, axis=1)
    # An exponential illness starts afresh after each round of the days: a geometric series.
    left = 1 - still_ill[-1] * escaped
    return np.asarray(np.divide(total, left, out=np.zeros_like(total), where=left > 0).mean(axis=1))


def transmission_for(
    r0: float, disease: Disease, network: ContactNetwork, continuous: bool = False
) -> float:
    """The value of `disease.transmission_parameter` at which `estimate_r0` gives `r0`."""
    from scipy.optimize import brentq  # slow to import, and seldom needed

    trial = copy.copy(disease)

    def shortfall(value: float) -> float:
        setattr(trial, disease.transmission_parameter, value)
        return r0 - estimate_r0(trial, network, continuous)

    highest = disease.declared[disease.transmission_parameter].le or 1e6
    if (missing := shortfall(highest)) > 0:
        raise ValueError(
            f"r0={r0:g} is out of reach: this network gives at most {r0 - missing:.3g}, "
            "even if every contact transmits. Ask for less."
        )
    found = float(brentq(shortfall, 0, highest, xtol=1e-15))
    is_nearly_certain = network.layers and highest == 1 and found > _NEARLY_CERTAIN
    if is_nearly_certain and (_is_light(network) or abs(shortfall(found)) > 1e-6 * r0):
        raise ValueError(
            f"r0={r0:g} needs a chance of infection of nearly 1, since the weights are so small. "
            "Care would then count for far too much. Raise the layers' strength."
        )
    return found


def _is_light(network: ContactNetwork) -> bool:
    """Whether the mean contact counts for less than 1."""
    pairs = _pairs(network)
    strengths = pairs.on_day.max(axis=1).toarray().ravel()
    exponents = pairs.kinds.data * strengths[pairs.kinds.indices]
    return bool(exponents[exponents > 0].mean() < 1)
