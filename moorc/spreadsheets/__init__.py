"""Reading and writing tables, as CSV or xlsx, in the forms in which people save them."""
