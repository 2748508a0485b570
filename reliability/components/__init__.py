"""The ways to give the components' probabilities, and how each becomes a law."""
