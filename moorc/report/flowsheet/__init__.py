"""The flow sheet of one design."""
