"""Kinds of file, each turned into grids of cells for the table reader."""
