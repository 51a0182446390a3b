"""The Solara app and static plots."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .page.component import EpidemicApp
    from .page.network_view import NetworkView
    from .plots.display import show
    from .plots.experiment_plots import plot_calibration, plot_daily, plot_differences, plot_sweep
    from .plots.fit_plots import plot_posterior, plot_predictive, plot_sensitivity
    from .plots.run_plots import plot_run, plot_seasons

__all__ = [
    "EpidemicApp",
    "NetworkView",
    "plot_calibration",
    "plot_daily",
    "plot_differences",
    "plot_posterior",
    "plot_predictive",
    "plot_run",
    "plot_seasons",
    "plot_sensitivity",
    "plot_sweep",
    "show",
]

_MODULES = {
    "EpidemicApp": "page.component",
    "NetworkView": "page.network_view",
    **dict.fromkeys(("plot_posterior", "plot_predictive", "plot_sensitivity"), "plots.fit_plots"),
    "plot_run": "plots.run_plots",
    "plot_seasons": "plots.run_plots",
    "show": "plots.display",
}


def __getattr__(name: str) -> Any:
    """Import each name when it is asked for, so that the plots do without Solara."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = _MODULES.get(name, "plots.experiment_plots")
    return getattr(import_module(f".{module}", __name__), name)
