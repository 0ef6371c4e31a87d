"""Read files: bytes become grids, a guesser proposes a layout, and an applier follows it."""
