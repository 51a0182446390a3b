"""The Solara app and static plots."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .display import show
    from .experiment_plots import plot_calibration, plot_daily, plot_differences, plot_sweep
    from .fit_plots import plot_posterior, plot_predictive, plot_sensitivity
    from .page.component import EpidemicApp
    from .page.network_view import NetworkView
    from .run_plots import plot_run, plot_seasons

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
    **dict.fromkeys(("plot_posterior", "plot_predictive", "plot_sensitivity"), "fit_plots"),
    "plot_run": "run_plots",
    "plot_seasons": "run_plots",
    "show": "display",
}


def __getattr__(name: str) -> Any:
    """Import each name when it is asked for, so that the plots do without Solara."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES.get(name, 'experiment_plots')}", __name__), name)
