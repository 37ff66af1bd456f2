"""From conditions to finished trials, on any back end."""
