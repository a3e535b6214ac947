"""Extremes over a region: maps of return levels, and dependence between places."""
