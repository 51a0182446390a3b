"""The translator, which turns a hook's own source into a function that Numba compiles.

docs/translator.md explains it.
"""
