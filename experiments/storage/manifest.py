"""The manifest, which says whose results a folder holds, and the lock on that folder."""

import json
import os
import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ...models.settings import as_seed
from .resuming import check_same

FORMAT_VERSION = 1
MANIFEST, RUNS = "manifest.json", "runs.jsonl"

Manifest = dict[str, Any]

_PACKAGES = ("epichoice", "mesa", "networkx", "numba", "numpy", "pandas", "scipy")
_FILES = (
    *(RUNS, "runs.csv", "summary.csv", "daily.csv", "differences.csv", "samples.csv"),
    *("posterior.csv", "indices.csv"),
)
_LOCK_SECONDS = 2  # long enough for the workers of a killed command to go


def package_versions() -> dict[str, str]:
    """The versions of all that a result depends on."""
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


def new_manifest(kind: str, seed: int, design: Mapping[str, Any], **more: Any) -> Manifest:
    """A manifest as it reads back. Two with one kind, seed and design are one experiment."""
    heading = {"format_version": FORMAT_VERSION, "kind": kind, "versions": package_versions()}
    manifest: Manifest = json.loads(json.dumps(heading | {"seed": seed, "design": design} | more))
    return manifest


def read_manifest(folder: Path) -> Manifest | None:
    """A folder's manifest, if it has one."""
    path = folder / MANIFEST
    if not path.is_file():
        return None
    try:
        manifest: Manifest = json.loads(path.read_bytes())
        found = int(manifest["format_version"])
    except (ValueError, KeyError, TypeError):
        found = 0
    if found > FORMAT_VERSION:
        raise ValueError(
            f"{folder} is in format {found}, and this epichoice reads up to {FORMAT_VERSION}. "
            "Upgrade epichoice."
        )
    if found < 1 or not manifest.keys() >= {"kind", "versions", "seed", "design"}:
        raise ValueError(f"{path} is damaged, or is not epichoice's. Choose another folder.")
    return manifest


def settle_seed(seed: Any, folder: Path | None) -> int:
    """The seed given, or else the one that the folder began with, or else a new one."""
    if seed is None and folder is not None and (stored := read_manifest(folder)):
        seed = stored["seed"]
    return as_seed(seed)


@contextmanager
def claim(folder: Path, manifest: Manifest) -> Iterator[None]:
    """Hold a folder for this experiment, unless it has another's results or is in use."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give a folder for the results.")
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock", timeout=_LOCK_SECONDS)
    try:
        lock.acquire()
    except Timeout:
        raise ValueError(
            f"Another command is running in {folder}. Let it finish, or choose another folder."
        ) from None
    try:
        stored = read_manifest(folder)
        if stored is None and (others := [name for name in _FILES if (folder / name).exists()]):
            raise ValueError(f"{folder} holds other results ({others[0]}). Choose another folder.")
        files = [*folder.glob(RUNS), *folder.glob(f"*/{RUNS}")]
        if stored is not None and any(path.stat().st_size for path in files):
            check_same(folder, stored, manifest)
            manifest = manifest | {name: stored[name] for name in ("versions", "design")}
        if manifest != stored:
            write_whole(folder / MANIFEST, json.dumps(manifest, indent=1, ensure_ascii=False))
        yield
    finally:
        lock.release()


def write_whole(path: Path, text: str) -> None:
    """Write a file completely or not at all."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise unsaved(path, error) from None
    finally:
        draft.unlink(missing_ok=True)


def unsaved(path: Path | str, error: OSError) -> OSError:
    """The error for a write that failed, as on a full disk."""
    hint = ""
    if isinstance(error, PermissionError):
        hint = " It may be open in another program, such as Excel."
    return OSError(
        f"Could not write to {path}: {error.strerror or error}.{hint} "
        "Put that right and repeat the command: it resumes from the runs that were saved."
    )
