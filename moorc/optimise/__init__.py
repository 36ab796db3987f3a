"""A case as a pymoo problem, and the search for its front."""
