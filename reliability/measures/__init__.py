"""What a structure and a law give together: bounds, importance and mean times."""
