"""Numbers only: samples, tests, rankings and curves. Nothing here solves a puzzle."""
