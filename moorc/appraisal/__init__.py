"""Economics of a table of designs. It knows nothing of how they were found."""
