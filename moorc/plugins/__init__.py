"""A user's own results, cost curves and correlations."""
