"""Replicates, sweeps, comparisons, fits and more, with results that are stored and resume."""

from .calibration import Calibration, calibrate
from .design.cautions import ComparisonWarning
from .design.scenarios import Scenario, grid
from .fitting import Fit, FitWarning, fit
from .interference import interference
from .sensitivity import Sensitivity, sensitivity
from .storage.results import Results, load_results
from .verbs import Comparison, FailedRunsWarning, compare, replicate, run_scenarios, sweep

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
