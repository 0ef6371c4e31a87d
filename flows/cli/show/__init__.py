"""Print what a command has found. Nothing here opens the warehouse or fits anything."""
