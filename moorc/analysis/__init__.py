"""Questions about designs that have been found: sensitivity, limits, rating, a year, and verification."""
