"""Which designs of a run a plot or a page is about."""
