"""Models in TOML and JSON."""
