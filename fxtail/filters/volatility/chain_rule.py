"""The chain rule through state[t+1] = f(state[t], shock[t]), which all recursions share."""

import numpy as np

from fxtail.arrays import Floats
from fxtail.compiled.jit import helper
from fxtail.compiled.sums import total_product

_ONE, _TWO = np.uint64(1), np.uint64(2)  # numba checks a signed index for wrapping round


@helper
def mean_product(left: Floats, right: Floats) -> float:
    """Return the mean of left * right over the length of `left`."""
    return total_product(left, right, len(left)) / len(left)


@helper
def seed_mean_slopes(
    shocks: Floats, shock_slopes: Floats, by_shock: Floats, by_presample: float, slopes: Floats
) -> None:
    """Fill the mean's rows of `slopes` with its parameters' direct effects on each day's state.

    They act through the previous day's shock, and on day 0 through the pre-sample variance.
    `by_shock` and `by_presample` are the state's derivatives by those two.
    """
    for k in range(len(shock_slopes)):
        slopes[k, 0] = 2.0 * by_presample * mean_product(shocks, shock_slopes[k])
        for t in range(len(shocks)):
            slopes[k, t + 1] = by_shock[t] * shock_slopes[k, t]


@helper
def run_forward(values: Floats, carry: Floats, n: int) -> None:
    """Apply values[t+1] += carry[t] values[t] in place, for t from 0 to n - 1.

    Days are taken in pairs, which halves the chain of operations that wait for one another.
    """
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
    """Apply values[t] += carry[t] values[t+1] from t = n - 1 down: the transpose of `run_forward`."""
    state = values[n]
    for pair in range(n // 2):
        t = np.uint64(n - 2 - 2 * pair)
        first, kept, kept_again = values[t + _ONE], carry[t + _ONE], carry[t]
        values[t + _ONE] = first + kept * state
        state = (values[t] + kept_again * first) + (kept_again * kept) * state
        values[t] = state
    if n % 2:
        values[0] += carry[0] * state
