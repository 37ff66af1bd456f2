"""Puzzles by name or by path, and the published files that the names stand for."""
