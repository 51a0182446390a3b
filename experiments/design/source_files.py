"""Fingerprints of the files that decide a run, but that a `Describer` does not look into.

Those are our own, which are open to edits in an editable install, and the user's modules that are
imported inside a function.
"""

import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from .identity import Describer, digest, is_installed
from .plan import Plan

_ROOT = Path(__file__).parents[2]
_FOLDERS_OF_A_RUN = ("engine", "agents", "behaviours", "policies", "models")


def fingerprint_files(plan: Plan) -> dict[str, str]:
    """A fingerprint for each file, by its path from its package down."""
    describe = Describer()
    describe([plan.model, plan.fixed, plan.scenarios, plan.measures])
    ours = [_ROOT / folder for folder in _FOLDERS_OF_A_RUN]
    users = [place for name in sorted(describe.imported) for place in _users_places(name)]
    return {
        file.relative_to(place.parent).as_posix(): _fingerprint(file)
        for place in ours + users
        for file in ([place] if place.is_file() else sorted(place.rglob("[!.]*.py")))
    }


def _users_places(name: str) -> Iterator[Path]:
    """The file or the folders of a top-level module, if it is the user's own."""
    spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)
    if spec is not None and name != "epichoice":
        file = [spec.origin] if spec.has_location and spec.origin else []
        places = map(Path, spec.submodule_search_locations or file)
        yield from (place for place in places if not is_installed(place))


def _fingerprint(file: Path) -> str:
    """Blank lines and lines of comment do not count."""
    lines = map(str.rstrip, file.read_text(encoding="utf-8", errors="replace").splitlines())
    return digest([line for line in lines if line and not line.lstrip().startswith("#")])
