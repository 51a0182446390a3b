"""The libraries of the `fit` extra, which are slow to import and so wait until they are needed."""

import importlib
import os
from importlib.util import find_spec
from typing import Any


def require(package: str, purpose: str) -> None:
    """Say what to install if a package is missing, before any work is done."""
    if find_spec(package) is None:
        raise ValueError(f'{purpose} needs {package}: pip install "epichoice[fit]".')


def load(module: str) -> Any:
    """Import a module, and undo the environment variables that it sets as it loads."""
    before = set(os.environ)
    try:
        return importlib.import_module(module)
    finally:
        for name in set(os.environ) - before:
            del os.environ[name]
