"""Maximum likelihood for the generalised extreme value distribution.

With theta = shape / scale fixed, ln(1 + theta x) / theta is Gumbel, whose likelihood has one
equation left. So the fit is a search along theta alone, with no starting values to go wrong.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fxtail.arrays import Floats, Ints, as_sample, check_confidence, check_probability
from fxtail.compiled.jit import helper, kernel
from fxtail.compiled.scalar_math import vector_exp
from fxtail.compiled.sums import total
from fxtail.errors import InputError
from fxtail.inputs.arguments import checked
from fxtail.tails.gev_law import MAX_SHAPE, MIN_SHAPE, gev_quantile

MIN_MAXIMA = 8
_GOLDEN = (math.sqrt(5) - 1) / 2


@helper
def _tilted_moments(values: Floats, rate: float, least: float) -> tuple[float, float, float]:
    mass = first = second = 0.0
    for i in range(len(values)):
        weight = vector_exp(-rate * (values[i] - least))
        mass += weight
        first += weight * values[i]
        second += weight * values[i] * values[i]
    return mass, first / mass, second / mass - (first / mass) ** 2


@helper
def _profile(x: Floats, theta: float, gumbel: Floats) -> tuple[float, float, float]:
    """Return the log-likelihood per maximum, and the Gumbel's rate and location, at this theta."""
    n, least = len(x), math.inf
    for i in range(n):
        gumbel[i] = math.log1p(theta * x[i]) / theta if theta != 0.0 else x[i]
        least = min(least, gumbel[i])
    mean = total(gumbel, n) / n
    rate = 1.0 / (mean - least)
    for _ in range(40):
        _, tilted, spread = _tilted_moments(gumbel, rate, least)
        step = (1.0 / rate - mean + tilted) / (1.0 / rate**2 + spread)
        rate = max(rate + step, 0.2 * rate)
        if abs(step) < 1e-9 * rate:
            break
    rate = max(rate, theta / MAX_SHAPE, theta / MIN_SHAPE)
    location = least - math.log(_tilted_moments(gumbel, rate, least)[0] / n) / rate
    return math.log(rate) - rate * (mean - location) - 1.0 - theta * mean, rate, location


@helper
def _theta(at: float, low: float, high: float) -> float:
    """Map the real line onto the thetas that keep every maximum within the support."""
    return math.expm1(at) / (high - low * math.exp(at))


@kernel
def fit_gev_rows(maxima: Floats, counts: Ints, out: Floats) -> None:
    """Fill out[i] with the location, scale and shape fitted to maxima[i, :counts[i]].

    A row with too few maxima, or with maxima that do not vary, is left as it was.
    """
    for row in range(len(counts)):
        n = counts[row]
        centre = total(maxima[row], n) / max(n, 1)
        x, gumbel, low, high = np.empty(n), np.empty(n), 0.0, 0.0
        for i in range(n):
            x[i] = maxima[row, i] - centre
            low, high = min(low, x[i]), max(high, x[i])
        if n < MIN_MAXIMA or not (low < 0.0 < high and high - low > 1e-12 * abs(centre)):
            continue
        best, best_value = 0.0, -math.inf
        for step in range(-8, 13):
            value = _profile(x, _theta(float(step), low, high), gumbel)[0]
            if value > best_value:
                best, best_value = float(step), value
        left, right = best - 1.0, best + 1.0
        for _ in range(32):
            probe = best + (1 - _GOLDEN) * ((right if right - best > best - left else left) - best)
            value = _profile(x, _theta(probe, low, high), gumbel)[0]
            if value > best_value:
                best, best_value, probe = probe, value, best
            left, right = (probe, right) if probe < best else (left, probe)
        theta = _theta(best, low, high)
        _, rate, location = _profile(x, theta, gumbel)
        shift = math.expm1(theta * location) / theta if theta != 0.0 else location
        out[row, 0], out[row, 2] = centre + shift, theta / rate
        out[row, 1] = math.exp(theta * location) / rate


@dataclass(frozen=True)
class GevFit:
    """A fitted GEV: P(maximum <= x) = exp(-(1 + shape (x - location) / scale)^(-1 / shape))."""

    location: float
    scale: float
    shape: float
    maxima: Floats = field(repr=False)

    def quantile(self, probability: float) -> float:
        """Return a quantile of a block's maximum. That at 0.99 is exceeded once in 100 blocks."""
        return self._at_depth(-math.log(check_probability(probability, "probability")))

    def _at_depth(self, depth: float) -> float:
        return float(gev_quantile(depth, self.location, self.scale, self.shape))

    @checked
    def daily_quantile(
        self, confidence: float, block_days: int, extremal_index: float = 1
    ) -> float:
        """Return a single day's quantile: the maximum's at confidence^(block_days extremal_index)."""
        if block_days < 1 or not 0 < extremal_index <= 1:
            raise InputError("Give block_days of 1 or more, and an extremal_index up to 1.")
        return self._at_depth(-block_days * extremal_index * math.log(check_confidence(confidence)))

    def quantile_interval(self, probability: float, level: float = 0.95) -> tuple[float, float]:
        """Return the profile-likelihood interval of `quantile(probability)`, as (low, high).

        An end is infinite if the data do not bound it.
        """
        from fxtail.tails.gev_profile import quantile_interval

        asked = check_probability(probability, "probability"), check_confidence(level, "level")
        low, high = quantile_interval(
            (self.maxima - self.location) / self.scale, self.shape, *asked
        )
        return self.location + self.scale * low, self.location + self.scale * high


def fit_gev(maxima: ArrayLike) -> GevFit:
    """Fit a GEV to block maxima. The shape is positive for a heavy tail, and kept within -0.5 to 2."""
    sample, out = as_sample(maxima, "maxima", MIN_MAXIMA), np.full((1, 3), np.nan)
    fit_gev_rows(sample[None, :], np.array([len(sample)]), out)
    if np.isnan(out).any():
        raise InputError("The maxima are all the same, so they have no spread. Use longer blocks.")
    location, scale, shape = out[0].tolist()
    return GevFit(location, scale, shape, sample)
