"""The arrays that hold everyone's state."""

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
CHANGES = 11  # rises with each change to anyone, other than to their protection or precautions


class Columns(Struct):
    """One entry a person, unless said otherwise. `transitions` and `rewiring` keep the counts."""

    starts: Positions
    contacts: Positions
    degree: Counts
    layers: Layers

    health: Bytes
    feels_susceptible: Flags  # has noticed no illness this season, whatever their true state
    asymptomatic: Flags  # for good, or while they await their symptoms
    awaits_symptoms: Flags
    ever_infected: Flags  # this season
    known_case: Flags  # infected this season, and noticed
    vaccinated: Flags  # this season
    has_dose: Flags  # vaccinated, with a dose that has not worn off
    protective: Flags
    took_precautions: Flags  # while infectious this season
    protection: Numbers
    precautions: Numbers
    stage_ends: Numbers  # when they next move on, other than by infection
    illness_ends: Numbers
    dose_acts: Numbers  # when a dose that works takes effect
    dose_wanes: Numbers
    leak: Numbers  # the share of the risk that a leaky vaccine leaves
    susceptibility: Numbers
    infectiousness: Numbers
    death_probability: Numbers
    infections: Counts  # in all seasons
    doses: Counts  # in all seasons
    infection_day: Counts
    infected_by: Counts
    infection_layer: Counts
    vaccination_day: Counts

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
    columns = Columns(
        starts=network.starts,
        contacts=network.contacts,
        degree=network.degree,
        layers=Layers(),
        health=np.full(size, SUSCEPTIBLE, np.int8),
        feels_susceptible=np.ones(size, bool),
        asymptomatic=np.zeros(size, bool),
        awaits_symptoms=np.zeros(size, bool),
        ever_infected=np.zeros(size, bool),
        known_case=np.zeros(size, bool),
        vaccinated=np.zeros(size, bool),
        has_dose=np.zeros(size, bool),
        protective=np.zeros(size, bool),
        took_precautions=np.zeros(size, bool),
        protection=np.zeros(size),
        precautions=np.zeros(size),
        stage_ends=np.full(size, np.inf),
        illness_ends=np.zeros(size),
        dose_acts=np.full(size, np.inf),
        dose_wanes=np.full(size, np.inf),
        leak=np.ones(size),
        susceptibility=np.ones(size),
        infectiousness=np.ones(size),
        death_probability=np.zeros(size),
        infections=np.zeros(size, np.int32),
        doses=np.zeros(size, np.int32),
        infection_day=np.full(size, NEVER, np.int32),
        infected_by=np.full(size, NOBODY, np.int32),
        infection_layer=np.full(size, NO_LAYER, np.int32),
        vaccination_day=np.full(size, NEVER, np.int32),
        infectious_neighbours=np.zeros(size, np.int32),
        infectious_two_away=np.zeros(size, np.int32),
        ever_infected_neighbours=np.zeros(size, np.int32),
        vaccinated_neighbours=np.zeros(size, np.int32),
        vaccinated_case_neighbours=np.zeros(size, np.int32),
        protective_neighbours=np.zeros(size, np.int32),
        around=np.zeros((STATES, size), np.int32),
        counts=np.zeros(STATES, np.int64),
        pairs=np.zeros((STATES, STATES), np.int64),
        totals=np.zeros(CHANGES + 1, np.int64),
        protection_sum=np.zeros(1),
        marks=np.zeros(size, bool),
    )
    columns.around[SUSCEPTIBLE] = network.degree
    columns.counts[SUSCEPTIBLE] = size
    columns.pairs[SUSCEPTIBLE, SUSCEPTIBLE] = columns.totals[CONTACT_ENDS] = len(network.contacts)
    return columns


@inlined
def neighbours(columns: Columns, i: int) -> Positions:
    """The positions of person `i`'s neighbours."""
    return columns.contacts[columns.starts[i] : columns.starts[i] + columns.degree[i]]
