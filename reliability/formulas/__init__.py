"""Formulas for every n, and forms that a paper can print."""
