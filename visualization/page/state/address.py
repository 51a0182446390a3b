"""A setup as the text after # in the page's address, which holds data and nothing else.

It has only what differs from the setup that the app opens with, so an edit of the app's own file
still takes effect. Models, behaviours and policies are picked from those on offer. A network from
a file goes by its fingerprint, and free text, which a model might take for a path, is left out.
"""

import base64
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from ....behaviours import Parameter
from ....models.settings import NETWORK_PARAMETERS
from ....networks.named import NAMED
from ....policies import POLICIES
from .catalogue import Source
from .setups import ON_A_PERSON, Act, Kind, Setup, Variant
from .stepping_in import MOST_ACTS
from .uploads import LIMITS
from .workbench import Workbench

LONGEST, LAST_DAY = 60_000, 100_000  # characters; the day of an act
_OUR_TEXTS = [found for cls in POLICIES.values() for found in cls.declared.values()]

_Plain = bool | int | float | Annotated[str, Field(max_length=200)] | None
_Day = Annotated[int, Field(ge=0, le=LAST_DAY)]
_Names = Annotated[tuple[Annotated[str, Field(max_length=200)], ...], Field(max_length=100)]


class _Side(BaseModel):
    model_config = ConfigDict(extra="forbid")
    behaviours: _Names | None = None
    scheduler: str | None = None
    policies: _Names = ()
    values: dict[str, _Plain] = {}
    without: _Names = ()  # values that the app opens with
    acts: list[tuple[_Day, Kind, int | str, _Plain | dict[str, _Plain]]] = Field(
        default=[], max_length=MOST_ACTS + 1
    )


class _Address(BaseModel):
    model_config = ConfigDict(extra="forbid")
    version: Literal[1]
    model: str = ""
    seed: int = 1
    network: str | None = None
    fingerprint: str = ""
    people: str = ""  # the fingerprint of the network on whose people there are acts
    sizes: dict[str, int | float] = {}
    colour: str = ""
    sides: list[_Side] = Field([_Side()], min_length=1, max_length=2)
    texts: _Names = ()  # the parameters that were left out


def address_of(bench: Workbench) -> str:
    """The address of the setup in force. It is empty for the one that the app opens with."""
    setup = bench.setup
    base = bench.opening if setup.model == bench.opening.model else Setup(setup.model)
    found = _differences(setup, bench.opening, "model", "seed")
    found |= _differences(setup, base, "network", "colour")
    if "network" in found and setup.network in bench.catalogue.sources:
        found["fingerprint"] = bench.catalogue.sources[found.pop("network")].fingerprint
    if any(act.kind in ON_A_PERSON for variant in setup.variants for act in variant.acts):
        found["people"] = _people_of(bench)
    texts: set[str] = set()

    def carried(values: Mapping[str, Any], declared: Mapping[str, Parameter]) -> dict[str, Any]:
        texts.update(name for name in values if not _is_data(declared.get(name), values[name]))
        return {name: value for name, value in values.items() if name not in texts}

    first, sides = base.variants[0], []
    for variant in setup.variants:
        declared, acts = bench.declared(setup, variant), []
        for act in variant.acts:
            if act.kind != "set" or carried({act.subject: act.value}, declared):
                value = carried(act.value, declared) if isinstance(act.value, dict) else act.value
                acts.append((act.day, act.kind, act.subject, value))
        lists = {
            "values": carried(_changed(variant.values, first.values), declared),
            "without": [name for name in first.values if name not in variant.values],
            "acts": acts,
        }
        side = _differences(variant, first, "behaviours", "scheduler", "policies")
        sides.append(side | {name: each for name, each in lists.items() if each})
    more = {"sizes": _changed(setup.sizes, base.sizes), "sides": sides, "texts": sorted(texts)}
    found |= {name: each for name, each in more.items() if each and each != [{}]}
    text = _Address(version=1, **found).model_dump_json(exclude_unset=True)
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=") if found else ""


def _people_of(bench: Workbench) -> str:
    return Source(bench.runs[0].film.network).fingerprint


def _differences(one: object, base: object, *names: str) -> dict[str, Any]:
    return {name: getattr(one, name) for name in names if getattr(one, name) != getattr(base, name)}


def _changed(values: Mapping[str, Any], base: Mapping[str, Any]) -> dict[str, Any]:
    return {name: x for name, x in values.items() if name not in base or x is not base[name]}


