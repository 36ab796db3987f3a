"""One case as numbers: its model, its pymoo problem, the search and the front."""
