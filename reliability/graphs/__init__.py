"""Graphs in files: edge lists, GML and GraphML."""
