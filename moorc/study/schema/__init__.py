"""The tables and keys of a study, and the names of its results."""
