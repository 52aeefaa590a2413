"""Figures that the rules depend on and that change over time."""
