"""The arrays that hold everyone's state."""

import math
from typing import Any

import numpy as np

from ...networks.contacts import ContactNetwork
from ..compiled import inlined
from .layers import NO_LAYER, Layers
from .structs import (
    Bytes,
    Counts,
    CountTable,
    Flags,
    Integers,
    IntegerTable,
    Numbers,
    Positions,
    Struct,
)

# The values of `Health`. Kernels and NumPy compare plain integers faster.
STATES = 6
SUSCEPTIBLE, EXPOSED, INFECTIOUS, RECOVERED, IMMUNISED, DEAD = range(STATES)

NOBODY = NEVER = -1

# The places in `Columns.totals`. The first five start again with each season.
CASES, KNOWN_CASES, VACCINATED, EXPOSURES, GUARDED_EXPOSURES = range(5)
PROTECTIVE, DOSES_PENDING, LOOKS_AHEAD, CONTACT_ENDS, SEEM_INFECTIOUS, NEW_CASES = range(5, 11)
NEW_DOSES = 11
CHANGES = 12  # rises with each change to anyone, other than to their protection or precautions


def each(value: float) -> Any:
    """In `Columns`: everyone's entry at the start, where that is not 0."""
    return value


class Columns(Struct):
    """One entry a person, unless said otherwise. `transitions` and `rewiring` keep the counts."""

    starts: Positions
    contacts: Positions
    degree: Counts
    layers: Layers

    health: Bytes
    feels_susceptible: Flags = each(True)  # has noticed no illness this season
    asymptomatic: Flags  # for good, or while they await their symptoms
    awaits_symptoms: Flags
    ever_infected: Flags  # this season
    known_case: Flags  # infected this season, and noticed
    vaccinated: Flags  # this season
    has_dose: Flags  # vaccinated, with a dose that has not worn off
    dose_works: Flags  # an all-or-nothing dose has taken effect, and has not worn off
    protective: Flags
    asked_to_isolate: Flags  # today
    took_precautions: Flags  # while infectious this season
    protection: Numbers
    precautions: Numbers
    stage_ends: Numbers = each(math.inf)  # when they next move on, other than by infection
    illness_ends: Numbers
    dose_acts: Numbers = each(math.inf)  # when a dose that works takes effect
    dose_wanes: Numbers = each(math.inf)
    leak: Numbers = each(1)  # the share of the risk that a leaky vaccine leaves
    susceptibility: Numbers = each(1)
    infectiousness: Numbers = each(1)
    death_probability: Numbers
    infections: Counts  # in all seasons
    doses: Counts  # in all seasons
    infection_day: Counts = each(NEVER)
    infected_by: Counts = each(NOBODY)
    infection_layer: Counts = each(NO_LAYER)
    vaccination_day: Counts = each(NEVER)

    # What people see of their neighbours, which leaves out asymptomatic cases.
    infectious_neighbours: Counts
    infectious_two_away: Counts  # kept only once someone has asked for it
    ever_infected_neighbours: Counts
    vaccinated_neighbours: Counts
    vaccinated_case_neighbours: Counts
    protective_neighbours: Counts

    around: CountTable  # [state, person]: the neighbours truly in that state
    counts: Integers  # [state]: people
    pairs: IntegerTable  # [state, state]: ordered pairs of neighbours
    totals: Integers
    protection_sum: Numbers  # one entry
    marks: Flags  # working space, all False between calls


def susceptible_columns(network: ContactNetwork) -> Columns:
    """The columns of a population in which everyone is susceptible."""
    size = len(network)
    fields: dict[str, Any] = {
        "starts": network.starts,
        "contacts": network.contacts,
        "degree": network.degree,
        "layers": Layers(),
    }
    shapes = {
        "around": (STATES, size),
        "counts": STATES,
        "pairs": (STATES, STATES),
        "totals": CHANGES + 1,
        "protection_sum": 1,
    }
    for name, kind in Columns._numba_type_.fields.items():
        if name not in fields:
            fields[name] = np.zeros(shapes.get(name, size), str(kind.dtype))
    for name, value in Columns.initial_values.items():
        fields[name][:] = value
    columns = Columns(**fields)
    columns.around[SUSCEPTIBLE] = network.degree
    columns.counts[SUSCEPTIBLE] = size
    columns.pairs[SUSCEPTIBLE, SUSCEPTIBLE] = columns.totals[CONTACT_ENDS] = len(network.contacts)
    return columns


@inlined
def neighbours(columns: Columns, i: int) -> Positions:
    """The positions of person `i`'s neighbours."""
    return columns.contacts[columns.starts[i] : columns.starts[i] + columns.degree[i]]
