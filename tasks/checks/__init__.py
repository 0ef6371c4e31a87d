"""Check each input against its own past, and judge the limits by what is found."""
