"""Whether each day's input is whole, current and as expected, going by its own past."""
