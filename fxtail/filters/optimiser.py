"""Maximise a filter's likelihood by sequential quadratic programming.

Every threshold here is in units of log-likelihood, so none depends on the data's scale.
"""

import math
from typing import NamedTuple

import numpy as np

from fxtail.arrays import Bools, Floats
from fxtail.compiled.jit import folded, helper
from fxtail.compiled.quadratic import constrained_step, dot
from fxtail.filters.curvature import remembers_a_kink, reset_curvature, update_curvature
from fxtail.filters.likelihood import Workspace, evaluate

_MAX_STEPS = 100
_ROUNDING = 1e-11
_SCOUTING_TOLERANCE = 1e-4
_SMALLEST_BACKTRACK = 1e-3
_STALLED_GAIN = 6e-3
_FAR_GAIN = 10.0
_CREEPING_STEPS, _CREEPING_LENGTH = 10, 0.01
_SAME_PEAK = 6.0
_HOPELESS = 10.0
# The likelihood steepens sharply as omega nears zero or persistence one, so a full step to a
# bound nearly always overshoots. A step goes only part of the way, until the bound is close.
_SHARE_OF_WAY, _CLOSE = 0.6, 0.002


class Region(NamedTuple):
    """Where the parameters may lie: rows.params >= limits, which includes the bounds."""

    is_free: Bools
    lower: Floats
    upper: Floats
    rows: Floats
    limits: Floats
    starts: Floats
    is_spare: Bools
    """Marks starts that are skipped if the best peak so far lies within `usual`."""
    usual: Floats
    """[lower or upper, parameter]: the ranges of Volatility.usual."""
    has_kinks: bool


class Peak(NamedTuple):
    """The highest maximum of the likelihood that other starts have reached."""

    loglik: float
    params: Floats
    curvature: Floats


