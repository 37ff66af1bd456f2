"""A module for each subcommand, whose `main` takes its parser and its arguments."""
