"""Read monthly rates, prices and reserves."""
