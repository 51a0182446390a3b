"""Each public name can still be imported from the module in which a release defined it.

A release's `paths.json` is what this file prints when it is run as a script with that installed.
"""

import json
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

PACKAGES = ("agents", "behaviours", "experiments", "models", "networks", "policies")
IN_THE_MANUAL = {
    "models.stages": "VACCINE",
    "models.durations": "fixed",
    "models.transmissibility": "estimate_r0",
    "visualization.experiment_plots": "plot_sweep",
}


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_name_is_where_the_release_had_it(release):
    paths = json.loads((Path(__file__).with_name(release) / "paths.json").read_text())
    assert len(paths) > 25
    for path, names in paths.items():
        package = import_module(".".join(path.split(".")[:2]))
        for name in names:
            assert getattr(import_module(path), name) is getattr(package, name)


@pytest.mark.parametrize(("path", "name"), IN_THE_MANUAL.items())
def test_an_old_path_works_as_a_programs_first_import(path, name):
    subprocess.run([sys.executable, "-c", f"from epichoice.{path} import {name}"], check=True)


def test_an_old_path_is_the_module_itself():
    from epichoice.models import stages

    assert import_module("epichoice.models.stages") is stages
    assert stages.__spec__.name == stages.__name__ == "epichoice.models.scheduling.stages"


if __name__ == "__main__":
    homes = {}
    for each in filter(find_spec, (f"epichoice.{x}" for x in (*PACKAGES, "visualization"))):
        for public in import_module(each).__all__:
            found = getattr(import_module(each), public)
            if callable(found := getattr(found, "f", found)):  # a Solara component's function
                homes.setdefault(found.__module__, []).append(public)
    print(json.dumps(homes, indent=0))
