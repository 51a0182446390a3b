"""The options that choose a model and its settings, shared by the commands that run one."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..spelling import not_found
from .network_options import Reading, load_network, report_unused
from .parts import load_behaviours, load_policies

if TYPE_CHECKING:
    from ..models import EpidemicModel

ModelName = Annotated[
    str, typer.Argument(metavar="MODEL", help="outbreak, ring, seasonal or learning.")
]
Network = Annotated[
    str | None,
    typer.Option(
        metavar="FILE|NAME",
        help="A file, or city, town, portland, poisson, regular or power_law. "
        "Default: the paper's.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="Set a parameter (see `epichoice parameters`)."
    ),
]
Behaviours = Annotated[
    list[str] | None,
    typer.Option(
        "--behaviour",
        metavar="NAME|FILE.py:CLASS",
        help="Use this in place of the paper's behaviours. Repeat to stack; `none` for none.",
    ),
]
Policies = Annotated[
    list[str] | None,
    typer.Option(
        "--policy",
        metavar="NAME|FILE.py:CLASS",
        help="Closure, VaccineRollout, TraceAndIsolate or your own, with any arguments in "
        "brackets, as in 'Closure(school, 0.02, 0.005)'. Repeat for more.",
    ),
]
SchedulerName = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="random_order, synchronous or continuous. Default: the paper's."
    ),
]
PresetName = Annotated[
    str | None, typer.Option(metavar="NAME", help="A scenario (see `epichoice parameters`).")
]
Seed = Annotated[
    int | None,
    typer.Option(min=0, help="The same seed gives the same results. Default: a new one."),
]

# Keywords of a model that are no parameters, and the options that set them.
_OWN_OPTIONS = {
    "rng": "--seed",
    "seed": "--seed",
    "network": "--network",
    "behaviours": "--behaviour",
}


def find_model(name: str) -> type["EpidemicModel"]:
    """The model with this command name."""
    from ..models import MODELS

    if name not in MODELS:
        raise not_found("model", name, MODELS)
    return MODELS[name]


def parse_settings(settings: Iterable[str] | None) -> dict[str, str]:
    """`name=value` texts as a dictionary. The model parses and checks the values."""
    parsed: dict[str, str] = {}
    for setting in settings or ():
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals and value):
            raise ValueError(f"--set takes name=value, such as threshold=0.3, not {setting!r}.")
        if name in parsed:
            raise ValueError(f"{name} is set twice. Set it once.")
        if name in _OWN_OPTIONS:
            raise ValueError(f"{name} is not a parameter. Use {_OWN_OPTIONS[name]}.")
        parsed[name] = value
    return parsed


def model_keywords(
    settings: list[str] | None,
    behaviours: list[str] | None,
    scheduler: str | None,
    preset: str | None,
    network: str | None,
    reading: Reading,
    policies: list[str] | None = None,
) -> dict[str, Any]:
    """The keywords for a model, leaving out whatever the user did not give."""
    keywords: dict[str, Any] = {**parse_settings(settings)}
    parts = {
        "behaviours": load_behaviours(behaviours) if behaviours else None,
        "policies": load_policies(policies) if policies else None,
        "scheduler": scheduler,
        "preset": preset,
        "network": load_network(network, reading),
    }
    report_unused(parts["network"], reading)
    return keywords | {name: part for name, part in parts.items() if part is not None}
