"""Assess a file of positions, for the daily run and for `fxtail portfolio`."""
