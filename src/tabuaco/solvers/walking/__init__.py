"""The compiled loops of the walking ants. They allocate nothing: Python owns every array."""
