"""Turns the loop and one solver's rules, all in plain Python, into a cached kernel.

| Module | Job |
| --- | --- |
| `recipe` | Finds the rules of a solver's class, and all that they refer to, and digests that. |
| `references`, `inheritance` | Find what one function refers to: helpers, constants, `super()`. |
| `parameters` | Turns the values that rules read from `self` into plain tuples. |
| `translation` | Copies functions so that they refer to compiled functions. |
| `objects` | Teaches numba the attributes, methods and loops of views and of `self`. |
| `faults` | Words numba's errors for the author of a rule. |
| `program` | Puts these together, and runs the kernel or the plain Python. |
"""
