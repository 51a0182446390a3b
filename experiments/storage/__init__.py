"""An experiment's folder: writing it, resuming it and reading its results."""
