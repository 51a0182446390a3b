"""Every public class and function describes its arguments and its result, and its examples run."""

import doctest
import inspect
import re
import sys
from importlib import import_module
from importlib.util import find_spec

import pytest

from epichoice.models import durations, stages

PACKAGES = (
    *("agents", "behaviours", "experiments", "experiments.papers", "models", "networks"),
    *("policies", "visualization"),
)
NEEDS = {"fit": "pyabc", "sensitivity": "SALib"}


def is_ours(found):
    return getattr(found, "__module__", "").startswith("epichoice.")


def exported():
    for module in [*(import_module(f"epichoice.{name}") for name in PACKAGES), durations]:
        yield from (getattr(module, name) for name in module.__all__)
    yield from (each for each in vars(stages).values() if inspect.getmodule(each) is stages)


def public():
    """Each class and function by its full name, with the classes' bases and methods."""
    found = []
    for each in filter(callable, exported()):
        if not inspect.isclass(each):
            found.append(getattr(each, "f", each))  # a Solara component keeps its function there
        for cls in filter(is_ours, getattr(each, "__mro__", ())):
            members = (getattr(cls, name, None) for name in vars(cls) if name[0] != "_")
            found += [cls, *(m for m in members if callable(m) and is_ours(m))]
    return {f"{f.__module__}.{f.__qualname__}": f for f in found if f.__name__[0] != "_"}


PUBLIC = public()
WITH_EXAMPLES = [name for name, found in PUBLIC.items() if ">>>" in (found.__doc__ or "")]


def arguments_of(found):
    """A class that inherits its constructor has none here, since its base describes them."""
    if inspect.isclass(found) and not {"__init__", "_fields"} & vars(found).keys():
        return set()
    return set(inspect.signature(found).parameters) - {"self"}


def faults_of(found):
    """What is wrong with a docstring. An override that has none has its base's."""
    text = inspect.getdoc(found) or ""
    sections = dict(re.findall(r"^(\w+):\n((?: .*\n?)+)", text, re.MULTILINE))
    listed = sections.get("Args", "") + sections.get("Attributes", "")
    described = set(re.findall(r"^    \**(\w+): \S", listed, re.MULTILINE))
    arguments = arguments_of(found)
    faults = ["no docstring"] * (not text)
    faults += [f"{name} is not described" for name in sorted(arguments - described)]
    faults += [f"there is no argument {name}" for name in sorted(described - arguments)]
    if inspect.isclass(found):
        declared = getattr(found, "declared", {})
        faults += [f"{name} has no meaning" for name, each in declared.items() if not each.meaning]
    elif inspect.signature(found).return_annotation is not None and "Returns" not in sections:
        faults.append("the result is not described")
    return faults


def test_arguments_and_results_are_described():
    assert len(PUBLIC) > 200
    assert {name: faults for name, each in PUBLIC.items() if (faults := faults_of(each))} == {}


def test_a_gap_is_noticed():
    def halve(number, exactly) -> float:
        """Halve a number.

        Args:
            number: Any number.
            rounded: An argument that has gone.
        """

    assert faults_of(halve) == [
        "exactly is not described",
        "there is no argument rounded",
        "the result is not described",
    ]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_an_example_runs_as_shown(name, tmp_path, monkeypatch):
    """It is given only its own name, or its class's, so it must import whatever else it uses."""
    found = PUBLIC[name]
    if (needed := NEEDS.get(found.__name__)) and not find_spec(needed):
        pytest.skip(f"{needed} is not installed")
    monkeypatch.chdir(tmp_path)
    own = found.__qualname__.partition(".")[0]
    names = {"__name__": "__main__", own: getattr(sys.modules[found.__module__], own)}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(found), names, name, None, 0)
    report = []
    failed, _ = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert not failed, "".join(report)
