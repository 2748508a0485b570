"""Tables, formulas and code for people to read."""
