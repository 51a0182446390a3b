"""Replicates, sweeps, comparisons, fits and more, with results that are stored and resume."""

from .calibration import Calibration, calibrate
from .cautions import ComparisonWarning
from .fitting import Fit, FitWarning, fit
from .interference import interference
from .results import Results, load_results
from .running import Comparison, FailedRunsWarning, compare, replicate, run_scenarios, sweep
from .scenarios import Scenario, grid
from .sensitivity import Sensitivity, sensitivity

__all__ = [
    "Calibration",
    "Comparison",
    "ComparisonWarning",
    "FailedRunsWarning",
    "Fit",
    "FitWarning",
    "Results",
    "Scenario",
    "Sensitivity",
    "calibrate",
    "compare",
    "fit",
    "grid",
    "interference",
    "load_results",
    "replicate",
    "run_scenarios",
    "sensitivity",
    "sweep",
]
