"""What a paper says of its methods, and the works that it cites for them."""
