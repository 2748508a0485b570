"""The text and the cells of a file, whatever they mean."""
