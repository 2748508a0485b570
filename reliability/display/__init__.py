"""Tables, formulas, code and plots for people to read."""
