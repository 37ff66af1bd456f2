"""Puzzles: the graph type, its sources, its topology and its exact optimum."""
