"""Tables in CSV and xlsx: reading them as people save them, and writing them."""