def _is_data(declared: Parameter | None, value: Any) -> bool:
    if declared is None or not isinstance(value, bool | int | float | str | None):
        return False
    value = declared.check(value)
    if isinstance(value, str):
        return bool(declared.choices) or any(declared is ours for ours in _OUR_TEXTS)
    may_be_a_size = isinstance(value, int) and declared.le is None and not declared.meaning
    return not may_be_a_size or value <= LIMITS.people


def read(text: str) -> _Address:
    """What an address holds."""
    try:
        if len(text) <= LONGEST:
            return _Address.model_validate_json(base64.urlsafe_b64decode(text + "=="))
    except ValueError:
        pass
    raise ValueError("The link is damaged, too long, or from a later epichoice. Copy it again.")


def restore(bench: Workbench, address: _Address, overruled: Collection[str] = ()) -> None:
    """Take up an address's setup, but for the `overruled` keywords. A notice names any loss."""
    catalogue, lost = bench.catalogue, list(address.texts)
    bench.scenarios()  # which offers their behaviours
    bench.behaviours(0)

    def given(part: BaseModel, *names: str) -> dict[str, Any]:
        wanted = part.model_fields_set.difference(overruled)
        return {name: getattr(part, name) for name in names if name in wanted}

    def among(names: Any, offered: Collection[str], usual: Any = None) -> Any:
        """One name or several, without any that is not on offer."""
        if isinstance(names, tuple):
            return tuple(name for name in dict.fromkeys(names) if among(name, offered))
        if names and names not in offered:
            lost.append(str(names))
            return usual
        return names

    def checked(values: Any, declared: Mapping[str, Parameter]) -> dict[str, Any]:
        values = {name: value for name, value in values.items() if name not in overruled}
        lost.extend(name for name in values if not _is_data(declared.get(name), values[name]))
        return {name: declared[name].check(x) for name, x in values.items() if name not in lost}

    model = among(given(address, "model").get("model"), catalogue.models) or bench.opening.model
    base = bench.opening if model == bench.opening.model else Setup(model, bench.opening.seed)
    setup = replace(base, **given(address, "seed", "network", "colour"))
    if setup.network != base.network:
        setup = replace(setup, network=among(setup.network, NAMED, base.network))
    if address.fingerprint and "network" not in overruled:
        setup = replace(setup, network=catalogue.name_of(address.fingerprint))
    first, variants = base.variants[0], []
    for side in address.sides:
        chosen = replace(first, **given(side, "behaviours", "scheduler", "policies"))
        variant = Variant(
            among(chosen.behaviours, catalogue.behaviours),
            among(chosen.scheduler, catalogue.schedulers),
            policies=among(chosen.policies, catalogue.policies),
            acts=tuple(
                Act(*act)
                for act in side.acts
                if act[1] not in ("add", "remove") or among(act[2], catalogue.policies)
            ),
        )
        declared, acts = bench.declared(setup, variant), []
        for act in variant.acts:
            if isinstance(act.subject, int) != (act.kind in ON_A_PERSON):
                lost.append(act.kind)
            elif act.kind == "add" and isinstance(act.value, dict):
                values = checked(act.value, catalogue.policies[act.subject].declared)
                acts.append(replace(act, value=values))
            elif act.kind != "set":
                acts.append(replace(act, value=None))
            elif values := checked({act.subject: act.value}, declared):
                acts.append(replace(act, value=values[act.subject]))
        gone = set(side.without).difference(overruled)
        values = {name: value for name, value in first.values.items() if name not in gone}
        free = {name: found for name, found in declared.items() if name not in NETWORK_PARAMETERS}
        variants.append(
            replace(variant, values=values | checked(side.values, free), acts=tuple(acts))
        )
    sizes = {name: declared[name] for name in NETWORK_PARAMETERS if name in declared}
    sizes = {**base.sizes, **checked(address.sizes, sizes)}
    bench.apply(replace(setup, sizes=sizes, variants=tuple(variants)))
    if address.people not in ("", _people_of(bench)):
        bench.apply(bench.with_others(bench.setup))
    if lost:
        names = ", ".join(dict.fromkeys(lost))
        bench.notice += (
            f"Left out of the link, as free text, too large or unknown to this app: {names}."
        )
