"""The Python that repeats what the page shows, and its days as CSV."""

import inspect
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ....behaviours import Behaviour
from ....models.spreadsheet import to_csv
from ....ownership import is_ours
from ....policies import IsolatePeople, Policy
from ..state.recording import Recording
from ..state.setups import ON_A_PERSON, SIDES, Act

_PLAIN = (bool, int, float, str, type(None))


def as_csv(runs: Sequence[Recording], day: int) -> str:
    """The daily frame up to a day. Compared runs follow each other, named in `setting`."""
    frames = []
    for run in runs:
        days, stop = run.model.datacollector.model_vars, min(day, run.last_day) + 1
        frames.append(pd.DataFrame({name: days[name][:stop] for name in days}).rename_axis("day"))
    if len(frames) == 1:
        return to_csv(frames[0])
    return to_csv(pd.concat(frames, keys=list(SIDES), names=["setting"]))


def as_python(runs: Sequence[Recording], day: int, reading: str) -> str:
    """A script that gives the same days. `reading` is the call that reads the network's file."""
    script = _Script()
    if reading:
        script.imports["epichoice.networks"].add(reading.partition("(")[0])
        script.body.append(f"network = {reading}")
    for side, run in zip(SIDES.lower(), runs, strict=False):
        suffix = f"_{side}" if len(runs) > 1 else ""
        model, declared = f"model{suffix}", run.first_controls.declared
        script.body.append(f"{model} = {script.name(run.plan.cls)}(")
        for name, value in run.plan.keywords.items():
            if isinstance(value, str) and name in declared:  # as it came from the command line
                value = declared[name].check(value)
            written = name if name == "network" and reading else script.write(name, value)
            script.body.append(f"    {name}={written},")
        script.body.append(")")
        today = 0
        for act in (act for act in run.plan.acts if act.kind != "fork"):
            if act.day > today:
                script.body.append(f"{model}.run(days={act.day - today})")
            script.body.append(_statement(act, model, run, script))
            today = act.day
        left = max(min(day, run.last_day) - today, 0)
        script.body += [f"days{suffix} = {model}.run(days={left})", ""]
    return str(script)


def _statement(act: Act, model: str, run: Recording, script: "_Script") -> str:
    """What `RunPlan.perform` does."""
    if act.kind == "set":
        return f"{model}.{act.subject} = {act.value!r}"
    if act.kind == "remove":
        cls = script.name(type(run.plan.offered[act.subject]))
        one = f"[p for p in {model}.policies if type(p) is {cls}][{act.value}]"
        return f"{model}.remove_policy({cls if act.value is None else one})"
    if act.kind not in ON_A_PERSON:
        return f"{model}.add_policy({script.write('policy', run.plan.policy_of(act))})"
    label = run.film.network.labels[act.subject]
    person = f"{model}.person({label!r})"
    if type(label) not in _PLAIN:  # its repr may need names that the script lacks
        person = f"{model}.population.people[{act.subject}]"
    if act.kind != "isolate":
        return f"{model}.population.{act.kind}({person})"
    written = repr(label) if type(label) in _PLAIN else f"{person}.pos"
    return f"{model}.add_policy({script.name(IsolatePeople)}([{written}]))"


class _Script:
    """Lines of Python, with the imports that they need."""

    def __init__(self) -> None:
        self.imports: dict[str, set[str]] = defaultdict(set)
        self.missing: dict[str, None] = {}
        self.body: list[str] = []

    def __str__(self) -> str:
        head = [
            f"from {module} import {', '.join(sorted(names))}"
            for module, names in sorted(self.imports.items())
        ]
        if self.missing:
            head += ["", f"# First define, as you did for the app: {', '.join(self.missing)}"]
        return "\n".join([*head, "", *self.body])

    def name(self, definition: Any) -> str:
        """The name of a class or a function, which is then imported."""
        name: str = definition.__name__
        if module := _module_of(definition):
            self.imports[module].add(name)
        else:
            self.missing[name] = None
        return name

    def write(self, keyword: str, value: Any) -> str:
        """An expression for a keyword's value, or a variable where there is none."""
        if isinstance(value, _PLAIN):
            return repr(value)
        if isinstance(value, list | tuple) and all(
            isinstance(each, (*_PLAIN, Behaviour)) or _is_plain_policy(each) for each in value
        ):
            return f"[{', '.join(self.write(keyword, each) for each in value)}]"
        if isinstance(value, type) or (inspect.isfunction(value) and value.__name__.isidentifier()):
            return self.name(value)
        if hasattr(value, "declared") and (
            not isinstance(value, Policy) or _is_plain_policy(value)
        ):
            self.name(type(value))
            return repr(value)
        self.missing[keyword] = None
        return keyword


def _is_plain_policy(value: Any) -> bool:
    """Whether its `repr` says all, as it does not where a function was given."""
    return isinstance(value, Policy) and not any(map(callable, vars(value).values()))


def _module_of(definition: Any) -> str:
    """Where a definition can be imported from. Empty for one in a notebook or in a function."""
    module: str = definition.__module__
    if "<locals>" in definition.__qualname__:
        return ""
    if is_ours(definition):
        package = ".".join(module.split(".")[:2])
        return package if hasattr(sys.modules[package], definition.__name__) else module
    if module != "__main__" and not module.startswith("epichoice_"):
        return module
    # A file that was run, not imported, is known only to the code in it.
    functions = filter(inspect.isfunction, [definition, *vars(definition).values()])
    stems = [Path(function.__code__.co_filename).stem for function in functions]
    return stems[0] if stems and stems[0].isidentifier() else ""
