"""Where cases run: on a local cluster, on a scheduler that is there already, or through a batch system."""
