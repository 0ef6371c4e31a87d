"""Maximum likelihood for the generalised Pareto distribution.

With theta = shape / scale fixed, the best shape is the mean of ln(1 + theta excess) (Grimshaw
1993). That leaves one equation in theta, which is bracketed and solved by false position.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fxtail.arrays import Floats, Ints, as_sample, check_confidence
from fxtail.compiled.jit import helper, kernel
from fxtail.compiled.scalar_math import vector_log
from fxtail.compiled.sums import total
from fxtail.errors import InputError, counted, warn
from fxtail.tails.contour import likelihood_contour

MIN_SHAPE = -0.5
"""Below this the estimate is irregular (Smith 1985), and tied excesses drive it past -1."""
MAX_SHAPE = 5.0
MIN_EXCESSES = 3
_NEAR_EXPONENTIAL = 1e-5
_ROUNDING, _MOST_TIES, _LEAST_TO_TELL = 1e-12, 0.05, 30


@helper
def _profile(
    excesses: Floats, terms: Floats, largest: float, at: float
) -> tuple[float, float, float]:
    """Return the profile likelihood's slope, the shape and the scale, at ln(1 + theta largest) = `at`."""
    n = len(excesses)
    if abs(at) < _NEAR_EXPONENTIAL:
        mean = square = 0.0
        for i in range(n):
            mean += excesses[i] / n
            square += excesses[i] * excesses[i] / n
        return (0.5 * square / mean - mean) / largest, 0.0, mean
    theta = math.expm1(at) / largest
    for i in range(n):
        terms[i] = vector_log(1.0 + theta * excesses[i])
    logs = total(terms, n)
    for i in range(n):
        terms[i] = excesses[i] / (1.0 + theta * excesses[i])
    ratios = total(terms, n)
    shape = min(max(logs / n, MIN_SHAPE), MAX_SHAPE)
    slope = (1.0 / theta - (1.0 + 1.0 / shape) * ratios / n) * math.exp(at) / largest
    return slope, shape, shape / theta


@helper
def _solve(excesses: Floats) -> tuple[float, float]:
    largest, terms = 0.0, np.empty(len(excesses))
    for i in range(len(excesses)):
        largest = max(largest, excesses[i])
    near, (near_slope, shape, scale) = 0.0, _profile(excesses, terms, largest, 0.0)
    far, far_slope = math.copysign(0.5, near_slope), near_slope
    for _ in range(8):
        far_slope, shape, scale = _profile(excesses, terms, largest, far)
        if far_slope * near_slope <= 0.0:
            break
        near, near_slope, far = far, far_slope, 2.0 * far
    for _ in range(60):
        if far_slope * near_slope >= 0.0 or abs(far - near) < 1e-9:
            break
        at = (near * far_slope - far * near_slope) / (far_slope - near_slope)
        slope, shape, scale = _profile(excesses, terms, largest, at)
        if abs(slope) < 1e-11:
            break
        if slope * far_slope < 0.0:
            near, near_slope = far, far_slope
        else:
            near_slope *= 0.5  # the Illinois rule, so that both ends close in
        far, far_slope = at, slope
    return shape, scale


@kernel
def fit_gpd_rows(excesses: Floats, counts: Ints, shape: Floats, scale: Floats) -> None:
    """Fill shape[i] and scale[i] from excesses[i, :counts[i]]. A row with too few is left as it was."""
    for i in range(len(counts)):
        if counts[i] >= MIN_EXCESSES:
            shape[i], scale[i] = _solve(excesses[i][: counts[i]])


@dataclass(frozen=True)
class GpdFit:
    """A fitted GPD: P(excess > y) = (1 + shape y / scale)^(-1 / shape), or exp(-y / scale) at shape 0."""

    shape: float
    scale: float
    excesses: Floats = field(repr=False)

    def shape_interval(self, level: float = 0.95) -> tuple[float, float]:
        """Return the shape's profile-likelihood interval, as (low, high)."""
        estimate, level = (self.shape, self.scale), check_confidence(level, "level")
        shapes, _ = likelihood_contour(
            self.excesses, estimate, level, (MIN_SHAPE, MAX_SHAPE), is_exact=True
        )
        return float(shapes.min()), float(shapes.max())


def fit_gpd(excesses: ArrayLike) -> GpdFit:
    """Fit a GPD to the amounts by which losses exceed a threshold. The shape is kept within -0.5 to 5."""
    sample = as_sample(excesses, "excesses", MIN_EXCESSES)
    if sample.min() < 0 or sample.max() == 0:
        raise InputError(
            "excesses must lie above the threshold: give x[x > threshold] - threshold."
        )
    shape, scale = np.empty(1), np.empty(1)
    fit_gpd_rows(sample[None, :], np.array([len(sample)]), shape, scale)
    # Ties with the threshold make the likelihood unbounded, and did not exceed it.
    is_tie = sample <= _ROUNDING * sample.max()
    ties = np.count_nonzero(is_tie)
    if ties > max(1, _MOST_TIES * len(sample)) or (shape[0] == MAX_SHAPE and sample.min() == 0):
        zeros = counted(int(ties), "excess is", "excesses are")
        warn(f"{zeros} zero, and so left out. Give x[x > threshold] - threshold.")
        return fit_gpd(sample[~is_tie])
    # Excesses are densest at zero, so losses that still hold their threshold show by the gap.
    if len(sample) >= _LEAST_TO_TELL and sample.min() > sample.mean() / 4 and len(set(sample)) > 10:
        warn(f"The least excess is {sample.min():g}. If that is the threshold, subtract it first.")
    return GpdFit(float(shape[0]), float(scale[0]), sample)
