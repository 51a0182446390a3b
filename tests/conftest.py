import os
from pathlib import Path

from hypothesis import settings

os.environ.setdefault("MPLBACKEND", "Agg")
# No test sees what the user has downloaded.
os.environ["EPICHOICE_DATA_DIR"] = str(Path(__file__).with_name("nothing downloaded"))


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def pytest_collection_modifyitems(config, items):
    """Leave out the slow tests, unless they are asked for with `--all`, with `-k` or by name."""
    if config.option.all or config.option.keyword or any("::" in each for each in config.args):
        return
    slow = [x for x in items if x.get_closest_marker("slow") or "window" in x.fixturenames]
    config.hook.pytest_deselected(items=slow)
    items[:] = [item for item in items if item not in slow]


def pytest_configure(config):
    if getattr(config.option, "dist", None) == "load":
        config.option.dist = "worksteal"  # the slow browser tests come last, so share them out


# Seeded and quick. There is no deadline, since a first example may have to compile the kernels.
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")
