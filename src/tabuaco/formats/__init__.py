"""Readers that turn files into drafts of puzzles, and the STP writer."""
