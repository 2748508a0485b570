"""The families of systems, one a file."""
