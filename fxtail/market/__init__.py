"""The market as a whole: the base's common move, and what is each currency's own."""
