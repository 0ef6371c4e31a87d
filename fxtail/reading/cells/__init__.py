"""What a cell's text means. Numbers, dates, periods and currencies are each parsed here alone."""
