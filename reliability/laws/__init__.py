"""The laws of the components' states."""
