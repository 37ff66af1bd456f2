"""Words and pictures: tables, figures and the page."""
