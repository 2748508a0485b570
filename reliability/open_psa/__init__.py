"""The probabilities in an Open-PSA file."""
