"""Solvers, and the protocol that they follow."""
