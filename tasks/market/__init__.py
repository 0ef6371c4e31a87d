"""The market as a whole, for each source and base."""
