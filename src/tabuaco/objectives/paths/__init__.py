"""The paper's objective: a cheapest path from a nest to every prize."""
