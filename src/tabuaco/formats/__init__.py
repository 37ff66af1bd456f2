"""Readers that turn files, frames, graphs and arrays into drafts of puzzles."""
