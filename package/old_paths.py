"""The modules in which earlier releases had their public names. Each can still be imported.

This cannot wait in `models/compat/`, since a program's first import may be any of them.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    f"epichoice.{old}": f"epichoice.{new}"
    for old, new in {
        "experiments.cautions": "experiments.design.cautions",
        "experiments.results": "experiments.storage.results",
        "experiments.runner": "experiments.execution.batch",
        "experiments.running": "experiments.verbs",
        "experiments.scenarios": "experiments.design.scenarios",
        "models.disease": "models.diseases.disease",
        "models.durations": "models.diseases.durations",
        "models.learning_r0": "models.pairs.r0",
        "models.pair_approximation": "models.pairs.approximation",
        "models.pair_equations": "models.pairs.equations",
        "models.schedulers": "models.scheduling.schedulers",
        "models.stages": "models.scheduling.stages",
        "models.support": "models",
        "models.support.settings": "models.settings",
        "models.support.spreadsheet": "models.spreadsheet",
        "models.transmissibility": "models.diseases.transmissibility",
        "visualization.display": "visualization.plots.display",
        "visualization.experiment_plots": "visualization.plots.experiment_plots",
        "visualization.fit_plots": "visualization.plots.fit_plots",
        "visualization.run_plots": "visualization.plots.run_plots",
    }.items()
}


class OldPaths(MetaPathFinder, Loader):
    """Answers the import of an old path with the module as it is now."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
