"""The files that `epichoice run` writes, and the care that earlier ones are not lost."""

import io
import itertools
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..models import EpidemicModel

FORMAT_VERSION = 1
FILES = (
    "daily.csv",
    "people.csv",
    "epidemic.png",
    "seasons.csv",
    "seasons.png",
    "replay.html",
    "run.json",
)


def choose_folder(out: Path | None, model: str, overwrite: bool) -> Path:
    """Where results will go. Anything in the way is reported now, before the run."""
    if out is None:
        numbered = (Path("results", f"{model}-{number}") for number in itertools.count(1))
        out = next(folder for folder in numbered if not folder.exists())
    out = out.expanduser()
    existing = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
    if not existing.is_dir():
        raise ValueError(f"{existing} is a file, so results cannot go there. Change --out.")
    if not os.access(existing, os.W_OK):
        raise ValueError(f"{existing} cannot be written to. Change --out.")
    if not overwrite and (earlier := [name for name in FILES if (out / name).exists()]):
        raise ValueError(
            f"{out} already holds results ({', '.join(earlier)}). "
            "Choose another --out, or add --overwrite to replace them."
        )
    _refuse_locked(out)
    return out


def _refuse_locked(folder: Path) -> None:
    """Windows cannot replace a file that is open in Excel, and half the results would be old."""
    for path in (folder / name for name in FILES):
        try:
            if os.access(path, os.W_OK):
                path.open("ab").close()
        except PermissionError:
            raise ValueError(
                f"{path} cannot be replaced. If it is open in another program, such as Excel, "
                "close it there. Or choose another --out."
            ) from None


def write_results(
    model: "EpidemicModel",
    name: str,
    network: str | None,
    folder: Path,
    readings: list[Any],
    replay: str = "",
) -> list[str]:
    """Write a finished run, and return the files' names. `readings` say how files were read."""
    from importlib.metadata import version

    from ..models import SeasonalFluModel
    from ..models.parameters import values_in_force
    from ..models.spreadsheet import to_csv
    from ..visualization.plots.run_plots import plot_run, plot_seasons

    record = {
        "format_version": FORMAT_VERSION,
        "epichoice": version("epichoice"),
        "model": name,
        "seed": model.seed,
        "network": network or model.default_network,
        "network_fingerprint": model.population.contacts.given.fingerprint(),
        **({"readings": readings} if readings else {}),
        "behaviours": [repr(behaviour) for behaviour in model.behaviours],
        **(
            {"policies": list(map(repr, policies))}
            if (policies := model.population.policies)
            else {}
        ),
        "scheduler": repr(model.scheduler),
        "parameters": values_in_force(model),
    }
    contents = {
        "daily.csv": to_csv(model.datacollector.get_model_vars_dataframe()).encode(),
        "people.csv": to_csv(model.people_table()).encode(),
        "epidemic.png": _png(plot_run(model)),
    }
    if isinstance(model, SeasonalFluModel):
        contents["seasons.csv"] = to_csv(model.season_summary()).encode()
        contents["seasons.png"] = _png(plot_seasons(model))
    if replay:
        contents["replay.html"] = replay.encode()
    contents["run.json"] = json.dumps(record, indent=2, default=repr).encode()

    # Nothing earlier is replaced until all the new files are whole.
    folder.mkdir(parents=True, exist_ok=True)
    drafts = {file: folder / f".{file}.part" for file in contents}
    try:
        for file, draft in drafts.items():
            draft.write_bytes(contents[file])
        _refuse_locked(folder)
        for file in FILES:
            if file in drafts:
                drafts[file].replace(folder / file)
            else:
                (folder / file).unlink(missing_ok=True)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
    return list(contents)


def _png(figure: "Figure") -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    return picture.getvalue()
