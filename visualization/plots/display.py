"""Showing a figure in the same way from a script and from a notebook."""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from .arguments import kind_of


def show(figure: Figure, path: str | Path) -> None:
    """Save a figure as a PNG file, replacing any at `path`. A notebook also displays it.

    The figure is any of Matplotlib's, such as one from `plot_run`. The file's folder is made if
    need be.
    """
    if not hasattr(figure, "savefig"):
        raise TypeError(
            f"show cannot save {kind_of(figure)}. Give it a figure, as in "
            'show(plot_run(model), "run.png"), or the .figure of Matplotlib\'s axes.'
        )
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, format="png", dpi=100, bbox_inches="tight")
    ipython = sys.modules.get("IPython")
    if ipython and ipython.get_ipython():
        ipython.display.display(ipython.display.Image(path.read_bytes()))
    else:
        print(f"Saved {path}")
