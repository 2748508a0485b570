"""Probabilities as numbers or expressions, and the rings in which they are combined."""
