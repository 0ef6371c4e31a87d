"""The optimiser's running estimate of how sharply the likelihood bends."""

import numpy as np

from fxtail.arrays import Bools, Floats
from fxtail.compiled.jit import helper
from fxtail.compiled.quadratic import dot
from fxtail.compiled.sums import total_product
from fxtail.filters.likelihood import Workspace, fill_scores

_MIN_SHRINK = 0.5
_KINK_RATIO = 2.0


@helper
def reset_curvature(
    work: Workspace, n: int, is_free: Bools, curvature: Floats, is_mean_fixed: bool
) -> None:
    """Set `curvature` to the outer product of the latest scores (Berndt, Hall, Hall and Hausman 1974).

    If `is_mean_fixed`, the mean's parameters get so large a curvature that no step moves them.
    """
    fill_scores(work, n, len(is_free))
    for i in range(len(is_free)):
        for j in range(i + 1):
            is_used = is_free[i] and is_free[j]
            product = total_product(work.scores[i], work.scores[j], n) if is_used else 0.0
            curvature[i, j] = curvature[j, i] = product
        curvature[i, i] += 1e-3
        curvature[i, i] *= 1e9 if is_mean_fixed and i < len(work.shock_slopes) else 1.0


@helper
def remembers_a_kink(work: Workspace, n: int, curvature: Floats) -> bool:
    """Return whether `curvature` is far too large for the mean, which would then never move again.

    The cause is that |shock| has a kink wherever the mean passes through an observation.
    """
    means = len(work.shock_slopes)
    fill_scores(work, n, means)
    for i in range(means):
        if curvature[i, i] > _KINK_RATIO * total_product(work.scores[i], work.scores[i], n):
            return True
    return False


@helper
def update_curvature(curvature: Floats, step: Floats, change: Floats, may_shrink: bool) -> None:
    """Update `curvature` in place by BFGS, self-scaled (Al-Baali 1998) and damped (Powell 1978).

    `change` is the fall in the gradient over the step. Heavy tails make the outer product far too
    sharp in every direction at once, which scaling mends and plain updates would not.
    """
    size = len(step)
    expected = np.empty(size)
    for i in range(size):
        expected[i] = dot(curvature[i], step)
    modelled, seen = dot(step, expected), dot(step, change)
    if not modelled > 1e-300:
        return
    shrink = min(max(seen / modelled, _MIN_SHRINK), 1.0) if may_shrink and seen > 0.0 else 1.0
    modelled *= shrink
    share = 0.8 * modelled / (modelled - seen) if seen < 0.2 * modelled else 1.0
    seen = max(seen, 0.2 * modelled)
    for i in range(size):
        expected[i] *= shrink
        change[i] = share * change[i] + (1.0 - share) * expected[i]
    for i in range(size):
        for j in range(size):
            correction = change[i] * change[j] / seen - expected[i] * expected[j] / modelled
            curvature[i, j] = shrink * curvature[i, j] + correction
