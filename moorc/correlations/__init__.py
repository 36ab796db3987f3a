"""One pure kernel for each published correlation, and their validity ranges as data."""
