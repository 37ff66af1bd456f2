"""Puzzles: the graph type, its constructions, its topology and its shortest paths."""
