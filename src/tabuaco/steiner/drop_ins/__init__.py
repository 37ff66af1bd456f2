"""Calls that stand in for those of other libraries, and give a best tree in their place."""
