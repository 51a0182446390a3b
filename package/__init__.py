"""Epidemics in which people decide: whether to vaccinate, and whether to keep their distance."""

from importlib.metadata import version as _version

__version__: str = _version("epichoice")
