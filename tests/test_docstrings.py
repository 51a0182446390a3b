"""Every public class and function has a docstring that suits it, and its examples run."""

import doctest
import inspect
import re
import sys
from importlib import import_module
from importlib.util import find_spec

import pytest

from epichoice.behaviours import Behaviour
from epichoice.models import durations, stages
from epichoice.ownership import is_ours

PACKAGES = (
    *("agents", "behaviours", "experiments", "experiments.papers", "models", "networks"),
    *("policies", "visualization"),
)
NEEDS = {"fit": "pyabc", "sensitivity": "SALib"}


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


def described_arguments(found):
    """The names under `Args` in its own docstring."""
    text = inspect.cleandoc(found.__doc__ or "")
    section = re.search(r"^Args:\n((?: .*\n?)+)", text, re.MULTILINE)
    if section is None:
        return []
    return re.findall(r"^    \**(\w+): \S", section[1], re.MULTILINE)


def faults_of(found):
    """What is wrong with a docstring. An override that has none has its base's."""
    faults = []
    if not inspect.getdoc(found):
        faults.append("no docstring")
    for name in described_arguments(found):
        if name not in inspect.signature(found).parameters:
            faults.append(f"there is no argument {name}")
    for name, declared in getattr(found, "declared", {}).items():
        if not declared.meaning:
            faults.append(f"{name} has no meaning")
    return faults


def test_every_public_name_has_a_docstring_that_suits_it():
    assert len(PUBLIC) > 200
    assert {name: faults for name, each in PUBLIC.items() if (faults := faults_of(each))} == {}


def test_a_fault_is_noticed():
    def halve(number, exactly) -> float:
        """Halve a number.

        Args:
            number: Any number.
            rounded: An argument that has gone.
        """

    def double(number):
        pass

    class Careful(Behaviour):
        """Takes care."""

        caution: float = 0.5

    assert faults_of(halve) == ["there is no argument rounded"]
    assert faults_of(double) == ["no docstring"]
    assert faults_of(Careful) == ["caution has no meaning"]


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
