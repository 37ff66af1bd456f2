"""Statistics, tables, figures and the report. Nothing here solves a puzzle."""
