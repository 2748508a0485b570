"""Formulas and names as text and LaTeX, and lines that fit a page."""
