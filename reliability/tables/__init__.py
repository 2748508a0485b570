"""What the cells of a table mean, whether they come from a file or from pandas."""
