"""Property tables: building and storing them, and the kernels that read them."""
