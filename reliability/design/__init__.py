"""The best design: how many parts of which type, and which part in which place."""
