"""The exact solver of the tree objective: reduce, bound, branch."""
