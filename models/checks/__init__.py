"""Warnings and refusals. Nothing here changes a run."""
