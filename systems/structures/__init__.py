"""What a system is made of: its rule, its parts, its symmetry and its flat ideals."""
