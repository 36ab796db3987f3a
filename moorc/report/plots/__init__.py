"""The plots. `moorc.plots` has their public names."""
