"""Epidemics in which people decide: whether to vaccinate, and whether to keep their distance."""

import sys as _sys
from importlib.metadata import version as _version

from .old_paths import OldPaths as _OldPaths

__version__: str = _version("epichoice")

_sys.meta_path.insert(0, _OldPaths())
