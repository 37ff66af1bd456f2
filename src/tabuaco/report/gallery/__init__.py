"""Which figures a report has, with their names, titles and notes."""
