"""The engine: the routes from a structure and independent rows to probabilities."""
