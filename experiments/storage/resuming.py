"""Whether a folder's runs belong to the experiment that is asked for now."""

import math
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..design.records import NEW_DOSES

# Parameters whose default gives other runs than a release without them did, with what gives those.
_BEFORE = {"vaccine_valence": "mean"}


def check_same(folder: Path, stored: Mapping[str, Any], wanted: Mapping[str, Any]) -> None:
    """Compare two manifests. Refuse another experiment, and warn of other versions."""
    then, now = dict(stored["versions"]), dict(wanted["versions"])
    files = [{"files": versions.pop("files", {})} for versions in (then, now)]
    release, this_release = then.pop("epichoice"), now.pop("epichoice")
    old, new = (
        {"kind": each["kind"], "seed": each["seed"], **each["design"]} for each in (stored, wanted)
    )
    if "scenarios" in old and "scenarios" in new:
        old["scenarios"] = {
            name: _with_implied(scenario, new["scenarios"].get(name))
            for name, scenario in old["scenarios"].items()
        }
    # Each minor version of Python compiles the same code in its own way.
    other_python = then["python"].split(".")[:2] != now["python"].split(".")[:2]
    code_unchecked = other_python and old != new
    if code_unchecked:
        old, new = _without_code(old), _without_code(new)
    if release == this_release:
        old, new = old | files[0], new | files[1]

    if _counted_first_doses(old):
        raise ValueError(
            f"{folder} holds a fit from epichoice {release}, whose runs left boosters out of "
            f"{NEW_DOSES}. Every dose counts now, so it cannot resume. Choose another folder."
        )
    if difference := next(_differences(old, new, ()), None):
        cure = "Undo the change to resume, or choose another folder."
        for name, value in _BEFORE.items():
            if release != this_release and f"parameters > {name} was {value!r}" in difference:
                cure = f"Set {name}={value} to resume, or choose another folder."
        if release != this_release:
            cure += f" If you changed nothing, resume it with epichoice {release}."
        raise ValueError(f"{folder} holds a different experiment: {difference}. {cure}")
    for name, runs in stored.get("runs", {}).items():
        if wanted["runs"][name] < runs:
            raise ValueError(
                f"{folder} holds a different experiment, of {runs} runs. "
                f"Ask for {runs} or more, or choose another folder."
            )

    if release != this_release:
        warnings.warn(
            f"{folder} holds runs from epichoice {release}, and this is {this_release}. They are "
            "kept, and any new runs join them. Some results differ between versions: if "
            "docs/compatibility.md lists one that you use, run again in another folder.",
            stacklevel=2,
        )
    if code_unchecked:
        warnings.warn(
            f"{folder} was begun on Python {then['python']}, and this is Python {now['python']}, "
            "so edits to your code cannot be seen. The stored runs are kept. If you have edited "
            "your code, run again in another folder.",
            stacklevel=2,
        )
    elif change := next(_differences(then, now, ()), None):
        warnings.warn(f"{folder} was begun with other versions: {change}.", stacklevel=2)


def _counted_first_doses(design: Mapping[str, Any]) -> bool:
    """Whether this is a fit that took `new_doses` from the rise in `vaccinated`, as 0.2.0 did."""
    if design["kind"] != "fit":
        return False
    return NEW_DOSES in design["data"] and NEW_DOSES not in design["daily"]


def _with_implied(stored: dict[str, Any], wanted: Mapping[str, Any] | None) -> dict[str, Any]:
    """A stored scenario, with the values that it implies for parameters that came later."""
    for name, value in _BEFORE.items():
        if wanted is None or name in stored["parameters"] or name not in wanted["parameters"]:
            continue
        stored = stored | {"parameters": stored["parameters"] | {name: value}}
        if name in wanted["keywords"]:
            stored["keywords"] = stored["keywords"] | {name: value}
        if name in wanted["own_keywords"]:
            stored["own_keywords"] = sorted({*stored["own_keywords"], name})
    return stored


def _without_code(description: Any) -> Any:
    """A description without the digests that code may have gone into."""
    if isinstance(description, list):
        return [_without_code(each) for each in description]
    if not isinstance(description, dict):
        return description
    if description.keys() in ({"name", "code"}, {"digest"}):
        return description.get("name")
    return {key: _without_code(each) for key, each in description.items()}


def _differences(old: Any, new: Any, path: tuple[str, ...]) -> Iterator[str]:
    if old == new:
        return
    # The last digits of a β that was fitted to r0 differ between processors.
    are_numbers = isinstance(old, float) and isinstance(new, float)
    if are_numbers and path[-2:-1] == ("parameters",) and math.isclose(old, new, rel_tol=1e-12):
        return
    where = " > ".join(path)
    if isinstance(old, dict) and isinstance(new, dict):
        if "code" in old and old.get("name") == new.get("name") is not None:
            yield f"the code of {old['name']}, or a value that it uses, has changed"
        may_grow = path[-1:] in (("parameters",), ("files",))  # as with a later release
        for key in old | new:
            if key in old and key in new:
                yield from _differences(old[key], new[key], (*path, key))
            elif not may_grow:
                yield f"{' > '.join((*path, key))} is {'new' if key in new else 'now left out'}"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for pair in zip(old, new, strict=True):
            yield from _differences(*pair, path)
    elif path[0] == "files":
        yield f"{path[1]} has been edited"
    else:
        yield f"{where} was {old!r:.60} and is now {new!r:.60}"
