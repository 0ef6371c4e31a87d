"""The chain rule through state[t+1] = f(state[t], shock[t]), which all recursions share."""

import numpy as np

from fxtail.arrays import Floats
from fxtail.compiled.jit import helper
from fxtail.compiled.sums import total_product

_ONE, _TWO = np.uint64(1), np.uint64(2)  # numba checks a signed index for wrapping round


@helper
def mean_product(left: Floats, right: Floats) -> float:
    """The mean of left * right over the length of `left`."""
    return total_product(left, right, len(left)) / len(left)


@helper
def seed_mean_slopes(
    shocks: Floats, shock_slopes: Floats, by_shock: Floats, by_presample: float, slopes: Floats
) -> None:
    """Direct effects of the mean's parameters: on each shock, and on the pre-sample variance."""
    for k in range(len(shock_slopes)):
        slopes[k, 0] = 2.0 * by_presample * mean_product(shocks, shock_slopes[k])
        for t in range(len(shocks)):
            slopes[k, t + 1] = by_shock[t] * shock_slopes[k, t]


@helper
def run_forward(values: Floats, carry: Floats, n: int) -> None:
    """values[t+1] += carry[t] values[t], for n days. They go in pairs, which halves the waiting."""
    state = values[0]
    for pair in range(n // 2):
        t = np.uint64(pair) * _TWO
        first, kept, kept_again = values[t + _ONE], carry[t], carry[t + _ONE]
        values[t + _ONE] = first + kept * state
        state = (values[t + _TWO] + kept_again * first) + (kept_again * kept) * state
        values[t + _TWO] = state
    if n % 2:
        values[n] += carry[n - 1] * state


@helper
def run_back(values: Floats, carry: Floats, n: int) -> None:
    """values[t] += carry[t] values[t+1], from t = n - 1 down: the transpose of `run_forward`."""
    state = values[n]
    for pair in range(n // 2):
        t = np.uint64(n - 2 - 2 * pair)
        first, kept, kept_again = values[t + _ONE], carry[t + _ONE], carry[t]
        values[t + _ONE] = first + kept * state
        state = (values[t] + kept_again * first) + (kept_again * kept) * state
        values[t] = state
    if n % 2:
        values[0] += carry[0] * state
