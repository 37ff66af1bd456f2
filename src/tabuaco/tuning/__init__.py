"""Choosing a solver's settings: the ranges, the split of the puzzles, and the search."""
