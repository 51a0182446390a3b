"""Fitting a model to an outbreak's records, and weighing rival hypotheses."""

from .findings import Fit
from .fitter import fit
from .verdicts import FitWarning

__all__ = ["Fit", "FitWarning", "fit"]
