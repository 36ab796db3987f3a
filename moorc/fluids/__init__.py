"""Fluids: their names, their property sources, and the tables that kernels read."""
