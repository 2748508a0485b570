"""Model files and probability tables."""
