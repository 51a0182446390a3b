"""Setuptools, with an editable install that mypy and editors can follow.

The checkout's folders install under the one name `epichoice`. Setuptools' usual editable install
does that with an import hook, which only a running Python sees. Its strict kind makes a real
folder in `build/`, of links to each file. Links to whole folders then bring in new files too.
"""

import shutil
from pathlib import Path
from typing import Any

from setuptools import build_meta
from setuptools.build_meta import *  # noqa: F403


def build_editable(  # type: ignore[no-redef]
    wheel_directory: str, config_settings: Any = None, metadata_directory: str | None = None
) -> str:
    settings = {**(config_settings or {}), "editable_mode": "strict"}
    wheel = build_meta.build_editable(wheel_directory, settings, metadata_directory)
    for copy in Path("build").glob("__editable__.epichoice-*/epichoice/*"):
        if Path(copy.name).is_dir() and not copy.is_symlink():
            shutil.rmtree(copy)
            _link(copy, Path(copy.name).resolve())
    return wheel


def _link(place: Path, folder: Path) -> None:
    try:
        place.symlink_to(folder, target_is_directory=True)
    except OSError:  # Windows allows everyone a junction, but not a link
        import _winapi

        _winapi.CreateJunction(str(folder), str(place.absolute()))
