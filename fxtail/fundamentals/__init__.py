"""Vulnerability: the chance of a crisis within a year, from monthly rates, prices and reserves."""