@helper
def _copy_into(target: Floats, source: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@helper
def _is_heading_for(peak: Peak, params: Floats, step: Floats) -> bool:
    distance = 0.0
    for i in range(len(params)):
        for j in range(len(params)):
            away = (params[i] + step[i] - peak.params[i]) * (params[j] + step[j] - peak.params[j])
            distance += peak.curvature[i, j] * away
    return distance < _SAME_PEAK


@folded
def _propose(
    region: Region, params: Floats, gradient: Floats, curvature: Floats, step: Floats
) -> float:
    """Fill in the step, and return its slope: about twice the gain that it promises."""
    slack = np.empty(len(region.limits))
    for i in range(len(params)):
        gradient[i] *= region.is_free[i]
    for j in range(len(slack)):
        room = max(dot(region.rows[j], params) - region.limits[j], 0.0)
        slack[j] = room * _SHARE_OF_WAY if room > _CLOSE else room
    constrained_step(curvature, gradient, region.rows, slack, step)
    return dot(gradient, step)


@folded
def _search_line(
    work: Workspace,
    region: Region,
    returns: Floats,
    start: tuple[float, float, Floats, Floats],
    trial: Floats,
    gradient: Floats,
) -> tuple[float, float]:
    """Backtrack along the step from `start`, which is (loglik, slope, params, step), and fill `trial`.

    Return the gain in log-likelihood and the share of the step taken, or zeros if none gains.
    """
    loglik, slope, params, step = start
    length = 1.0 if 0.0 < slope < math.inf else 0.0
    while length > 1e-12:
        for i in range(len(params)):
            moved = min(max(params[i] + length * step[i], region.lower[i]), region.upper[i])
            trial[i] = moved if region.is_free[i] else params[i]
        gain, linear = evaluate(work, returns, trial, gradient) - loglik, length * slope
        if gain >= 1e-4 * linear - _ROUNDING:
            return gain, length
        length *= min(max(0.5 * linear / (linear - gain), 0.1), 0.5)
        if length * slope < _SMALLEST_BACKTRACK:
            break
    return 0.0, 0.0


@helper
def climb(
    work: Workspace,
    region: Region,
    returns: Floats,
    params: Floats,
    curvature: Floats,
    is_warm: bool,
    tolerance: float,
    rival: Peak,
) -> tuple[float, bool]:
    """Move `params` uphill until a step promises less than `tolerance`, or progress stalls.

    Returns the log-likelihood and whether the climb ended before its steps ran out. The workspace
    is left at `params`. A warm climb starts from the `curvature` that it is given. A climb also ends
    early if it is below the `rival` peak and either cannot catch up or is heading for that peak.
    """
    size, n, is_free = len(params), len(returns), region.is_free
    gradient, trial, trial_gradient = np.empty(size), np.empty(size), np.empty(size)
    step, path = np.empty(size), np.empty(_MAX_STEPS)
    loglik = evaluate(work, returns, params, gradient)
    if loglik == -math.inf:
        return loglik, False
    at_reset, patience = -math.inf, 5 if tolerance > 1e-6 else 10
    is_mean_fixed = bool(np.bool_(False))
    if not is_warm or remembers_a_kink(work, n, curvature):
        reset_curvature(work, n, is_free, curvature, is_mean_fixed)
        at_reset = loglik

    for count in range(_MAX_STEPS):
        path[count] = loglik
        slope = _propose(region, params, gradient, curvature, step)
        recent_gain = loglik - path[count - patience] if count >= patience else math.inf
        if abs(slope) < 2.0 * tolerance or recent_gain < _STALLED_GAIN:
            return loglik, True
        gap = rival.loglik - loglik
        if gap > 0 and (
            gap > _HOPELESS * max(slope, recent_gain) or _is_heading_for(rival, params, step)
        ):
            return loglik, True

        start = (loglik, slope, params, step)
        gain, length = _search_line(work, region, returns, start, trial, trial_gradient)
        if length == 0.0:
            # The curvature has drifted, or the mean is on a kink: then fix it and move the rest.
            evaluate(work, returns, params, gradient)
            is_stuck = loglik - at_reset < _STALLED_GAIN
            if abs(slope) < _SMALLEST_BACKTRACK or (is_stuck and is_mean_fixed):
                return loglik, True
            at_reset, is_mean_fixed = loglik, is_mean_fixed or is_stuck
            reset_curvature(work, n, is_free, curvature, is_mean_fixed)
            continue
        loglik += gain
        # Beside a cusp of the mean every step is tiny, and a warm climb would creep on for ever.
        is_creeping = (
            is_warm and region.has_kinks and count >= _CREEPING_STEPS and length < _CREEPING_LENGTH
        )
        if (is_creeping or gain > _FAR_GAIN) and not is_mean_fixed:
            is_mean_fixed = is_creeping
            reset_curvature(work, n, is_free, curvature, is_mean_fixed)
        for i in range(size):
            step[i] = trial[i] - params[i]
            gradient[i] = (gradient[i] - trial_gradient[i]) * is_free[i]
        update_curvature(curvature, step, gradient, length == 1.0)
        _copy_into(params, trial)
        _copy_into(gradient, trial_gradient)
    return loglik, False


@folded
def scout(
    work: Workspace, region: Region, returns: Floats, params: Floats, curvature: Floats, best: float
) -> None:
    """Climb from each start to a loose tolerance, in search of a log-likelihood above `best`.

    The highest such peak, if there is one, replaces `params` and `curvature`.
    """
    size = len(params)
    trial, trial_curvature = np.empty(size), np.empty((size, size))
    is_warm = bool(np.bool_(False))  # a literal would make numba compile `climb` a second time
    for start in range(len(region.starts)):
        is_needless = region.is_spare[start] and best > -math.inf
        for i in range(size):
            is_needless &= region.usual[0, i] <= params[i] <= region.usual[1, i]
            trial[i] = region.starts[start, i] if region.is_free[i] else params[i]
        if is_needless:
            continue
        rival = Peak(best, params, curvature)
        loglik, _ = climb(
            work, region, returns, trial, trial_curvature, is_warm, _SCOUTING_TOLERANCE, rival
        )
        if loglik > best:
            best = loglik
            _copy_into(params, trial)
            for i in range(size):
                _copy_into(curvature[i], trial_curvature[i])
