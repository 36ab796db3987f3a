"""Defaults: a table of data, the rules that it names, and filling them into a study."""
