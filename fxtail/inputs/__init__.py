"""What the Python functions are given, checked as a run checks its quotes."""
