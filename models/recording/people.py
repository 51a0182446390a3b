"""Everyone as they are now, as a table."""

import math

import numpy as np
import pandas as pd

from ...agents import Health, Population
from ...engine.state.columns import NEVER, NOBODY
from ...engine.state.structs import Counts


def people_table(population: Population) -> pd.DataFrame:
    """A row a person: label, degree, state, their latest infection and dose, and attributes."""
    columns, network = population.columns, population.contacts.given
    labels = np.fromiter(network.labels, dtype=object, count=population.size)
    names = np.array([state.name.lower() for state in Health])

    def days(column: Counts) -> pd.arrays.IntegerArray:
        return pd.arrays.IntegerArray(column.astype(np.int64), column == NEVER)

    sources = np.where(columns.infected_by == NOBODY, np.array(None), labels[columns.infected_by])
    table = pd.DataFrame(
        {
            "label": pd.Series(labels, dtype=object),
            "degree": columns.degree.copy(),
            "state": names[columns.health],
            "infection_day": days(columns.infection_day),
            "infected_by": pd.Series(sources, dtype=object),
            "vaccination_day": days(columns.vaccination_day),
        }
    )
    if network.layers:
        layers = np.array([*network.layers.names, None], object)[columns.infection_layer]
        table.insert(5, "infection_layer", pd.Series(layers, dtype=object))
    if population.rules.immunity_days < math.inf:
        table["infections"] = columns.infections.copy()
    attributes = pd.DataFrame.from_dict(dict(network.attributes), orient="index", dtype=object)
    attributes.columns = [
        f"{name}_attribute" if name in table else str(name) for name in attributes
    ]
    return table.join(attributes).infer_objects()
