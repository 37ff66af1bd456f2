"""The compiled inner loops. They allocate nothing: Python owns every array."""
