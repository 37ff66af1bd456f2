"""Solvers, the protocol they follow and the checker of their answers."""
