"""Kernels for the parts of a built plant, from which each layout makes its margins."""
