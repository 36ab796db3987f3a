"""Investment: cost curves as data, the price index, and the kernel that prices equipment."""
