"""One reader for any table: it finds the header, the dates and the rates, or says what it lacks."""
