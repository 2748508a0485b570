"""The stored form of an ideal, and the ways to build and combine it."""
