"""The chain rule through state[t+1] = f(state[t], shock[t]), which all recursions share."""

from fxtail.arrays import Floats
from fxtail.compiled.jit import helper
from fxtail.compiled.sums import total_product

LANES = 6
SCRATCH_ROWS = 3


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
def propagate(slopes: Floats, rows: int, n: int, carry: Floats, gain: Floats) -> None:
    """Turn direct effects on the state into total effects on ln variance, in place.

    carry[t] is d state[t+1] / d state[t], and gain[t] is d ln variance[t] / d state[t].
    Rows go six at a time, and the last two together, since each alone would only wait on itself.
    """
    k = 0
    while rows - k > 2:
        r1, r2, r3 = slopes[k], slopes[k + 1], slopes[k + 2]
        r4, r5, r6 = slopes[k + 3], slopes[k + 4], slopes[k + 5]
        a, b, c, d, e, f = r1[0], r2[0], r3[0], r4[0], r5[0], r6[0]
        for t in range(n):
            out, kept = gain[t], carry[t]
            r1[t], r2[t], r3[t] = a * out, b * out, c * out
            r4[t], r5[t], r6[t] = d * out, e * out, f * out
            a, b, c = r1[t + 1] + kept * a, r2[t + 1] + kept * b, r3[t + 1] + kept * c
            d, e, f = r4[t + 1] + kept * d, r5[t + 1] + kept * e, r6[t + 1] + kept * f
        k += LANES
    if k < rows:
        r1, r2 = slopes[k], slopes[k + 1]
        a, b = r1[0], r2[0]
        for t in range(n):
            out, kept = gain[t], carry[t]
            r1[t], r2[t] = a * out, b * out
            a, b = r1[t + 1] + kept * a, r2[t + 1] + kept * b
