"""Sums over arrays, several elements at a time."""

from fxtail.arrays import Floats
from fxtail.compiled.jit import summing


@summing
def total(values: Floats, n: int) -> float:
    """Return the sum of the first n values."""
    result = 0.0
    for t in range(n):
        result += values[t]
    return result


@summing
def total_product(left: Floats, right: Floats, n: int) -> float:
    """Return the sum of left * right over the first n values."""
    result = 0.0
    for t in range(n):
        result += left[t] * right[t]
    return result
