"""Ants that build whole trees: our extension of the paper to the tree objective."""
