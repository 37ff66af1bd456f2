"""Figures. Each plot function draws on a given Axes; `gallery` lays them out for the report."""
