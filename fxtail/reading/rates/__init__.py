"""Read daily rates from any table, or say what it lacks."""
