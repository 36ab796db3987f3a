"""A data sheet for each piece of equipment, as a request for a quote needs it. None holds a price."""
