"""Turning a user's hook into machine code that the kernels can call."""
