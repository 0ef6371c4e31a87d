"""Fit a run of overlapping windows, each from where the last one ended."""

import math
from typing import NamedTuple

import numpy as np

from fxtail.arrays import Bools, Floats, Ints
from fxtail.compiled.jit import helper, kernel
from fxtail.compiled.scalar_math import largest_size
from fxtail.compiled.sums import total, total_product
from fxtail.filters.likelihood import Workspace, evaluate
from fxtail.filters.optimiser import Peak, Region, climb, scout

OK, BOUNDED, NOT_CONVERGED, FAILED, CONSTANT = range(5)
STATUS_NAMES = ("ok", "bounded", "not_converged", "failed", "constant")

SIGMA_CAP = 1.5
"""The forecast volatility is capped at this many times the window's largest move."""
_RESCOUT_SCALE_CHANGE, _RESCOUT_FALL = 0.03, 100.0
CONSTANT_SPREAD = 1e-7


class ChainResults(NamedTuple):
    """The arrays that `fit_chain` fills, with a row per window.

    `params` is in the kernels' form, `scale` is the window's standard deviation, and the rest are
    as in WindowFits.
    """

    params: Floats
    scale: Floats
    loglik: Floats
    next_mean: Floats
    next_sigma: Floats
    status: Ints
    residuals: Floats
    sigma: Floats


@helper
def _standardise(window: Floats, out: Floats) -> tuple[float, float]:
    """Fill `out` with the window at unit variance.

    Return its standard deviation, or 0 if it is constant, and its largest absolute value.
    """
    n = len(window)
    mean, largest = total(window, n) / n, largest_size(window)
    for t in range(n):
        out[t] = window[t] - mean
    scale = math.sqrt(total_product(out, out, n) / n)
    if scale <= CONSTANT_SPREAD * largest:
        return 0.0, largest
    for t in range(n):
        out[t] = window[t] / scale
    return scale, largest


@kernel
def fit_chain(
    work: Workspace,
    region: Region,
    returns: Floats,
    first: Ints,
    stop: Ints,
    is_restart: Bools,
    tolerance: float,
    out: ChainResults,
) -> None:
    """Fit returns[first[i]:stop[i]] for each i. `out.params` brings the fixed parameters' values.

    A restart forgets all earlier windows. Between restarts the other starts are tried again only
    when a large move enters or leaves the window, or when the warm climb ends far below the last
    peak or does not finish.
    """
    size = len(region.is_free)
    curvature, scaled = np.zeros((size, size)), np.empty(len(work.shocks))
    gradient = np.empty(size)
    has_free = bool(np.bool_(False))  # a literal would make numba compile `climb` a second time
    for k in range(size):
        has_free |= region.is_free[k]
    for i in range(len(first)):
        n, params = stop[i] - first[i], out.params[i]
        window = scaled[:n]
        scale, largest = _standardise(returns[first[i] : stop[i]], window)
        if scale == 0.0:
            out.status[i] = CONSTANT
            continue
        out.scale[i] = scale

        no_rival = Peak(-math.inf, params, curvature)
        loglik, is_done, needs_scout = -math.inf, False, True
        if not has_free:
            loglik, is_done, needs_scout = evaluate(work, window, params, gradient), True, False
        elif i > 0 and not is_restart[i] and out.status[i - 1] < FAILED:
            for k in range(size):
                if region.is_free[k]:
                    params[k] = out.params[i - 1, k]
            loglik, is_done = climb(
                work, region, window, params, curvature, has_free, tolerance, no_rival
            )
            has_jumped = abs(scale / out.scale[i - 1] - 1.0) > _RESCOUT_SCALE_CHANGE
            has_fallen = loglik - n * math.log(scale) < out.loglik[i - 1] - _RESCOUT_FALL
            needs_scout = has_jumped or (region.has_kinks and has_fallen) or not is_done
        if needs_scout:
            scout(work, region, window, params, curvature, loglik)
            loglik, is_done = climb(
                work, region, window, params, curvature, has_free, tolerance, no_rival
            )
        if loglik == -math.inf:
            out.status[i] = FAILED
            continue

        next_sigma = scale * math.sqrt(work.variance[n])
        is_bounded = next_sigma > SIGMA_CAP * largest
        out.status[i] = BOUNDED if is_bounded else OK if is_done else NOT_CONVERGED
        out.loglik[i] = loglik - n * math.log(scale)
        out.next_mean[i] = scale * work.next_mean[0]
        out.next_sigma[i] = min(next_sigma, SIGMA_CAP * largest)
        if out.residuals.shape[1] > 0:
            residuals, sigma, variance = out.residuals[i], out.sigma[i], work.variance
            for t in range(n):
                residuals[t] = work.residuals[t]
            for t in range(n):
                sigma[t] = scale * math.sqrt(variance[t])
