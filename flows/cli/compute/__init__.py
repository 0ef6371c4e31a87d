"""Work out what a command shows. Nothing here prints a result."""
