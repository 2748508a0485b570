"""Systems made from a graph: connection and flow."""
