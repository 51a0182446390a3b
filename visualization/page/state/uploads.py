"""Networks from uploaded files. A file is only ever parsed as data, by `read_network`."""

import re
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ....models import EpidemicModel
from ....models.diseases.transmissibility import transmission_for
from ....networks import ContactNetwork, Limits, describe_network, read_network
from .catalogue import Source

MEGABYTES = 8  # one message to the server, which Jupyter limits to 10 MB
LIMITS = Limits(unpacked_bytes=100_000_000, people=100_000, contacts=2_000_000, rows=3_000_000)
TOO_LARGE = f"The file is over {MEGABYTES} MB. Compress it, or use: epichoice app --network FILE"

OPTIONS = {
    "columns": "The two columns of people, such as 2,3",
    "layout": "pairs, matrix or nominations",
    "header": "yes if the first row is headings, or no",
    "weight": "The column of weights, or no",
    "at_least": "A column and its lowest value, such as weight=0",
    "missing": "Labels that stand for nobody, such as NA",
    "sheet": "The sheet of a workbook",
    "member": "The file in an archive",
    "separator": "One character, tab or space",
    "decimal": "The decimal mark",
    "encoding": "Such as latin-1",
}
"""The options of `read_network` that settle a file which can be read in more than one way."""


def read_upload(name: str, data: bytes, typed: dict[str, str]) -> Source:
    """The network in a file, read with the options that were typed."""
    if len(data) > MEGABYTES * 1_000_000:
        raise ValueError(TOO_LARGE)
    options = {key: _parsed(key, text) for key in OPTIONS if (text := typed.get(key, "").strip())}
    with TemporaryDirectory() as folder:
        path = Path(folder) / (re.sub(r"[^\w.\- ]", "_", name)[-60:].strip(". ") or "upload")
        path.write_bytes(data)
        graph = read_network(path, limits=LIMITS, **options)
    summary = describe_network(graph).line()
    return Source(ContactNetwork.from_graph(graph), call_to_read(name, options), summary)


def suiting(model: EpidemicModel) -> dict[str, Any]:
    """An R₀ and a number of first cases at which an outbreak is likely on a model's network.

    The R₀ is the highest of a few that the network can give, and is left out if it gives none.
    """
    network = model.population.contacts.given
    found: dict[str, Any] = {
        "initial_infected": min(max(len(network) // 100, 3), 20, -(-len(network) // 10))
    }
    for r0 in (3, 2.5, 2, 1.5, 1.2):
        with suppress(ValueError):
            transmission_for(r0, model.disease, network, model.continuous)
            return found | {"r0": r0}
    return found


def call_to_read(path: Any, options: dict[str, Any], function: str = "read_network") -> str:
    """The Python that reads a file with these options."""
    arguments = [repr(path), *(f"{key}={value!r}" for key, value in options.items())]
    return f"{function}({', '.join(arguments)})"


def check_size(people: int, mean_degree: float) -> None:
    """Refuse to generate a network that is too large to draw."""
    if people > LIMITS.people or people * mean_degree / 2 > LIMITS.contacts:
        raise ValueError(
            f"The page draws up to {LIMITS.people:,} people and {LIMITS.contacts:,} contacts. "
            "Lower people or mean_degree, or use `epichoice run`."
        )


def _parsed(option: str, text: str) -> Any:
    if option == "columns" and text.startswith("("):  # copied from a message: (2, 3)
        text = ",".join(part.strip(" '") for part in text.strip("()").split(","))
    if option == "at_least":
        column, _, number = text.rpartition("=")
        try:
            return {column.strip(): float(number)}
        except ValueError:
            raise ValueError(f"at_least must be like weight=0, not {text!r}.") from None
    answer = {"yes": True, "true": True, "no": False, "false": False}.get(text.lower())
    if option == "header" and answer is None:
        raise ValueError(f"header must be yes or no, not {text!r}.")
    return answer if option == "header" or (option == "weight" and answer is False) else text
