"""Columns, kernels, keyed draws and the translator of hooks. Only `Duration` is public."""
