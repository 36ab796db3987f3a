"""The study file: its schema, units and defaults, and its expansion into cases."""
