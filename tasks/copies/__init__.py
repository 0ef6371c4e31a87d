"""Copies of the views, in PostgreSQL and in a folder."""
