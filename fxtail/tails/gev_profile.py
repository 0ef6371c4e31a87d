"""The profile-likelihood interval of a GEV's quantile (Coles 2001, section 3.3.4)."""

import math

import numpy as np
from scipy import optimize, special, stats

from fxtail.arrays import Floats
from fxtail.tails.gev_law import MAX_SHAPE, MIN_SHAPE, gev_quantile

_MAX_DOUBLINGS = 20


def quantile_interval(
    x: Floats, fitted_shape: float, probability: float, level: float
) -> tuple[float, float]:
    """Return (low, high) for the quantile at `probability`, with confidence `level`.

    The maxima `x` and the result are both standardised: less the fit's location, over its scale.
    """
    depth = -math.log(probability)
    estimate = float(gev_quantile(depth, 0, 1, fitted_shape))
    cutoff = stats.genextreme.nnlf((-fitted_shape, 0, 1), x) + special.chdtri(1, 1 - level) / 2

    def beyond_cutoff(quantile: float) -> float:
        def cost(point: Floats) -> float:
            location, shape = point
            scale = (quantile - location) / gev_quantile(depth, 0, 1, shape)
            return min(float(stats.genextreme.nnlf((-shape, location, scale), x)), 1e12)

        starts = np.array([(0, shape) for shape in np.linspace(MIN_SHAPE, MAX_SHAPE, 26)])
        bounds = [(None, None), (MIN_SHAPE, MAX_SHAPE)]
        best = optimize.minimize(cost, min(starts, key=cost), method="Nelder-Mead", bounds=bounds)
        return float(best.fun - cutoff)

    def end(direction: int) -> float:
        for doubling in range(_MAX_DOUBLINGS):
            far = estimate + direction * 0.25 * 2**doubling
            if beyond_cutoff(far) > 0:
                return optimize.brentq(beyond_cutoff, estimate, far, xtol=1e-5)
        return direction * math.inf

    return end(-1), end(1)
