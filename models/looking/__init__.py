"""Asking people what they would do, in a way that leaves the run as it was."""
