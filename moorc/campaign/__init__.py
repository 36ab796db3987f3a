"""Running the cases of a study on Dask, and the run folder that keeps them."""
