"""The colonies whose ants walk: one loop, and what its rules can see and do.

Start with `loop.py`, and then `colony.py`, which lists the rules. All code here is plain Python,
and runs as it stands under a debugger. For speed, `compiler/` turns the loop and one solver's rules
into a kernel. So whatever the loop calls must be fit for numba, and must allocate nothing.
"""
