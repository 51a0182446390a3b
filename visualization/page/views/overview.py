"""Everything that the browser needs to set the page out, after any change."""

from typing import Any

from ....behaviours import BEHAVIOURS
from ....networks.named import NAMED
from ..state import uploads
from ..state.catalogue import OWN, accepts
from ..state.colouring import listed
from ..state.controls import NETWORK, differences, summary_of
from ..state.messages import in_words, plain_name
from ..state.stepping_in import FORKED, described
from ..state.workbench import Workbench
from .curves import equations_of
from .notes import notes_on
from .payloads import display


def overview(bench: Workbench, day: int) -> dict[str, Any]:
    """What is drawn, the choices on offer, and those in force on a day."""
    setup, catalogue, runs = bench.setup, bench.catalogue, bench.runs
    cls = catalogue.models[setup.model]
    networks = [[name, name, summary_of(function)] for name, function in NAMED.items()]
    networks += [[name, name, source.summary] for name, source in catalogue.sources.items()]
    network = setup.network or cls.default_network
    generated = bench.source is None and isinstance(runs[0].film.network.labels, range)
    if not generated and bench.source is None:  # the model's __init__ brings it
        network, networks = "", [["", "The model's own", ""]]
    scenarios = bench.scenarios()
    sides = [_side(bench, side, day) for side in range(len(runs))]
    own_first = sorted(catalogue.behaviours, key=BEHAVIOURS.__contains__)
    qualities = bench.qualities([run.model for run in runs], setup)
    return display([run.film for run in runs]) | {
        "stamp": stamp_of(bench, day),
        "model": setup.model,
        "models": [[name, notes_on(name, each).title] for name, each in catalogue.models.items()],
        "notes": notes_on(setup.model, cls)._asdict(),
        "seed": setup.seed,
        "network": network,
        "networks": networks,
        "generated": generated,
        "fingerprint": bench.source.fingerprint
        if setup.network in catalogue.sources and bench.source
        else "",
        "upload": {
            "megabytes": uploads.MEGABYTES,
            "tooLarge": uploads.TOO_LARGE,
            "options": uploads.OPTIONS,
        },
        "accepts": [
            name
            for name in ("network", "behaviours", "policies", "scheduler")
            if accepts(cls, name)
        ],
        "scenarios": [[key, in_words(key), text] for key, (text, _) in scenarios.items()],
        "behaviours": [_choice(name, catalogue.behaviours[name]) for name in own_first],
        "policies": [_choice(*each) for each in catalogue.policies.items()],
        "schedulers": [["", "The model's own"], *([n, in_words(n)] for n in catalogue.schedulers)],
        "colour": setup.colour,
        "qualities": listed(qualities),
        "sides": sides,
        "captions": _captions(bench, sides),
        "marks": [[side, *act] for side in range(len(runs)) for act in described(bench, side)],
        "networkSection": NETWORK,
    }


def stamp_of(bench: Workbench, day: int) -> str:
    """A text that differs between two days of a setup if their overviews do."""
    colouring = bench.runs[0].film.colouring
    columns = [len(run.model.datacollector.model_vars) for run in bench.runs]
    changed = [run.controls_on(day).day for run in bench.runs]
    return repr(
        (changed, columns, colouring and (colouring.has_changed, len(colouring.chart()[2])))
    )


def _choice(name: str, part: Any) -> list[str]:
    if name == OWN:
        return [name, "Your own mixture", summary_of(part), ""]
    return [name, plain_name(name), summary_of(part), name if plain_name(name) != name else ""]


def _side(bench: Workbench, side: int, day: int) -> dict[str, Any]:
    run, variant = bench.runs[side], bench.setup.variants[side]
    matching = [key for key, (_, each) in bench.scenarios().items() if each == variant.unacted]
    controls, is_plain = run.controls_on(day), not run.plan.acts
    return {
        "scenario": matching[0] if matching else "",
        "behaviours": bench.behaviours(side),
        "scheduler": variant.scheduler or "",
        "start": {"policies": variant.policies, "sections": run.first_controls.describe()},
        "today": {"policies": run.plan.policies_on(day), "sections": controls.describe()},
        "r0": controls.r0,
        "equations": equations_of(run.model, is_plain),
    }


def _captions(bench: Workbench, sides: list[dict[str, Any]]) -> list[str]:
    """What tells two compared runs apart."""
    if len(sides) == 1:
        return [""]
    first, second = sides
    captions = differences([run.first_controls for run in bench.runs])
    for caption, side in zip(captions, sides, strict=True):
        if first["behaviours"] != second["behaviours"]:
            caption.append(" + ".join(map(plain_name, side["behaviours"])) or "No behaviours")
        if first["start"]["policies"] != second["start"]["policies"]:
            caption.append(" + ".join(map(plain_name, side["start"]["policies"])) or "No policy")
        if first["scheduler"] != second["scheduler"]:
            caption.append(in_words(side["scheduler"]) or "The model's own scheduler")
        if first["scenario"] and second["scenario"] and first["scenario"] != second["scenario"]:
            caption[:] = [in_words(side["scenario"])]
    acts = described(bench, 0), described(bench, 1)
    for caption, own, other in zip(captions, acts, acts[::-1], strict=True):
        caption += [
            f"{words} on day {day}"
            for day, words in own
            if (day, words) not in other and words != FORKED
        ]
    return [", ".join(caption) or "No change" for caption in captions]
