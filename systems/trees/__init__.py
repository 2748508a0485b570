"""Fault trees, and the Open-PSA format."""
