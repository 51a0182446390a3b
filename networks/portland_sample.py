"""The sample of the Portland network: fetched when asked for, checked, and kept in the cache.

It is public but states no licence, so it is not shipped.
"""

import hashlib
import os
from functools import lru_cache
from os import PathLike
from pathlib import Path

import networkx as nx
import platformdirs

from .contacts import ContactNetwork
from .reading import read_network

PORTLAND = "portland"
URL = (
    "https://raw.githubusercontent.com/s-h-yang/TargetedPandemicContainment/daeae6716345/"
    "data/portland-sub/portlandsub_edgelist.txt"
)
SHA256 = "ab97a7f1eca676148334c1ee15888ec27425dcf817528c2818a98d78866480c1"
CREDIT = (
    "The Portland sample comes from the repository of Yang, Senapati, Wang, Bauch & Fountoulakis "
    "2021 (github.com/s-h-yang/TargetedPandemicContainment). It is drawn from the synthetic "
    "population of Portland, Oregon, by NDSSL at Virginia Tech. It states no licence, so cite "
    "them, and do not pass the file on."
)

_MOST_BYTES = 4_000_000  # about twice the file
_PATIENCE_SECONDS = 30
_COMMAND = "`epichoice download portland`"


def portland() -> nx.Graph:
    """The sample of Portland that Andrews & Bauch appear to have used: 10,000 people.

    It is read from the copy that `download_portland` has kept.

    Raises:
        ValueError: There is no copy on this machine, or it is damaged.
    """
    return read_network(_checked_path())


def portland_contacts() -> ContactNetwork:
    """The same as arrays, which are built once."""
    return _contacts(_checked_path())


def portland_path() -> Path:
    """Where the file is kept: in `EPICHOICE_DATA_DIR` if that is set, or else the user's cache."""
    chosen = os.environ.get("EPICHOICE_DATA_DIR")
    folder = Path(chosen) if chosen else platformdirs.user_cache_path("epichoice") / "networks"
    return folder.expanduser() / "portlandsub_edgelist.txt"


def has_portland() -> bool:
    """Whether a copy has been kept. It is checked when it is read."""
    return portland_path().is_file()


def download_portland(copy: str | PathLike[str] | None = None) -> Path:
    """Fetch the Portland sample, keep it in the user's cache, and return its path there.

    Nothing is kept unless its SHA-256 is right. A sound file is not fetched a second time.

    Args:
        copy: A file that was fetched by hand, to take in place of a download.
    """
    path = portland_path()
    if copy is None and has_portland() and _is_sound(_read(path)):
        return path
    data = _fetch() if copy is None else _read(Path(copy).expanduser())
    if not _is_sound(data):
        raise ValueError(
            f"{'The download' if copy is None else copy} is not the Portland sample as published: "
            f"its SHA-256 differs. Nothing was kept. Save {URL} unchanged, and give it with --from."
        )
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OSError(
            f"Could not write to {path.parent}: {error.strerror or error}. "
            "Set EPICHOICE_DATA_DIR to a folder that you can write to."
        ) from None
    return path


def _fetch() -> bytes:
    import requests  # slow to import, and seldom needed

    data = b""
    try:
        with requests.get(URL, stream=True, timeout=_PATIENCE_SECONDS) as answer:
            answer.raise_for_status()
            for part in answer.iter_content(2**16):
                if len(data := data + part) > _MOST_BYTES:
                    break
    except requests.RequestException as error:
        cause = "the connection failed"
        if error.response is not None:
            cause = f"the server answered {error.response.status_code}"
        raise OSError(
            f"Could not download the Portland sample: {cause}. Nothing was kept. "
            f"Try again, or save {URL} by hand and give it with --from."
        ) from None
    return data


def _read(path: Path) -> bytes:
    if not path.is_file():
        raise ValueError(f"There is no file {path}. Give the path of portlandsub_edgelist.txt.")
    with path.open("rb") as file:
        return file.read(_MOST_BYTES)


def _is_sound(data: bytes) -> bool:
    return hashlib.sha256(data).hexdigest() == SHA256


def _checked_path() -> Path:
    if not has_portland():
        raise ValueError(
            f"The Portland sample is not on this machine. Run {_COMMAND} once, "
            "or use the stand-in, city."
        )
    if not _is_sound(_read(path := portland_path())):
        raise ValueError(f"{path} has been changed or damaged. Run {_COMMAND} again.")
    return path


@lru_cache(maxsize=1)
def _contacts(path: Path) -> ContactNetwork:
    return ContactNetwork.from_graph(read_network(path))
