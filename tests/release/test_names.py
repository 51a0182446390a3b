"""Every public name, argument and flag of each release is still there.

A release's `names.json` is what this file prints when it is run as a script with that installed.
"""

import importlib
import inspect
import json
from pathlib import Path

import pytest
import typer

from epichoice.cli.main import command
from epichoice.models import EpidemicModel, stages

MODULES = (
    *("agents", "behaviours", "experiments", "experiments.papers", "models", "models.durations"),
    *("networks", "policies", "visualization"),
)
STAGES = (
    *("PROTECTION", "PRECAUTIONS", "VACCINE", "HABIT", "START", "END_OF_DAY", "END_OF_SEASON"),
    *("together", "in_turn", "spread", "vaccinate_and_spread_in_turn", "run_events"),
    *("avoid", "drop_unanswered"),
)
# What a model hands out, and no package exports.
HANDED_OUT = {"layer": lambda model: model.layers["contacts"], "stage": lambda _: stages.VACCINE}


def arguments(function):
    """Their names in order. `*` marks one taken only by name, and `=` one with a default."""
    if not inspect.isfunction(function):
        return ""
    return " ".join(
        "*" * (found.kind in (found.KEYWORD_ONLY, found.VAR_KEYWORD))
        + name
        + "=" * (found.default is not found.empty or found.kind.name.startswith("VAR"))
        for name, found in inspect.signature(function).parameters.items()
    )


def members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("epichoice")]
    names = {name for base in ours for name in vars(base)}
    return sorted(name for name in names if name == "__init__" or not name.startswith("_"))


def public_names():
    modules = {name: importlib.import_module(f"epichoice.{name}") for name in MODULES}
    found = {f"models.stages.{name}": arguments(getattr(stages, name)) for name in STAGES}
    for place, module in modules.items():
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{place}.{name}"] = arguments(value)
            for member in members(value) if isinstance(value, type) else ():
                found[f"{place}.{name}.{member}"] = arguments(getattr(value, member, None))
    for name, get in HANDED_OUT.items():
        value = get(EpidemicModel(people=50))
        found |= {f"a {name}.{member}": "" for member in dir(value) if member[0] != "_"}
    for name, subcommand in typer.main.get_command(command).commands.items():
        for option in subcommand.params:
            found |= {f"epichoice {name} {flag}": "" for flag in option.opts}
    return found


def still_accepts(released, now):
    if not released:  # it was a value or a property, which may give a function
        return True
    released, now = released.split(), now.split()
    positional = [name for name in released if name[0] != "*"]
    in_place = all(new.startswith(old) for old, new in zip(positional, now, strict=False))
    kept = {name.strip("*=") for name in released} <= {name.strip("*=") for name in now}
    required = {name for name in now if not name.endswith("=")}
    return in_place and kept and required <= set(released)


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_released_names_arguments_and_flags_remain(release):
    released = json.loads((Path(__file__).with_name(release) / "names.json").read_text())
    now = public_names()
    assert [name for name in released if name not in now] == []
    assert [name for name in released if not still_accepts(released[name], now[name])] == []


if __name__ == "__main__":
    print(json.dumps(public_names(), indent=0))
