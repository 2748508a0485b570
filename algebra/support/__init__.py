"""Errors, checks of arguments, limits, progress, and exact numbers."""
