"""A module for each layout, with its parts, its keys and its kernels. `registry` lists them."""
