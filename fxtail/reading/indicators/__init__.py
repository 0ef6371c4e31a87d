"""Monthly rates, prices and reserves, from files and from the World Bank."""
