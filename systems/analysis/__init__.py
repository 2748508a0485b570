"""Natvig's classes, and signatures."""
